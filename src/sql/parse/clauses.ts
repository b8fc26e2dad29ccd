// Clauses are told apart by their keywords alone, so that an opaque expression spoils no other clause.
import { describe, UnsupportedQuery } from '../../errors.js';
import { readable } from './markers.js';
import { is, isName, isParenthesized, type Token, type Tokens, textOf } from './token.js';

/** In the order that they come in. The last four may come in any order. */
const NAMES = [
  'select',
  'from',
  'where',
  'group',
  'having',
  'window',
  'compound',
  'order',
  'limit',
  'offset',
  'fetch',
  'lock',
] as const;

export type ClauseName = (typeof NAMES)[number];

/** A clause, with the keywords that open it. A `compound` one is only its operator. */
export interface Clause {
  readonly name: ClauseName;
  readonly tokens: Token[];
}

/** Where the main query starts, after any WITH clause. -1 if the tokens are no query. */
export function queryStart(tokens: Tokens): number {
  if (!is(tokens[0], 'with')) return opensQuery(tokens, 0) ? 0 : -1;
  const endsCte = (at: number): boolean =>
    isParenthesized(tokens[at]) && is(tokens[at - 1], 'as', 'materialized');
  const start = tokens.findIndex(
    (token, at) =>
      is(token, 'select', 'table', 'insert', 'update', 'delete', 'merge') ||
      (isParenthesized(token) && endsCte(at - 1)),
  );
  return opensQuery(tokens, start) ? start : -1;
}

/** Whether the tokens are meant as a query, though perhaps not one that we can read. */
export function isQuery(tokens: Tokens): boolean {
  return queryStart(tokens) >= 0 || is(tokens[0], 'with', 'values');
}

function opensQuery(tokens: Tokens, at: number): boolean {
  const first = tokens[at];
  if (!isParenthesized(first)) return is(first, 'select', 'table');
  // `(select …) + 1` and `(select …) s join t` start with a query, but are none.
  const standsAlone = at + 1 === tokens.length || clauseAt(tokens, at + 1) !== undefined;
  return standsAlone && queryStart(first.children) >= 0;
}

export function splitClauses(tokens: Tokens): Clause[] {
  const clauses: Clause[] = [{ name: 'select', tokens: [] }];
  for (const [at, token] of tokens.entries()) {
    const current = clauses.at(-1) as Clause;
    const endsOperator = current.name === 'compound' && !is(token, 'all', 'distinct');
    const name = endsOperator ? 'select' : clauseAt(tokens, at);
    // `rows from (…)` and `for system_time from …` open no clause.
    if (!name || (name === 'from' && current.name === 'from')) {
      current.tokens.push(token);
      continue;
    }
    if (name !== 'select' && !mayFollow(name, current.name)) throw damaged(tokens.slice(at));
    clauses.push({ name, tokens: [token] });
  }
  return clauses;
}

function mayFollow(name: ClauseName, earlier: ClauseName): boolean {
  if (name === 'compound' || name === 'lock') return true;
  const [at, earlierAt] = [NAMES.indexOf(name), NAMES.indexOf(earlier)];
  return at > NAMES.indexOf('order') ? at !== earlierAt : at > earlierAt;
}

function clauseAt(tokens: Tokens, at: number): ClauseName | undefined {
  const [previous, token, next] = [tokens[at - 1], tokens[at], tokens[at + 1]];
  // After `for` come MySQL's index hints, as in `use index for order by`.
  if (token?.kind !== 'word' || is(previous, '.', 'as', 'for')) return undefined;
  switch (token.key) {
    case 'from':
      return is(previous, 'distinct') ? undefined : 'from';
    case 'where':
    case 'having':
    case 'limit':
      return token.key;
    case 'group':
    case 'order':
      return is(next, 'by') ? token.key : undefined;
    case 'union':
    case 'intersect':
    case 'except':
      return 'compound';
    // The rest are not reserved everywhere, so they may be names.
    case 'window':
      return isName(next) && is(tokens[at + 2], 'as') ? 'window' : undefined;
    case 'offset': {
      const isCall = isName(next) && !is(next, 'in') && isParenthesized(tokens[at + 2]);
      const isValue = ['number', 'parameter', 'group'].includes(next?.kind ?? '');
      return isValue || (isCall && tokens.length === at + 3) ? 'offset' : undefined;
    }
    case 'fetch':
      return is(next, 'first', 'next') ? 'fetch' : undefined;
    case 'for':
      return is(next, 'update', 'share', 'no', 'key') ? 'lock' : undefined;
    case 'lock':
      return is(next, 'in') && is(tokens[at + 2], 'share') ? 'lock' : undefined;
    default:
      return undefined;
  }
}

/** For text that our rewrites might turn into a query that runs, and so hide the mistake in it. */
export function damaged(tokens: Tokens): UnsupportedQuery {
  return new UnsupportedQuery(
    `Expected SQL that runs alone; found a clause that is incomplete or out of place at ` +
      `${describe(readable(textOf(tokens)))}. Check the raw parts of the query.`,
  );
}
