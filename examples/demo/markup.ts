// Any template engine will do. This one is a tag that escapes all but what `raw` marks.
import { html, raw } from 'hono/html';
import type { NamedCity } from './cities.js';
import { type Trace, takeTrace } from './trace.js';

export type Markup = ReturnType<typeof html>;

const figure = (number: number): string => number.toLocaleString('en');

/** One page of cities. The `marked` one takes the focus, which scrolls it into view. */
export function cards(cities: readonly (NamedCity & { km?: number })[], marked?: string): Markup {
  const items = cities.map(
    ({ id, name, countryName, population, km }) =>
      html`<li ${name === marked && raw('class="marked" tabindex="-1" autofocus')}>
        <a href="https://www.geonames.org/${id}">${name}</a>
        <span>${countryName}${km !== undefined && `, ${figure(km)} km away`}</span>
        <span class="people"><b>${figure(population)}</b> people</span>
      </li>`,
  );
  return html`<ul class="cities">${items}</ul>${cost(takeTrace())}`;
}

export function tableRows(cities: readonly NamedCity[], marked?: string): Markup {
  const rows = cities.map(
    ({ name, countryName, population }) =>
      html`<tr ${name === marked && raw('class="marked"')}>
        <th scope="row">${name}</th><td>${countryName}</td><td>${figure(population)}</td>
      </tr>`,
  );
  return html`${rows}<tr><td colspan="3">${cost(takeTrace())}</td></tr>`;
}

export function cost({ statements, saw, ms }: Trace): Markup {
  const sent = `${statements.length} SQL statement${statements.length === 1 ? '' : 's'}`;
  const hooks = Object.entries(saw).map(([hook, rows]) => `; ${hook} saw ${figure(rows)} rows`);
  return html`<details class="cost">
    <summary>${sent}, ${ms} ms${hooks}</summary>
    ${statements.map((sql) => html`<code>${sql}</code>`)}
  </details>`;
}

/** Indented JSON, in which each path is a link. */
export function linkedJson(value: unknown): Markup {
  const parts = JSON.stringify(value, null, 2).split(/(?<=")(\/[^"]*)/);
  const linked = parts.map((part, at) => (at % 2 ? html`<a href="${part}">${part}</a>` : part));
  return html`<pre class="json">${linked}</pre>`;
}
