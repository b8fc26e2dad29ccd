import {
  is,
  isName,
  isParenthesized,
  isSubquery,
  type Token,
  type Tokens,
  wordSet,
} from '../parse/token.js';
import { type Cte, type InnerQuery, namesIn } from './ctes.js';

/** One thing that a query reads rows from. */
export interface Relation {
  /** All of it, from the words that join it on. */
  readonly tokens: Tokens;
  /** What it reads, with its alias and hints, and the condition of its join. */
  readonly source: Tokens;
  readonly on: Tokens;
  /** `inner` also for the first. `other`: a right, full or natural join, USING, or one nested in another. */
  readonly join: 'inner' | 'left' | 'other';
  readonly isLateral: boolean;
  /** The dotted name of a table or view. A subquery, a CTE or a function has none. */
  readonly table: Tokens | undefined;
  /** Set for a subquery or a CTE. */
  readonly query: InnerQuery | undefined;
  /** Whether ONLY leaves out the tables that inherit from it. */
  readonly only: boolean;
  /** The names that a list after its alias gives its columns. */
  readonly columnNames: Tokens;
  /** What qualifies its columns. */
  readonly alias: Token | undefined;
  /** Whether an outer join may fill its columns with NULLs. */
  readonly optional: boolean;
}

export interface From {
  readonly tokens: Tokens;
  readonly relations: readonly Relation[];
  /** Whether USING or NATURAL merges columns, so that `*` is not each table's in turn. */
  readonly mergesColumns: boolean;
}

const NOT_AN_ALIAS = wordSet(`
  on using natural inner cross left right full outer tablesample indexed not use force ignore
  partition with for
`);

const JOIN_KINDS = ['natural', 'inner', 'cross', 'left', 'right', 'full', 'outer'];

export function readFrom(tokens: Tokens, ctes: readonly Cte[]): From {
  const has = (...words: string[]): boolean => tokens.some((token) => is(token, ...words));
  return {
    tokens,
    relations: splitJoins(tokens).map(({ opening, rest }, at) => {
      const on = rest.findIndex((token) => is(token, 'on'));
      const source = on < 0 ? rest : rest.slice(0, on);
      return {
        ...readRelation(source, ctes),
        tokens: [...opening, ...rest],
        source,
        on: on < 0 ? [] : rest.slice(on + 1),
        join: joinOf(opening, rest),
        optional: has('right', 'full') || (at > 0 && has('left')),
      };
    }),
    mergesColumns: has('using', 'natural'),
  };
}

/** Each relation, and the comma or the words up to `join` that stand before it. */
function splitJoins(tokens: Tokens): { opening: Token[]; rest: Token[] }[] {
  const parts = tokens.length > 0 ? [{ opening: [] as Token[], rest: [] as Token[] }] : [];
  for (const [at, token] of tokens.entries()) {
    const rest = parts.at(-1)?.rest ?? [];
    const isJoin = is(token, 'join', 'straight_join') && !is(tokens[at - 1], 'for', '.');
    if (!isJoin && !is(token, ',')) {
      rest.push(token);
      continue;
    }
    const opening = [token];
    while (isJoin && is(rest.at(-1), ...JOIN_KINDS) && !is(rest.at(-2), '.')) {
      opening.unshift(rest.pop() as Token);
    }
    parts.push({ opening, rest: [] });
  }
  return parts;
}

function joinOf(opening: Tokens, rest: Tokens): Relation['join'] {
  const conditions = rest.filter((token) => is(token, 'on')).length;
  const isLeft = is(opening[0], 'left');
  const isOdd =
    opening.some((token) => is(token, 'right', 'full', 'natural', 'straight_join')) ||
    rest.some((token) => is(token, 'using'));
  if (isOdd || conditions > 1 || (isLeft && conditions === 0)) return 'other';
  return isLeft ? 'left' : 'inner';
}

type Source = Pick<Relation, 'table' | 'query' | 'only' | 'isLateral' | 'columnNames' | 'alias'>;

function readRelation(part: Tokens, ctes: readonly Cte[]): Source {
  const tokens = is(part[0], 'only', 'lateral') ? part.slice(1) : part;
  let at = 1;
  while (is(tokens[at], '.')) at += 2;
  const path = tokens.slice(0, at);
  const name = isName(path.at(-1)) ? path.at(-1) : undefined;

  const isFunction = name !== undefined && isParenthesized(tokens[at]);
  if (isFunction) at++;
  if (is(tokens[at], 'as')) at++;
  const next = tokens[at];
  const hasAlias = isName(next) && !(next.kind === 'word' && NOT_AN_ALIAS.has(next.key));
  const renamed = hasAlias ? namesIn(tokens[at + 1]) : [];
  const isBareName = path.length === 1 && !isFunction;
  const cte = isBareName ? ctes.findLast((one) => one.name === name?.key) : undefined;
  // Brackets with no alias may also hold a join.
  const [first] = tokens;
  const holdsQuery = isParenthesized(first) && (hasAlias || isSubquery(first));

  return {
    table: name && !isFunction && !cte && renamed.length === 0 ? path : undefined,
    query: holdsQuery ? { tokens: first.children, ctes, isRecursive: false } : cte?.query,
    only: is(part[0], 'only'),
    isLateral: is(part[0], 'lateral'),
    columnNames: [...renamed, ...(cte?.columnNames.slice(renamed.length) ?? [])],
    alias: hasAlias ? next : name,
  };
}
