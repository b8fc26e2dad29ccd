import { toInteger } from '../../check-options.js';
import { UnsupportedQuery } from '../../errors.js';
import { indexIn, readable } from '../parse/markers.js';
import { is, splitList, type Tokens, textOf } from '../parse/token.js';
import type { Select } from '../syntax/select.js';

/** Which rows of a result to take. */
export interface Span {
  readonly offset: number;
  readonly limit: number;
}

/** A span of the rows in `outer`, counted from the start of the whole. It may come out empty. */
export function within(outer: Span, { offset, limit }: Span): Span {
  return { offset: outer.offset + offset, limit: Math.min(limit, outer.limit - offset) };
}

/** The query's own LIMIT and OFFSET, as numbers. */
export function ownSpan(select: Select, values: readonly unknown[]): Span {
  let offset = 0;
  let limit = Number.POSITIVE_INFINITY;

  for (const { name, tokens } of select.bounds) {
    const rest = tokens.slice(1).filter((t) => !is(t, 'first', 'next', 'row', 'rows', 'only'));
    // In `limit a, b` the first number is the offset.
    const numbers = splitList(rest).map((part) => numberIn(part, values));
    if (numbers.includes(undefined)) {
      throw new UnsupportedQuery(
        `Expected a number in the query's own "${readable(textOf(tokens))}". ` +
          'Give it one, or page over the query as a subquery.',
      );
    }
    const [last = 1, first] = numbers.reverse();
    if (name === 'offset') offset = Math.max(last, 0);
    else if (last >= 0) limit = last;
    offset = first ?? offset;
  }
  return { offset, limit };
}

/** Negative for "no limit", which SQLite writes as -1 and PostgreSQL as ALL or NULL. */
function numberIn(tokens: Tokens, values: readonly unknown[]): number | undefined {
  const text = textOf(tokens);
  const isBound = tokens.length === 1 && tokens[0]?.kind === 'parameter';
  const value = isBound ? values[indexIn(text)] : text;
  return value === null || is(tokens[0], 'all', 'null') ? -1 : toInteger(value);
}
