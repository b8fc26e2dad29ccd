import type { Request, Response } from 'express';
import { html } from 'hono/html';
import { CursorPaginator } from 'pagewise';
import { pageOrder, pageSize, paginate } from 'pagewise/web';
import { addCountryNames, type City, db } from '../cities.js';
import { layout } from '../layout.js';
import { cost, linkedJson } from '../markup.js';
import { takeTrace } from '../trace.js';

export async function handler(request: Request, response: Response): Promise<void> {
  const order = pageOrder(request, { allow: ['name', 'population'], default: '-population' });
  const cities = new CursorPaginator(db<City>('pagewise_cities').orderBy(order), {
    perPage: pageSize(request, { default: 5, max: 100 }),
    transform: addCountryNames,
  });
  const view = await paginate(request, cities, { param: { after: 'after', before: 'before' } });

  const { links, items, ...fields } = view.toJSON();
  const body = { links, ...fields, items };
  const trace = takeTrace();
  view.setHeaders(response);
  response.format({
    json: () => response.json({ ...body, trace }),
    html: () => response.send(String(layout('api', html`${cost(trace)} ${linkedJson(body)}`))),
  });
}
