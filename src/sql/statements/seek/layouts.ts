// Where a seek's condition goes. It goes as far in as it can, so that the least is computed.
import type { Dialect } from '../../dialects/dialect.js';
import { directed, type Term } from '../../plan/order/term.js';
import { selectToRead } from '../../send/helper-columns.js';
import type { Draft } from '../../send/sender.js';
import type { KeysFirst } from '../keys-first.js';
import { combined, type Part, rangeSql } from '../part.js';
import type { Range } from '../ranges.js';
import type { Wrapper } from './wrapper.js';

/** What one statement is to read. Each part of a query names the terms in its own way. */
export interface Wanted {
  ranges(part: Part): Range[];
  helpers(terms: readonly Term[]): readonly string[];
  readonly backward: boolean;
  /** The LIMIT clause with its OFFSET, and the one for a select that has to hand on the skipped rows too. */
  readonly limit: string;
  readonly innerLimit: string;
  readonly lock: string;
}

export type Written = Pick<Draft, 'body' | 'reads' | 'extraColumns'>;

/** Writes the statement, unless no range is wanted. */
export type Layout = (dialect: Dialect, wanted: Wanted) => Written | undefined;

/**
 *     select …, <captures> from t where (the query's condition) and <seek> order by … limit ?
 *
 * `several` takes over when there is more than one range.
 */
export function direct(part: Part, several?: Layout, extraColumns?: number): Layout {
  return (dialect, wanted) => {
    const ranges = wanted.ranges(part);
    if (several && ranges.length > 1) return several(dialect, { ...wanted, ranges: () => ranges });
    const [range] = ranges;
    return range && outermost(dialect, part, range, wanted, extraColumns);
  };
}

/**
 * For the ranges of one order, the groups of a query, and the branches of a union:
 *
 *     select paged.*, <captures> from (
 *       (select … where … and <range> order by … limit ?) union all (…)
 *     ) as paged order by … limit ?
 */
export function inside(wrapper: Wrapper, parts: readonly Part[], operator?: string): Layout {
  return (dialect, wanted) => {
    const selects = parts.flatMap((part) =>
      wanted.ranges(part).map((range) => rangeSql(dialect, part, range, wanted.innerLimit)),
    );
    if (selects.length === 0) return undefined;
    const outer = wrapper.around(combined(dialect, selects, operator));
    const range = { condition: '', terms: directed(outer.terms, wanted.backward) };
    return outermost(dialect, outer, range, wanted, wrapper.extraColumns);
  };
}

/**
 * The ranges of one order, where they need no sorting and the later ones may go unread:
 *
 *     select * from (select …, <captures> … <range> … limit ?) union all select * from (…) limit ?
 */
export function inTurn(part: Part): Layout {
  return (dialect, wanted) => {
    const inner = { ...wanted, limit: wanted.innerLimit };
    const selects = wanted.ranges(part).map((range) => outermost(dialect, part, range, inner, 0));
    const bodies = selects.map(({ body }) => body);
    return selects[0] && { ...selects[0], body: combined(dialect, bodies) + wanted.limit };
  };
}

/**
 *     select …, <captures> from … where id in (select id from t where <seek> order by … limit ?)
 *     group by … order by … limit ?
 */
export function byKeys({ keys, rowsFor }: KeysFirst): Layout {
  return (dialect, wanted) => {
    const ranges = wanted.ranges(keys);
    if (ranges.length === 0) return undefined;
    // One range can skip by itself. Several give more keys than the page has, and are cut outside.
    const { limit, innerLimit } = wanted;
    const [ofKeys, ofRows] = ranges.length === 1 ? [limit, innerLimit] : [innerLimit, limit];
    const selects = ranges.map((range) => rangeSql(dialect, keys, range, ofKeys));
    const stop = dialect.planner.readsBranchesInTurn && ranges.length > 1 ? innerLimit : '';
    const rows = rowsFor(combined(dialect, selects) + stop);
    const range = { condition: '', terms: directed(rows.terms, wanted.backward) };
    return outermost(dialect, rows, range, { ...wanted, limit: ofRows });
  };
}

function outermost(
  dialect: Dialect,
  part: Part,
  range: Range,
  wanted: Wanted,
  extraColumns?: number,
): Written {
  const helpers = wanted.helpers(part.terms);
  const start = `${part.start}, ${selectToRead(helpers)}`;
  const body = rangeSql(dialect, { ...part, start }, range, wanted.limit + wanted.lock);
  return { body, reads: helpers.length, extraColumns };
}
