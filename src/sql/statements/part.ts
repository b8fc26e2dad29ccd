import type { Dialect } from '../dialects/dialect.js';
import { textOf } from '../parse/token.js';
import { orderBy, type Term } from '../plan/order/term.js';
import type { Select } from '../syntax/select.js';
import type { Range } from './ranges.js';

/** A SELECT made ready for one more condition, an order and a limit. */
export interface Part {
  /** From `select` to the end of the list. */
  readonly start: string;
  readonly from: string;
  /** Its own condition, which stays beside ours. */
  readonly condition: string;
  /** GROUP BY and HAVING. */
  readonly grouping: string;
  /** The order, as it has to name it. Later terms are left out where the first ones leave no ties. */
  readonly terms: readonly Term[];
  /** How many of the terms an index might serve. None if it is computed whole before the seek. */
  readonly rangeTerms: number;
  /** Whether several ranges are likely to be cheaper than one that has to be filtered. */
  readonly isIndexed: boolean;
  readonly isJoin: boolean;
  /** Whether the engine would sort all the rows that follow a cursor, unless told where they end. */
  readonly needsNarrowing?: boolean;
}

/** A select as it stands, but for its start. */
export function partOf(select: Select, start: string, terms: readonly Term[]): Part {
  const { from, where, groupBy, having } = select;
  const clause = (keywords: string, tokens: Select['where']): string =>
    tokens.length > 0 ? ` ${keywords} ${textOf(tokens)}` : '';
  return {
    start,
    from: clause('from', from.tokens),
    condition: where.length > 0 ? `(${textOf(where)})` : '',
    grouping: clause('group by', groupBy) + clause('having', having),
    terms,
    rangeTerms: terms.length,
    isIndexed: false,
    isJoin: from.relations.length > 1,
  };
}

/** `closing` is the LIMIT, and what follows it. */
export function rangeSql(dialect: Dialect, part: Part, range: Range, closing: string): string {
  const where = allOf(part.condition, range.condition);
  const order = orderBy(range.terms, dialect);
  return part.start + part.from + (where && ` where ${where}`) + part.grouping + order + closing;
}

/** SELECTs, each with its own order and limit, as one. */
export function combined(
  dialect: Dialect,
  selects: readonly string[],
  operator = 'union all',
): string {
  if (selects.length === 1) return selects.join();
  return selects.map(dialect.planner.branch).join(` ${operator} `);
}

export function allOf(...conditions: string[]): string {
  return conditions.filter(Boolean).join(' and ');
}

/** MySQL takes a LIMIT under IN only one subquery further down. */
export function keyIn(key: string, keys: string): string {
  return `(${key}) in (select * from (${keys}) as pagewise_keys)`;
}
