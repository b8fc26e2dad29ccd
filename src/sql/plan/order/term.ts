import type { Dialect } from '../../dialects/dialect.js';
import type { Tokens } from '../../parse/token.js';

/** One term of the order in which pages are cut. */
export interface Term {
  /** What it sorts by, over the query's tables; in a compound query, over its result. */
  readonly expression: Tokens;
  /** The expression as text that is safe beside an operator. */
  readonly operand: string;
  /** How the query's own ORDER BY names it, which may be by alias or ordinal. */
  readonly written: string;
  /** ` collate name`, or nothing. */
  readonly collation: string;
  readonly descending: boolean;
  readonly nullsFirst: boolean;
  readonly nullable: boolean;
  /** What ORDER BY has to test for NULL, if not the operand. */
  readonly nullTest?: string | undefined;
  /** Whether all rows have one value, as a constant in a union's branch. It needs no sorting. */
  readonly isFixed?: boolean;
}

const ONLY_ROW: Term = {
  expression: [],
  operand: '1',
  written: '1',
  collation: '',
  descending: false,
  nullsFirst: true,
  nullable: false,
};

/** A query that has one row at most has no order, and a seek needs a term. */
export function atLeastOne(terms: readonly Term[]): readonly Term[] {
  return terms.length > 0 ? terms : [ONLY_ROW];
}

/** The term for a select that lacks the query's aliases, ordinals and groups. */
export function byExpression(term: Term): Term {
  return { ...term, written: term.operand, nullTest: undefined };
}

export function reversed(terms: readonly Term[]): Term[] {
  return terms.map((term) => ({
    ...term,
    descending: !term.descending,
    nullsFirst: !term.nullsFirst,
  }));
}

export function directed(terms: readonly Term[], backward: boolean): readonly Term[] {
  return backward ? reversed(terms) : terms;
}

export function nullsComeFirst(dialect: Dialect, descending: boolean): boolean {
  return dialect.nulls.areLowest !== descending;
}

/** Whether the engine puts the term's NULLs there of itself. */
export function hasUsualNulls(dialect: Dialect, { nullsFirst, descending }: Term): boolean {
  return nullsFirst === nullsComeFirst(dialect, descending);
}

/** The ORDER BY clause, with a space in front. `more` follow the last term, in its direction. */
export function orderBy(
  terms: readonly Term[],
  dialect: Dialect,
  more: readonly string[] = [],
): string {
  const list = terms
    .filter(({ isFixed }) => !isFixed)
    .map((term) => {
      const { operand, written, collation, descending, nullsFirst, nullTest = operand } = term;
      const sort = `${written}${collation} ${descending ? 'desc' : 'asc'}`;
      if (hasUsualNulls(dialect, term)) return sort;
      if (dialect.nulls.hasClause) return `${sort} nulls ${nullsFirst ? 'first' : 'last'}`;
      return `${nullTest} is ${nullsFirst ? 'not ' : ''}null, ${sort}`;
    });
  for (const sql of more) list.push(terms.at(-1)?.descending ? `${sql} desc` : sql);
  return list.length > 0 ? ` order by ${list.join(', ')}` : '';
}
