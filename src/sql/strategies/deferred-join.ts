// Find the page first, then do the work. A cheap query gives the page's keys, and the user's query
// runs for those alone.
//
//     select posts.*, count(comments.id) from posts left join comments on … group by posts.id order by day
//
//     select posts.*, count(comments.id) from posts left join comments on …
//     where posts.id in (select posts.id from posts order by day, id limit ? offset ?)
//     group by posts.id order by day, id
import type { CompiledQuery } from '../analyze/compiled-query.js';
import { mayBeIndexed } from '../analyze/indexes.js';
import { type OrderedTable, orderedTableOf } from '../analyze/key-preserved.js';
import { orderOf } from '../analyze/order.js';
import { readsOnly } from '../analyze/reads.js';
import type { Term } from '../analyze/term.js';
import { Unknown } from '../analyze/unknown.js';
import { sqlOf } from '../parse/nodes.js';
import type { Range } from '../write/ranges.js';
import {
  allRanges,
  type Draft,
  finderOf,
  innerLimitOf,
  limitOf,
  outermost,
  type Request,
  rangesInTurn,
  wholeRange,
} from '../write/request.js';
import {
  allOf,
  isAmong,
  partsOf,
  type SelectParts,
  selectSql,
  unionOf,
} from '../write/select-parts.js';
import { overTableAlone } from '../write/table-alone.js';
import { screenDeferred, weighDeferred } from './deferred-cost.js';
import { canNarrow, narrowed } from './incremental-sort.js';
import { OWN_LIMIT } from './plain.js';
import { Rejection, type Strategy } from './strategy.js';

export interface Deferred {
  readonly table: OrderedTable;
  /** The cheap query, and the columns that it selects. */
  readonly keys: SelectParts;
  readonly key: string;
  /** The user's query, or its select list over the table alone if that needs no more. */
  readonly rows: SelectParts;
  readonly needsOnlyTable: boolean;
  /** Whether the cheap query has to be spared from computing a sort term for every row. */
  readonly narrows: boolean;
}

export const deferredJoin: Strategy<Deferred> = {
  name: 'deferred-join',
  serves: ['offset', 'keyset'],
  screen: screenDeferred,

  prove(query, kind) {
    const proof = proveDeferred(query, kind);
    if (proof instanceof Rejection || !proof.table.repeats) return proof;
    return new Rejection('a one-to-many join filters the rows');
  },

  weigh: ({ table }, occasion) => weighDeferred(table, occasion),
  write: writeDeferred,
  countable: ({ keys }) => keys,
};

export function proveDeferred(query: CompiledQuery, kind: Request['kind']): Deferred | Rejection {
  const { select, scope, dialect } = query;
  // An offset is counted within the query's own bounds, but a keyset condition is not.
  if (kind === 'keyset' && select.bounds) return OWN_LIMIT;
  const table = orderedTableOf(query);
  if (table instanceof Unknown) return new Rejection(table.reason);

  const key = table.key.map(sqlOf).join(', ');
  const keys = {
    ...partsOf(select, table.terms),
    start: `select ${key}`,
    from: ` from ${table.from}`,
    condition: table.where && `(${table.where})`,
    grouping: '',
    isIndexed: mayBeIndexed(scope, table.terms),
  };
  const computes = table.terms.some(({ expression }) => expression.kind !== 'column');
  const narrows =
    dialect.planner.sortsWhole && computes && canNarrow(scope, table.terms[0] as Term);
  const alone = overTableAlone(query, table);
  if (alone) return { table, keys, key, narrows, rows: alone, needsOnlyTable: true };

  const whole = partsOf(select, orderOf(query).terms);
  // The keys have met a condition on their table alone. Repeating it would only mislead the planner.
  const rows = readsOnly(scope, [select.where], [table.table])
    ? { ...whole, condition: '' }
    : whole;
  return { table, keys, key, narrows, rows, needsOnlyTable: false };
}

/** The ranges of the cheap query that the request's turn reads. */
export function keyRanges(
  { keys, narrows }: Deferred,
  { dialect }: CompiledQuery,
  request: Request,
): Range[] {
  const all = allRanges(keys, request);
  const isWalk = request.kind === 'offset' || request.startsAmong;
  return rangesInTurn(
    narrows && isWalk ? all.flatMap((range) => narrowed(dialect, keys, range, request)) : all,
    request,
  );
}

export function writeDeferred(
  proof: Deferred,
  query: CompiledQuery,
  request: Request,
): Draft | undefined {
  const { table, keys, key, rows } = proof;
  const { dialect } = query;
  const ranges = keyRanges(proof, query, request);
  if (ranges.length === 0) return undefined;

  // One range can skip by itself. Several give more keys than the page has, and are cut outside.
  const isOne = ranges.length === 1;
  const selects = ranges.map((range) =>
    selectSql(dialect, keys, range, isOne ? limitOf(request) : innerLimitOf(request)),
  );
  const stop = !isOne && dialect.planner.readsBranchesInTurn ? innerLimitOf(request) : '';
  const found = unionOf(dialect, selects) + stop;

  const types = table.keyColumns.map(({ type }) => type);
  const hasKey =
    (rows.isJoin && dialect.planner.amongFew(key, types, found)) || isAmong(key, found);
  const outer = { ...rows, condition: allOf(rows.condition, hasKey) };
  const closing = isOne ? '' : limitOf(request);
  const { body, reads = 0 } = outermost(
    dialect,
    outer,
    wholeRange(outer, request),
    request,
    closing,
  );
  return { body, reads, finders: () => [finderOf(dialect, keys, ranges, request)] };
}
