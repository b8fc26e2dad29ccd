import { randomBytes } from 'node:crypto';
import { type City, openCities } from '../database.js';
import { noteRows, watch } from './trace.js';

export type { City };
export type NamedCity = City & { countryName: string | undefined };

export const db = watch(await openCities());

// A real service keeps its secret in its settings, so that cursors outlive a restart.
export const secret = process.env.CURSOR_SECRET ?? randomBytes(32);

const countries = new Intl.DisplayNames('en', { type: 'region' });

/** What SQL can't do. As a `transform`, it gets one page's rows. */
export function addCountryNames(cities: City[]): NamedCity[] {
  noteRows('transform', cities.length);
  return cities.map((city) => ({ ...city, countryName: countries.of(city.country) }));
}
