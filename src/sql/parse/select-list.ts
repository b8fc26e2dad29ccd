import type { Grammar } from './grammar.js';
import { operatorOf } from './nodes.js';
import type { Reader } from './reader.js';
import { is, isName, type Token, textOf } from './token.js';
import { unquote } from './tokenize.js';
import type { Expression, Item } from './tree.js';

export function parseItem(reader: Reader): Item {
  const { tokens } = reader;
  const text = textOf(tokens);
  const last = tokens.at(-1) as Token;
  if (is(tokens.at(-2), 'as')) {
    return {
      text,
      expression: reader.over(tokens.slice(0, -2)).wholeExpression(),
      name: asName(last),
    };
  }

  const expression = reader.wholeExpression();
  const [first, second, ...more] = expression.kind === 'opaque' ? expression.operands : [];
  // As in `count(*) total`. Two strings in a row are one string.
  const mayBeAlias = isName(last) || (last.kind === 'string' && tokens.at(-2)?.kind !== 'string');
  if (first && mayBeAlias && second?.tokens[0] === last && more.length === 0) {
    return { text, expression: first, name: asName(last) };
  }
  if (expression.kind === 'column') return { text, expression, name: expression.name };
  const { namesExpressions } = reader.parser.grammar;
  return { text, expression, name: namesExpressions ? impliedName(expression) : undefined };
}

/** A string where a name stands, as in `count(*) as 'n'`, compares as that name. */
export function asName(token: Token): Token {
  return token.kind === 'string' ? { ...token, key: unquote(token.text).toLowerCase() } : token;
}

/** PostgreSQL calls `count(*)` "count", and `a::text` "a". */
function impliedName(expression: Expression): Token | undefined {
  const { operands } = expression;
  if (expression.kind === 'column') return expression.name;
  if (expression.kind === 'subquery') return expression.select.items[0]?.name;
  // TRIM is syntax, and goes by the name of one of three functions.
  if (expression.kind === 'call' && expression.name !== 'trim') {
    const key = expression.name;
    return {
      kind: 'quoted',
      before: '',
      text: `"${key.replaceAll('"', '""')}"`,
      key,
      children: [],
    };
  }
  const operator = operatorOf(expression);
  if (operator === 'case else') return impliedName(operands.at(-1) as Expression);
  const keepsName =
    expression.kind === 'cast' || operator === 'collate' || operator === 'subscript';
  return keepsName ? impliedName(operands[0] as Expression) : undefined;
}

export function listOf(items: readonly Item[]): string {
  return items.map(({ text }) => text).join(', ');
}

/** Its property in a row, on an engine that names an expression by its text. */
export function labelOf({ name, text, expression }: Item, grammar: Grammar): string {
  const isString = expression.kind === 'literal' && expression.token.kind === 'string';
  return name || (isString && grammar.namesStrings) ? unquote(name?.text ?? text) : text;
}

/** Whether the item gives its column a name of its own making. */
export function isAlias(item: Item): item is Item & { name: Token } {
  const { name, expression } = item;
  return name !== undefined && (expression.kind !== 'column' || expression.name.key !== name.key);
}
