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
