import { UnsupportedQuery } from '../../errors.js';
import { is, isParenthesized, type Token, type Tokens } from '../parse/token.js';

export type ClauseName =
  | 'select'
  | 'from'
  | 'where'
  | 'group'
  | 'having'
  | 'window'
  | 'compound'
  | 'order'
  | 'limit'
  | 'offset'
  | 'fetch'
  | 'lock';

/** A clause, with the keywords that open it. */
export interface Clause {
  readonly name: ClauseName;
  readonly tokens: Token[];
}

/** Parts a statement into its WITH clause and the clauses of its main query. */
export function splitClauses(statement: Tokens): { ctes: Tokens; clauses: Clause[] } {
  const tokens = is(statement.at(-1), ';') ? statement.slice(0, -1) : statement;
  const start = tokens.findIndex(
    (token, at) =>
      is(token, 'select') ||
      (isParenthesized(token) && (at === 0 || isParenthesized(tokens[at - 1]))),
  );
  const ctes = tokens.slice(0, Math.max(start, 0));
  if (start < 0 || writes(tokens, ctes)) {
    throw new UnsupportedQuery(
      'Expected one SELECT that only reads; got a statement that writes, or several. Each page ' +
        'runs the query again, so run the write first and page over its result.',
    );
  }

  const clauses: Clause[] = [{ name: 'select', tokens: [] }];
  for (let at = start; at < tokens.length; at++) {
    const name = clauseAt(tokens, at);
    if (name) clauses.push({ name, tokens: [] });
    clauses.at(-1)?.tokens.push(tokens[at] as Token);
  }
  return { ctes, clauses };
}

function writes(tokens: Tokens, ctes: Tokens): boolean {
  const isWrite = (token: Token | undefined): boolean =>
    is(token, 'insert', 'update', 'delete', 'merge');
  return (
    (ctes.length > 0 && !is(ctes[0], 'with')) ||
    tokens.some((token, at) => is(token, ';', 'into') && !is(tokens[at - 1], '.', 'as')) ||
    ctes.some(({ children }) => isWrite(children[0]) || children.some((t) => is(t, 'returning')))
  );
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
      return is(tokens[at + 2], 'as') ? 'window' : undefined;
    case 'offset':
      return ['number', 'parameter', 'group'].includes(next?.kind ?? '') ||
        (isParenthesized(tokens[at + 2]) && tokens.length === at + 3)
        ? 'offset'
        : undefined;
    case 'fetch':
      return is(next, 'first', 'next') ? 'fetch' : undefined;
    case 'for':
    case 'lock':
      return is(next, 'update', 'share', 'no', 'key', 'in') ? 'lock' : undefined;
    default:
      return undefined;
  }
}
