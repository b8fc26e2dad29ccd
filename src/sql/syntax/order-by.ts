import { UnsupportedQuery } from '../../errors.js';
import { readable } from '../parse/markers.js';
import { is, splitList, type Tokens, textOf } from '../parse/token.js';
import { unwrap } from './expression.js';

/** One term of an ORDER BY, as written. */
export interface OrderItem {
  readonly expression: Tokens;
  /** `collate name`, or nothing. */
  readonly collation: Tokens;
  readonly descending: boolean;
  /** Unset where the engine decides. */
  readonly nullsFirst: boolean | undefined;
}

/** A term that says nothing of collation or NULLs. */
export function orderItem(expression: Tokens, descending: boolean): OrderItem {
  return { expression, collation: [], descending, nullsFirst: undefined };
}

export function readOrderBy(tokens: Tokens): OrderItem[] {
  return splitList(tokens).flatMap(readOrderItem);
}

function readOrderItem(tokens: Tokens): OrderItem[] {
  const rest = [...tokens];
  const nullsFirst = is(rest.at(-2), 'nulls') ? is(rest.splice(-2)[1], 'first') : undefined;

  let descending = false;
  if (is(rest.at(-1), 'asc', 'desc') && !is(rest.at(-2), '.')) {
    descending = is(rest.pop(), 'desc');
  } else if (is(rest.at(-2), 'using') && is(rest.at(-1), '<', '>')) {
    descending = is(rest.splice(-2)[1], '>');
  }

  // A row sorts as its fields do, one after the other.
  const fields = unwrap(rest);
  const isOddRow = fields.length > 1 && nullsFirst !== undefined;
  if (isOddRow || rest.length === 0 || rest.some((token) => is(token, 'using'))) {
    throw new UnsupportedQuery(
      'Expected an ORDER BY term of the form "expression [asc | desc] [nulls first | last]"; ' +
        `got "${readable(textOf(tokens))}". Write it in that form, with COLLATE for another text order.`,
    );
  }
  return fields.map((field) => {
    const end = is(field.at(-2), 'collate') ? field.length - 2 : field.length;
    return { expression: field.slice(0, end), collation: field.slice(end), descending, nullsFirst };
  });
}
