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
import { identityOf, isStar, outputOf } from '../analyze/output.js';
import { readsOnly } from '../analyze/reads.js';
import { isGrouped, selectsSubquery } from '../analyze/shape.js';
import { Unknown } from '../analyze/unknown.js';
import { sqlOf } from '../parse/nodes.js';
import type { Expression } from '../parse/tree.js';
import { nodesIn } from '../parse/walk.js';
import {
  allRanges,
  type Draft,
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
import { OWN_LIMIT } from './plain.js';
import { type Occasion, Rejection, type Strategy } from './strategy.js';

export interface Deferred {
  readonly table: OrderedTable;
  /** The cheap query, and the columns that it selects. */
  readonly keys: SelectParts;
  readonly key: string;
  /** The user's query. */
  readonly rows: SelectParts;
  /** Whether that does more for each row than to read it, and whether it reads more than the index holds. */
  readonly hasWork: boolean;
  readonly selectsMore: boolean;
}

const TOO_SHALLOW = new Rejection('too few rows are skipped to gain by it');
const NOTHING_TO_DEFER = new Rejection('skipping a row costs no more than skipping its key');

export const deferredJoin: Strategy<Deferred> = {
  name: 'deferred-join',
  serves: ['offset', 'keyset'],
  screen: screenDeferred,

  prove(query, kind) {
    const proof = proveDeferred(query, kind);
    if (proof instanceof Rejection || !proof.table.repeats) return proof;
    return new Rejection('a one-to-many join filters the rows');
  },

  weigh: weighDeferred,
  write: writeDeferred,
  countable: ({ keys }) => keys,
};

export function screenDeferred({
  query: { select, scope },
  request,
  tuning,
}: Occasion): Rejection | undefined {
  if (select.groupBy.length > 0 || select.distinct) return undefined;
  // Selecting a skipped row's sort values is work too.
  const hasWork = request.kind === 'keyset' || scope.sources.length > 1 || selectsSubquery(scope);
  return request.offset < (hasWork ? tuning.deepOffsetWithJoins : tuning.deepOffset)
    ? TOO_SHALLOW
    : undefined;
}

export function proveDeferred(query: CompiledQuery, kind: Request['kind']): Deferred | Rejection {
  const { select, scope } = query;
  // An offset is counted within the query's own bounds, but a keyset condition is not.
  if (kind === 'keyset' && select.bounds) return OWN_LIMIT;
  const table = orderedTableOf(query);
  if (table instanceof Unknown) return new Rejection(table.reason);

  const whole = partsOf(select, orderOf(query).terms);
  const key = table.key.map(sqlOf).join(', ');
  const keys = {
    ...partsOf(select, table.terms),
    start: `select ${key}`,
    from: ` from ${table.from}`,
    condition: table.where && `(${table.where})`,
    grouping: '',
    isIndexed: mayBeIndexed(scope, table.terms),
  };
  // The keys have met a condition on their table alone. Repeating it would only mislead the planner.
  const rows = readsOnly(scope, [select.where], [table.table])
    ? { ...whole, condition: '' }
    : whole;
  const hasWork = isGrouped(scope) || table.dropsJoins || selectsSubquery(scope);
  return { table, keys, key, rows, hasWork, selectsMore: selectsMore(query, table) };
}

function selectsMore({ scope }: CompiledQuery, { key, terms }: OrderedTable): boolean {
  const columnsIn = (expressions: readonly Expression[]): string[] =>
    nodesIn(expressions)
      .filter(({ kind }) => kind === 'column')
      .map((column) => identityOf(scope, column));
  const held = new Set(columnsIn([...key, ...terms.map(({ expression }) => expression)]));
  return outputOf(scope).some(
    (item) => isStar(item) || columnsIn([item.expression]).some((one) => !held.has(one)),
  );
}

export function weighDeferred(
  proof: Deferred,
  { query, request, tuning }: Occasion,
): Rejection | undefined {
  if (proof.hasWork || request.kind === 'keyset') return undefined;
  if (request.offset < tuning.deepOffset) return TOO_SHALLOW;
  const { select, scope, dialect } = query;
  const readsTableInKeyOrder =
    !select.where && scope.sources.length === 1 && proof.table.terms.length === 1;
  const skipsUnread = readsTableInKeyOrder && dialect.planner.skipsRowsUnread;
  return proof.selectsMore && !skipsUnread ? undefined : NOTHING_TO_DEFER;
}

export function writeDeferred(
  { table, keys, key, rows }: Deferred,
  { dialect }: CompiledQuery,
  request: Request,
): Draft | undefined {
  const ranges = rangesInTurn(allRanges(keys, request), request);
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
  return outermost(
    dialect,
    outer,
    wholeRange(outer, request),
    request,
    isOne ? '' : limitOf(request),
  );
}
