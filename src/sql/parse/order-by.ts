import { readable } from './markers.js';
import { fieldsOf, operatorOf } from './nodes.js';
import type { Reader } from './reader.js';
import { is, type Tokens, textOf } from './token.js';
import type { Expression, OrderItem } from './tree.js';

/** A term that says nothing of collation or NULLs. */
export function orderItem(expression: Expression, descending: boolean): OrderItem {
  return { expression, collation: [], descending, nullsFirst: undefined };
}

/** One term may give several, since a row sorts as its fields do, one after the other. */
export function parseOrderItem(reader: Reader, tokens: Tokens): OrderItem[] {
  const rest = [...tokens];
  const nullsFirst = is(rest.at(-2), 'nulls') ? is(rest.splice(-2)[1], 'first') : undefined;

  let descending = false;
  if (is(rest.at(-1), 'asc', 'desc') && !is(rest.at(-2), '.')) {
    descending = is(rest.pop(), 'desc');
  } else if (is(rest.at(-2), 'using') && is(rest.at(-1), '<', '>')) {
    descending = is(rest.splice(-2)[1], '>');
  }

  const fields = fieldsOf(reader.over(rest).wholeExpression());
  const isOddRow = fields.length > 1 && nullsFirst !== undefined;
  const isOdd = isOddRow || rest.length === 0 || rest.some((token) => is(token, 'using'));
  return fields.map((field) => ({
    ...withoutCollation(reader, field),
    descending,
    nullsFirst,
    ...(isOdd && { unsupported: readable(textOf(tokens)) }),
  }));
}

function withoutCollation(
  reader: Reader,
  whole: Expression,
): Pick<OrderItem, 'expression' | 'collation'> {
  // A collation at the end of `a || b` holds for the result, but in `a = b` it is the comparison's.
  const isOfResult = ['collate', '||'].includes(operatorOf(whole) ?? '');
  if (!isOfResult || !is(whole.tokens.at(-2), 'collate'))
    return { expression: whole, collation: [] };
  const tokens = whole.tokens.slice(0, -2);
  const expression = { ...reader.over(tokens).wholeExpression(), tokens };
  return { expression, collation: whole.tokens.slice(-2) };
}
