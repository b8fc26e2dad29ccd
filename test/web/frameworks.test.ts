import fastifyCors from '@fastify/cors';
import { getRequestListener } from '@hono/node-server';
import cors from 'cors';
import express from 'express';
import Fastify from 'fastify';
import { Hono } from 'hono';
import { cors as honoCors } from 'hono/cors';
import { CursorPaginator, InvalidPage, Paginator } from 'pagewise';
import { paginate } from 'pagewise/web';
import { afterAll, describe, expect, test } from 'vitest';
import { range } from '../support/oracle.js';
import { serve } from '../support/serve.js';

const viewFor = (request, kind: string) =>
  paginate(request, new (kind === 'cursors' ? CursorPaginator : Paginator)(range(1, 25)));

const SITE = 'https://site.test';

/** Each has CORS middleware before the route, which sets `Vary: Origin`. */
const HANDLERS = {
  node: () => async (request, response) => {
    response.setHeader('Vary', ['Origin']);
    try {
      const view = await viewFor(request, /cursors/.exec(request.url)?.[0]);
      view.setHeaders(response);
      response.end(JSON.stringify(view));
    } catch (error) {
      response.writeHead(error.status, error.headers).end();
    }
  },
  express() {
    const router = express.Router().get('/:kind', async (request, response) => {
      const view = await viewFor(request, request.params.kind);
      view.setHeaders(response);
      response.json(view);
    });
    return express()
      .set('env', 'test')
      .use(cors({ origin: [SITE] }))
      .use('/shop', router);
  },
  async fastify() {
    const app = await Fastify().register(fastifyCors, { origin: [SITE] });
    app.get('/shop/:kind', async (request, reply) => {
      const view = await viewFor(request, request.params.kind);
      view.setHeaders(reply);
      return view;
    });
    await app.ready();
    return app.routing;
  },
  hono() {
    const app = new Hono().use(honoCors({ origin: [SITE] })).get('/shop/:kind', async (c) => {
      const view = await viewFor(c.req, c.req.param('kind'));
      view.setHeaders(c.res.headers);
      return c.json(view);
    });
    app.onError((error, c) =>
      error instanceof InvalidPage
        ? c.text(error.message, error.status, error.headers)
        : c.text('', 500),
    );
    return getRequestListener(app.fetch);
  },
};

const varied = (response) => new Set(response.headers.get('Vary').split(', '));

describe.each(Object.keys(HANDLERS))('%s', async (name) => {
  const { origin, close } = await serve(await HANDLERS[name]());
  afterAll(close);
  const get = (path: string, headers = {}) => fetch(origin + path, { headers });

  test('serves a page with its links', async () => {
    const response = await get('/shop/pages?q=%22a&page=2', { 'X-Forwarded-Host': 'other.test' });
    expect(await response.json()).toMatchObject({
      items: range(11, 20),
      links: { next: '/shop/pages?q=%22a&page=3' },
    });
    expect(response.headers.get('Link')).toContain('</shop/pages?q=%22a>; rel="prev"');
    expect(varied(response)).toEqual(new Set(['Origin', 'X-Requested-With']));
  });

  test('a long query leaves a response that a client can read', async () => {
    const response = await get(`/shop/pages?page=2&q=${'x'.repeat(4200)}`);
    expect([response.status, response.headers.get('Link')]).toEqual([200, null]);
  });

  test('follows a cursor', async () => {
    const { links } = await (await get('/shop/cursors')).json();
    expect((await (await get(links.next)).json()).items).toEqual(range(11, 20));
  });

  test('answers 400 and 404', async () => {
    const fragment = { 'X-Requested-With': 'XMLHttpRequest' };
    expect((await get('/shop/cursors?page=nonsense')).status).toBe(400);
    const missing = await get('/shop/pages?page=9&querystring_key=page', fragment);
    expect([missing.status, varied(missing)]).toEqual([
      404,
      new Set(['Origin', 'X-Requested-With']),
    ]);
    expect((await get('/shop/pages?page=9')).status).toBe(200);
  });
});
