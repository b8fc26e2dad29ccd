import type { Request, Response } from 'express';
import { html, raw } from 'hono/html';
import type { Knex } from 'knex';
import { LazyPaginator, Paginator } from 'pagewise';
import { fragmentParam, paginate } from 'pagewise/web';
import { addCountryNames, type City, db } from '../cities.js';
import { layout } from '../layout.js';
import { cards, type Markup } from '../markup.js';

const options = { perPage: 5, transform: addCountryNames };
const citiesOf = (country: string): Knex.QueryBuilder<City, City[]> =>
  db<City>('pagewise_cities').where({ country }).orderBy('population', 'desc');

export async function handler(request: Request, response: Response): Promise<void> {
  async function japan(): Promise<Markup> {
    const view = await paginate(request, new Paginator(citiesOf('JP'), options), {
      param: 'japan',
    });
    view.setHeaders(response);
    return html`${cards(view.items)} ${raw(view.showPages())}`;
  }
  async function peru(): Promise<Markup> {
    const view = await paginate(request, new LazyPaginator(citiesOf('PE'), options), {
      param: 'peru',
    });
    view.setHeaders(response);
    return html`${cards(view.items)} ${raw(view.showMore())}`;
  }

  const asked = fragmentParam(request);
  if (asked) {
    response.send(String(await (asked === 'peru' ? peru() : japan())));
    return;
  }
  const whole = html`<h2>Japan</h2><div class="endless_page_template">${await japan()}</div>
    <h2>Peru</h2><div>${await peru()}</div>
    <script type="module">
      import { endlessPaginate } from '/pagewise.js';
      endlessPaginate();
    </script>`;
  response.send(String(layout('two-lists', whole)));
}
