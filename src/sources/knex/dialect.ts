import type { Knex } from 'knex';
import { memoized } from '../../cache.js';
import type { Dialect } from '../../sql/dialects/dialect.js';
import { dialectNamed } from '../../sql/dialects/index.js';

/** Their clients extend PostgreSQL's, but one sorts NULLs the other way, and one lacks its functions. */
const OTHER_ENGINES = ['cockroachdb', 'redshift'];

/** A client that extends one that we know, as libSQL's does SQLite's, speaks the same SQL. */
export const dialectOf = memoized((client: Knex.Client): Dialect | undefined => {
  if ([client.dialect, client.driverName].some((name) => OTHER_ENGINES.includes(name)))
    return undefined;
  const base: Knex.Client | null = Object.getPrototypeOf(client);
  return dialectNamed(client.dialect) ?? (base ? dialectOf(base) : undefined);
});
