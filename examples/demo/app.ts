import { createRequire } from 'node:module';
import { fileURLToPath } from 'node:url';
import express, { type ErrorRequestHandler, type RequestHandler } from 'express';
import { InvalidPage } from 'pagewise';
import { PAGES } from './layout.js';
import { tracing } from './trace.js';

export const app = express().enable('strict routing').enable('case sensitive routing').use(tracing);

// In the API, `page` is another name for `after`.
app.use((request, _response, next) => {
  if (request.path === PAGES.api[0]) {
    request.originalUrl = request.originalUrl.replace(/(?<=[?&])page=/, 'after=');
  }
  next();
});

for (const [name, [path]] of Object.entries(PAGES)) {
  const { handler }: { handler: RequestHandler } = await import(`./pages/${name}.js`);
  app.get(path, handler);
}

const { resolve } = createRequire(import.meta.url);
const FILES = {
  '/pagewise.js': resolve('pagewise/browser'),
  '/pagewise.css': resolve('pagewise/style.css'),
  '/demo.css': fileURLToPath(new URL('demo.css', import.meta.url)),
};
for (const [path, file] of Object.entries(FILES)) {
  app.get(path, (_, response) => response.sendFile(file, { dotfiles: 'allow' }));
}

// Express would answer with the error's status and headers by itself. This only spares the visitor a stack.
const plainErrors: ErrorRequestHandler = (error, _request, response, next) => {
  if (!(error instanceof InvalidPage)) return next(error);
  response
    .status(error.status)
    .set(error.headers ?? {})
    .type('text')
    .send(error.message);
};
app.use(plainErrors);
