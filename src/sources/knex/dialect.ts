import type { Knex } from 'knex';
import type { Dialect } from '../../sql/dialects/dialect.js';
import { dialectNamed } from '../../sql/dialects/index.js';

/** Their clients extend PostgreSQL's, but one sorts NULLs the other way, and one lacks its functions. */
const OTHER_ENGINES = ['cockroachdb', 'redshift'];

/** A client that extends one that we know, as libSQL's does SQLite's, speaks the same SQL. */
export function dialectOf(client: Knex.Client | null): Dialect | undefined {
  if (
    !client ||
    OTHER_ENGINES.includes(client.dialect) ||
    OTHER_ENGINES.includes(client.driverName)
  ) {
    return undefined;
  }
  return dialectNamed(client.dialect) ?? dialectOf(Object.getPrototypeOf(client));
}
