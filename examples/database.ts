import { mkdirSync } from 'node:fs';
import { dirname } from 'node:path';
import { fileURLToPath } from 'node:url';
import knex, { type Knex } from 'knex';

export interface City {
  id: number;
  name: string;
  country: string;
  population: number;
  latitude: number;
  longitude: number;
}

export const inProject = (path: string): string =>
  fileURLToPath(new URL(`../${path}`, import.meta.url));

export function sqliteAt(filename: string): Knex.Config {
  mkdirSync(dirname(filename), { recursive: true });
  return { client: 'better-sqlite3', connection: { filename }, useNullAsDefault: true };
}

/** Makes the tables that are missing and runs one seed. All their names start with `pagewise_`. */
export async function prepare(db: Knex, seed: string): Promise<void> {
  await db.migrate.latest({ directory: inProject('migrations'), tableName: 'pagewise_migrations' });
  await db.seed.run({ directory: inProject('seeds'), specific: seed });
}

/** The cities, on PostgreSQL if `DATABASE_URL` is set, and else in an SQLite file. */
export async function openCities(): Promise<Knex> {
  const { DATABASE_URL: url, SQLITE_FILE: file = inProject('.data/cities.sqlite') } = process.env;
  if (url && !/^postgres(ql)?:\/\//.test(url)) {
    throw new Error('DATABASE_URL must start with postgres://. Unset it to use SQLite.');
  }
  const db = knex(url ? { client: 'pg', connection: url } : sqliteAt(file));
  try {
    await prepare(db, 'cities.js');
  } catch (error) {
    await db.destroy();
    throw error;
  }
  return db;
}
