import {
  is,
  isName,
  isParenthesized,
  isSubquery,
  splitList,
  type Token,
  type Tokens,
  textOf,
} from '../parse/token.js';
import { unquote } from '../parse/tokenize.js';
import { isKeyword, pathOf, unwrap } from './expression.js';

/** One entry of a select list. */
export interface Item {
  /** As written, with its alias. */
  readonly text: string;
  readonly expression: Tokens;
  /** The name of its column in the result, where we can tell. */
  readonly name: Token | undefined;
  /** Set for `*` and `table.*`. */
  readonly star: { readonly table: Token | undefined } | undefined;
}

/** `namesExpressions`: whether the engine calls `count(*)` "count" and `a::text` "a". */
export function readItem(tokens: Tokens, namesExpressions: boolean): Item {
  const text = textOf(tokens);
  const last = tokens.at(-1);
  if (is(last, '*')) {
    return { text, expression: tokens, name: undefined, star: { table: tokens.at(-3) } };
  }
  const aliasLength = is(tokens.at(-2), 'as') ? 2 : Number(endsInBareAlias(tokens));
  if (last && aliasLength > 0) {
    const name: Token =
      last.kind === 'string' ? { ...last, key: unquote(last.text).toLowerCase() } : last;
    return { text, expression: bare(tokens.slice(0, -aliasLength)), name, star: undefined };
  }
  const expression = bare(tokens);
  const name = namesExpressions ? impliedName(expression) : pathOf(expression)?.name;
  return { text, expression, name, star: undefined };
}

export function listOf(items: readonly Item[]): string {
  return items.map(({ text }) => text).join(', ');
}

/** Its property in a row, on an engine that names an expression by its text. */
export function labelOf({ name, text, expression }: Item): string {
  const isString = expression.length === 1 && expression[0]?.kind === 'string';
  return name || isString ? unquote(name?.text ?? text) : text;
}

/** Whether the item gives its column a name of its own making. */
export function isAlias(item: Item): item is Item & { name: Token } {
  return item.name !== undefined && item.name.key !== pathOf(item.expression)?.name.key;
}

function bare(tokens: Tokens): Tokens {
  const [inner, ...others] = unwrap(tokens);
  return inner && others.length === 0 ? inner : tokens;
}

/** As in `count(*) total`: a name straight after a finished expression. */
function endsInBareAlias(tokens: Tokens): boolean {
  const [before, last] = [tokens.at(-2), tokens.at(-1)];
  if (!before || !isName(last) || isKeyword(last) || before.kind === 'symbol') return false;
  if (is(last, 'precision', 'varying', 'zone') || is(tokens.at(-3), 'interval')) return false;
  if (is(before, 'zone') && is(tokens.at(-4), 'at')) return false;
  return !isKeyword(before) || is(before, 'end', 'null', 'true', 'false');
}

function impliedName(tokens: Tokens): Token | undefined {
  if (is(tokens[0], 'case') && is(tokens.at(-1), 'end')) {
    const otherwise = tokens.findLastIndex((token) => is(token, 'else'));
    return otherwise < 0 ? undefined : impliedName(tokens.slice(otherwise + 1, -1));
  }
  const suffix = tokens.findIndex(
    (token) => is(token, '::', 'collate', 'over', 'filter', 'within') || token.key === '[',
  );
  const head = bare(suffix > 0 ? tokens.slice(0, suffix) : tokens);
  const rest = suffix > 0 ? tokens.slice(suffix) : [];
  const isOperator = (token: Token): boolean =>
    (token.kind === 'symbol' || isKeyword(token) || is(token, 'at')) &&
    !is(token, '::', '.', 'collate', 'over');
  if (rest.some(isOperator)) return undefined;

  const last = head.at(-1);
  if (!isParenthesized(last)) return pathOf(head)?.name;
  if (head.length === 1 && isSubquery(last)) {
    const end = last.children.findIndex((token) => is(token, 'from'));
    const [first] = splitList(last.children.slice(1, end < 0 ? undefined : end));
    return first && readItem(first, true).name;
  }
  if (head.length === 2 && is(head[0], 'cast')) {
    return impliedName(
      last.children.slice(
        0,
        last.children.findLastIndex((t) => is(t, 'as')),
      ),
    );
  }
  // TRIM is syntax, and goes by the name of one of three functions.
  return is(head[0], 'trim') ? undefined : pathOf(head.slice(0, -1))?.name;
}
