import type { Request, Response } from 'express';
import { html, raw } from 'hono/html';
import { CursorPaginator } from 'pagewise';
import { paginate } from 'pagewise/web';
import { addCountryNames, type City, db } from '../cities.js';
import { layout } from '../layout.js';
import { tableRows } from '../markup.js';

export async function handler(request: Request, response: Response): Promise<void> {
  const query = db<City>('pagewise_cities').orderBy('name');
  const cities = new CursorPaginator(query, { perPage: 12, transform: addCountryNames });
  const view = await paginate(request, cities);

  const list = html`${tableRows(view.items)} ${raw(view.showMore({ colspan: 3 }))}`;
  const whole = html`<table>
      <thead><tr><th>City</th><th>Country</th><th>People</th></tr></thead>
      <tbody>${list}</tbody>
    </table>
    <script type="module">
      import { endlessPaginate } from '/pagewise.js';
      endlessPaginate();
    </script>`;

  view.setHeaders(response);
  response.send(String(view.isFragment ? list : layout('table', whole)));
}
