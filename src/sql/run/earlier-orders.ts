// A stored token names the order that it was made for. Where a query gets another order today, the
// token goes on in its own, so each way in which orders were once derived is listed here.
import type { Query } from '../query.js';
import type { Settings } from '../settings.js';
import { Executor } from './executor.js';

export function earlierOrders(query: Query, settings: Settings): Executor[] {
  const { key } = settings;
  const asFirstWritten = { ...query, sql: query.earlierSql ?? query.sql };
  const uninherited = { inherits: false };
  return [
    // Keys were left whole, and names were compared without being resolved.
    new Executor(query, settings, { key, earlier: { inherits: true } }),
    // The order of a subquery, a view or a search was replaced by the key's.
    new Executor(asFirstWritten, settings, { key, earlier: uninherited }),
    // Some functions were taken for aggregates, so that a query that called one got no key.
    new Executor(asFirstWritten, settings, { key: key ?? [], earlier: uninherited }),
  ];
}
