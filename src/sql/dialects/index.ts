import { UnsupportedQuery } from '../../errors.js';
import type { Dialect } from './dialect.js';
import { mysql } from './mysql/index.js';
import { postgres } from './postgres/index.js';
import { sqlite } from './sqlite/index.js';

export { mysql, postgres, sqlite };

const NAMES: readonly [RegExp, Dialect][] = [
  [/^(pg|postgres|postgresql)$/i, postgres],
  [/^(better-)?sqlite3?$/i, sqlite],
  [/^(mysql|mariadb)$/i, mysql],
];

/** The dialect that a library calls by this name. */
export function dialectNamed(name: unknown): Dialect | undefined {
  return NAMES.find(([pattern]) => typeof name === 'string' && pattern.test(name))?.[1];
}

/** The same, for an ORM that can be paged only on these engines. */
export function requireDialect(name: string): Dialect {
  const dialect = dialectNamed(name);
  if (dialect) return dialect;
  throw new UnsupportedQuery(
    `Expected PostgreSQL, SQLite, MySQL or MariaDB; this is ${name}. Pass ` +
      '{ slice: (offset, limit) => … } as the source.',
  );
}
