import {
  is,
  isName,
  isParenthesized,
  isSubquery,
  splitList,
  type Token,
  type Tokens,
  textOf,
  wordSet,
} from '../parse/token.js';

/** A name and what qualifies it, as in `schema.table.column`. */
export interface Path {
  readonly name: Token;
  readonly qualifier: Token | undefined;
}

const KEYWORDS = wordSet(`
  and or not xor is in like ilike glob regexp rlike match between escape div mod case when then
  else end null true false unknown isnull notnull distinct from to as collate over binary interval
  current_date current_time current_timestamp localtime localtimestamp
`);

export function isKeyword(token: Token | undefined): boolean {
  return token?.kind === 'word' && KEYWORDS.has(token.key);
}

/** The dotted name that `tokens` are, if they are nothing more. */
export function pathOf(tokens: Tokens): Path | undefined {
  const name = tokens.at(-1);
  const dotted = tokens.every((token, at) => (at % 2 ? is(token, '.') : isName(token)));
  if (!dotted || !isName(name) || (tokens.length === 1 && isKeyword(name))) return undefined;
  return { name, qualifier: tokens.at(-3) };
}

const UNITS = wordSet('microsecond second minute hour day week month quarter year');

/**
 * Whether the token at `at` ends a reference to a column, and not the name of a function, a type or
 * a unit of time. `caller` stands before the brackets that hold the tokens.
 */
function isColumnAt(tokens: Tokens, at: number, caller: Token | undefined): boolean {
  const [previous, token, next] = [tokens[at - 1], tokens[at], tokens[at + 1]];
  if (!isName(token) || isKeyword(token) || is(previous, '::', 'as', 'collate', 'over'))
    return false;
  if (is(next, '.') || isParenthesized(next)) return false;
  if (at === 0) return !is(caller, 'extract', 'timestampdiff', 'timestampadd');
  const endsInterval =
    UNITS.has(token.key) &&
    previous?.kind !== 'symbol' &&
    !isKeyword(previous) &&
    tokens.slice(0, at).some((earlier) => is(earlier, 'interval'));
  return !endsInterval;
}

export function columnsIn(tokens: Tokens, caller?: Token): Path[] {
  return tokens.flatMap((name, at) => {
    if (name.kind === 'group') return columnsIn(name.children, tokens[at - 1]);
    if (!isColumnAt(tokens, at, caller)) return [];
    return { name, qualifier: is(tokens[at - 1], '.') ? tokens[at - 2] : undefined };
  });
}

/** In a query that runs, a name without a qualifier can only mean the one column of that name. */
export function samePath(a: Path, b: Path): boolean {
  return (
    a.name.key === b.name.key &&
    (!a.qualifier || !b.qualifier || a.qualifier.key === b.qualifier.key)
  );
}

export function sameExpression(a: Tokens, b: Tokens): boolean {
  const [pathA, pathB] = [pathOf(a), pathOf(b)];
  return pathA && pathB ? samePath(pathA, pathB) : canonical(a) === canonical(b);
}

/**
 * An expression apart from its spacing, quoting and case, and from the qualifier `table`.
 * Cursors are tied to this text, so it is part of their format.
 */
export function canonical(tokens: Tokens, table?: string): string {
  const parts: string[] = [];
  for (const [at, token] of tokens.entries()) {
    if (table !== undefined && is(token, '.') && tokens[at - 1]?.key === table) {
      parts.length -= is(tokens[at - 2], '.') ? Math.min(3, parts.length) : 1;
    } else {
      parts.push(token.kind === 'group' ? `(${canonical(token.children, table)})` : token.key);
    }
  }
  return parts.join(' ');
}

export function isConstant(tokens: Tokens): boolean {
  const [token] = tokens;
  if (!token || tokens.length > 1) return false;
  // With MySQL's ANSI_QUOTES, what is in double quotes is a name.
  const isString = token.kind === 'string' && token.text[0] !== '"';
  return isString || token.kind === 'number' || token.kind === 'parameter' || is(token, 'null');
}

/** The place in the select list that a bare number stands for, from 1. */
export function ordinalOf([token, ...rest]: Tokens): number | undefined {
  const isWhole = token?.kind === 'number' && /^\d+$/.test(token.text);
  return isWhole && rest.length === 0 ? Number(token.text) : undefined;
}

export function ordinal(place: number): Tokens {
  return [{ kind: 'number', before: '', text: `${place}`, key: `${place}`, children: [] }];
}

/** Takes off the parentheses around an expression or a row: `((a), b)` gives `a` and `b`. */
export function unwrap(tokens: Tokens): Tokens[] {
  const [only] = tokens;
  if (tokens.length > 1 || !isParenthesized(only) || isSubquery(only)) return [tokens];
  return splitList(only.children).flatMap(unwrap);
}

/** The expression as text that any operator can stand beside. */
export function operand(tokens: Tokens): string {
  const isCall = tokens.length === 2 && pathOf(tokens.slice(0, 1)) && isParenthesized(tokens[1]);
  return tokens.length === 1 || isCall || pathOf(tokens) ? textOf(tokens) : `(${textOf(tokens)})`;
}

const DOT: Token = { kind: 'symbol', before: '', text: '.', key: '.', children: [] };

export function qualified(table: Token | undefined, column: Token): Tokens {
  return table ? [table, DOT, { ...column, before: '' }] : [column];
}

/** The expression, with what `replace` gives put in place of each unqualified column. */
export function substitute(
  tokens: Tokens,
  replace: (name: Token) => Tokens | undefined,
  caller?: Token,
): Tokens {
  return tokens.map((token, at) => {
    if (token.kind === 'group' && !isSubquery(token)) {
      return group(token.key, substitute(token.children, replace, tokens[at - 1]), token.before);
    }
    const isBare = isColumnAt(tokens, at, caller) && !is(tokens[at - 1], '.');
    const replacement = isBare ? replace(token) : undefined;
    return replacement ? group('(', replacement, token.before) : token;
  });
}

function group(bracket: string, children: Tokens, before: string): Token {
  const text = bracket + textOf(children) + (bracket === '(' ? ')' : ']');
  return { kind: 'group', before, text, key: bracket, children };
}
