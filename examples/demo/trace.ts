// What a request has cost, for the demo to show. A service needs none of it.
import { AsyncLocalStorage } from 'node:async_hooks';
import type { RequestHandler } from 'express';
import type { Knex } from 'knex';

export interface Trace {
  statements: string[];
  /** How many rows each hook saw. */
  saw: Record<string, number>;
  ms: number;
}

type Running = Omit<Trace, 'ms'> & { start: number };

const current = new AsyncLocalStorage<Running>();
const fresh = (): Running => ({ statements: [], saw: {}, start: performance.now() });

export const tracing: RequestHandler = (_request, _response, next) => current.run(fresh(), next);

export function watch(db: Knex): Knex {
  return db.on('query', ({ sql, bindings = [] }: { sql: string; bindings?: unknown[] }) => {
    const text = bindings.length > 0 ? `${sql} -- ${bindings.join(', ')}` : sql;
    current.getStore()?.statements.push(text);
  });
}

export function noteRows(hook: string, count: number): void {
  const saw = current.getStore()?.saw ?? {};
  saw[hook] = (saw[hook] ?? 0) + count;
}

/** What has happened in this request since the last call. */
export function takeTrace(): Trace {
  const running = current.getStore() ?? fresh();
  const { statements, saw, start } = running;
  Object.assign(running, fresh());
  return { statements, saw, ms: Math.round((performance.now() - start) * 10) / 10 };
}
