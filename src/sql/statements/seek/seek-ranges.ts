import type { Dialect } from '../../dialects/dialect.js';
import type { Term } from '../../plan/order/term.js';
import { pathOf } from '../../syntax/expression.js';
import type { Part } from '../part.js';
import { anyAfter, type Boundary, type Range, rangesAfter } from '../ranges.js';

/** The rows after a boundary, in the form that this engine's planner seeks on. */
export function rangesToSeek(
  dialect: Dialect,
  part: Part,
  terms: readonly Term[],
  boundary: Boundary,
  inclusive: boolean,
): Range[] {
  const exact = (...others: string[]): string =>
    anyAfter(dialect, terms, boundary, inclusive, others);
  if (part.rangeTerms === 0) return [{ condition: exact(), terms }];
  if (dialect.planner.keyset === 'or') {
    // For a lone IS NULL, MariaDB reads all the NULLs. An empty range beside it has it seek.
    const empty = boundary[0] === null ? [`${terms[0]?.operand} < null`] : [];
    return [{ condition: exact(...empty), terms }];
  }

  const joins = (left: Term, right: Term): boolean =>
    dialect.planner.keyset === 'row' && (!part.isJoin || ofOneTable(left, right));
  // postgres_fdw sends no row comparison to a shard. A table with a primary key is never foreign.
  const options = {
    joins,
    repeatsBound: terms.every(({ nullable, isFixed }) => nullable || isFixed),
  };
  /** Ranges for this many terms. The rows that tie in those are filtered. */
  function rangesOver(count: number): Range[] {
    if (count === terms.length)
      return rangesAfter(dialect, terms, boundary, { inclusive, ...options });
    const leading = rangesAfter(dialect, terms.slice(0, count), boundary, {
      inclusive: true,
      ...options,
    });
    return leading.map((range, at) => ({
      ...range,
      condition: at === 0 ? `${range.condition} and ${exact()}` : range.condition,
      terms: [...range.terms, ...terms.slice(count)],
    }));
  }

  const ranges = rangesOver(part.rangeTerms);
  // With no index, each range is a scan.
  const isSeveral = ranges.filter(({ crossesNulls }) => !crossesNulls).length > 1;
  return isSeveral && !part.isIndexed ? rangesOver(1) : ranges;
}

/**
 * The ranges for each statement in turn. Only one page of a walk reaches the edge of the first
 * term's NULLs, so what lies past it is left for a second. A lock can't be taken in a union.
 */
export function inStatements(ranges: readonly Range[], isLocking: boolean): Range[][] {
  if (isLocking) return ranges.map((range) => [range]);
  const near = ranges.filter(({ crossesNulls }) => !crossesNulls);
  return [near, ranges.slice(near.length)].filter(({ length }) => length > 0);
}

/** In a join, a row comparison across two tables can use the index of neither. */
function ofOneTable(left: Term, right: Term): boolean {
  const table = pathOf(left.expression)?.qualifier?.key;
  return table !== undefined && table === pathOf(right.expression)?.qualifier?.key;
}
