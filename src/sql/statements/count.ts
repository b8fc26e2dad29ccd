import { is, textOf } from '../parse/token.js';
import { namesOf } from '../plan/plan.js';
import { leadingTableOf } from '../plan/rewrites/leading.js';
import { isListReplaceable } from '../plan/shape.js';
import type { Query } from '../send/query.js';
import { Sender } from '../send/sender.js';
import { boundsOf, closingOf, type Select, startOf } from '../syntax/select.js';
import { listOf } from '../syntax/select-list.js';
import { subqueryList } from './subquery.js';

/**
 * The number of rows that the query gives, or `limit` if that is less.
 *
 *     select count(*) from t where …                  -- a plain query, or one with a leading table
 *     select count(*) from (the query) as counted     -- any other
 */
export async function count(query: Query, select: Select, limit?: number): Promise<number> {
  const sender = new Sender(query);
  let from = (await leadingRows(query, select)) ?? (await allRows(query, select));
  if (limit !== undefined) from = ` from (select 1${from} limit ${sender.bind(limit)}) as capped`;
  const cells = await sender.ask(['count(*)'], from, select, 'count');
  return Number(cells[0]?.[0]);
}

/** The planner's guess at that number, on an engine that makes one. */
export async function estimate(query: Query, select: Select): Promise<number | undefined> {
  const planner = query.dialect.explain;
  if (!planner.estimate) return undefined;
  const { rows } = await new Sender(query).send({
    prefix: planner.prefix + select.prefix,
    body: startOf(select) + select.tail + closing(select),
  });
  const guess = planner.estimate(planner.line(Object.values(rows[0] ?? {})));
  return Number.isSafeInteger(guess) ? guess : undefined;
}

/** The rows of the leading table that the result has one for, if that spares a join or a group. */
async function leadingRows(query: Query, select: Select): Promise<string | undefined> {
  const { groupBy, distinct, from, where, bounds, callKinds } = select;
  const maySpare =
    groupBy.length > 0 || distinct || from.relations.some(({ join }) => join === 'left');
  // With no groups, an unknown function may be an aggregate.
  const mayBeOneRow = groupBy.length === 0 && callKinds.has('unknown');
  const table =
    maySpare && !mayBeOneRow && bounds.length === 0 && (await leadingTableOf(query, select));
  if (!table) return undefined;
  const rows = ` from ${table.from}${where.length > 0 ? ` where ${textOf(where)}` : ''}`;
  return table.repeats
    ? ` from (select distinct ${table.key.map(textOf).join(', ')}${rows}) as counted`
    : rows;
}

async function allRows(query: Query, select: Select): Promise<string> {
  const isPlain = isListReplaceable(select) && !needsOrder(select);
  if (isPlain && select.bounds.length === 0) return select.tail;
  const list = isPlain ? '1' : await countedList(query, select);
  return ` from (${select.innerHead}${list}${select.tail}${closing(select)}) as counted`;
}

/** A count reads no names, so they only have to be allowed in a subquery. */
async function countedList(query: Query, select: Select): Promise<string> {
  if (query.dialect.names.repeated !== 'refused') return listOf(select.items);
  return (await subqueryList(namesOf(query, select))).list;
}

function closing(select: Select): string {
  return needsOrder(select) ? closingOf(select) : boundsOf(select);
}

/** The order changes no count, unless it makes rows itself or FETCH keeps its ties. */
function needsOrder({ callKinds, bounds }: Select): boolean {
  return callKinds.has('set-returning') || bounds.some(({ tokens }) => is(tokens.at(-1), 'ties'));
}
