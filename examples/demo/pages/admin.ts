import type { Request, Response } from 'express';
import { html, raw } from 'hono/html';
import { Paginator } from 'pagewise';
import { pageOrder, paginate } from 'pagewise/web';
import { addCountryNames, type City, db, secret } from '../cities.js';
import { layout } from '../layout.js';
import { type Markup, tableRows } from '../markup.js';

const sorting = { allow: { city: 'name', code: 'country', people: 'population' }, default: 'city' };

export async function handler(request: Request, response: Response): Promise<void> {
  const name = String(request.query.city ?? '');
  const query = db<City>('pagewise_cities').orderBy(pageOrder(request, sorting));
  const cities = new Paginator(query, {
    perPage: 12,
    bookmarks: true,
    secret,
    transform: addCountryNames,
  });
  const startWith = name ? { name } : undefined;
  const view = await paginate(request, cities, { startWith, outOfRange: 'first' });

  const isMissing = name && !request.query.page && !view.items.some((city) => city.name === name);
  const header = (column: string, title: string): Markup => {
    const { url, ariaSort } = view.sortLink(column, sorting);
    return html`<th aria-sort="${ariaSort}"><a href="${url}">${title}</a></th>`;
  };
  const list = html`${isMissing && html`<p>No city is called ${name}.</p>`}
    <p>${raw(view.showInfo())} cities</p>
    <table>
      <thead><tr>
        ${header('city', 'City')}
        ${header('code', 'Country, by code')}
        ${header('people', 'People')}
      </tr></thead>
      <tbody>${tableRows(view.items, name)}</tbody>
    </table>
    ${raw(view.showPages())}`;
  const whole = html`<form>
      <input type="hidden" name="sort" value="${request.query.sort}" />
      <label>Go to city <input name="city" value="${name}" placeholder="Nairobi" /></label>
      <button>Go</button>
    </form>
    <div class="endless_page_template">${list}</div>
    <script type="module">
      import { endlessPaginate } from '/pagewise.js';
      endlessPaginate();
    </script>`;

  view.setHeaders(response);
  response.send(String(view.isFragment ? list : layout('admin', whole)));
}
