import { once } from 'node:events';
import type { AddressInfo } from 'node:net';
import { app } from './app.js';

async function listen(port: number): Promise<number> {
  const server = app.listen(port, '127.0.0.1');
  await once(server, 'listening');
  return (server.address() as AddressInfo).port;
}

// If the usual port is taken, any free one will do.
const { PORT } = process.env;
const port = await (PORT ? listen(Number(PORT)) : listen(3000).catch(() => listen(0)));
console.log(`The demo is at http://127.0.0.1:${port}/  (Ctrl+C stops it)`);
