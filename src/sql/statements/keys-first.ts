// Find the page first, then do the work. A cheap query gives the page's keys, and the user's query
// runs for those alone:
//
//     select posts.*, count(comments.id) from posts left join comments on …
//     where posts.id in (select posts.id from posts order by … limit ? offset ?)
//     group by posts.id order by …

import { textOf } from '../parse/token.js';
import type { Plan } from '../plan/plan.js';
import { leadingOf } from '../plan/rewrites/leading.js';
import { isGathered, selectsSubquery } from '../plan/shape.js';
import type { Query } from '../send/query.js';
import { startOf } from '../syntax/select.js';
import { DEFAULT_TUNING } from '../tuning.js';
import { isWorthProbing } from './density.js';
import { allOf, keyIn, type Part, partOf } from './part.js';

export interface KeysFirst {
  /** The cheap query. */
  readonly keys: Part;
  /** The user's query, for the keys that some SQL selects. */
  rowsFor(keys: string): Part;
}

/** Whether the text leaves a chance to gain by it, which is quicker to say and takes no look-up. */
export function mayGain({ select }: Plan, offset: number, tuning = DEFAULT_TUNING): boolean {
  if (select.groupBy.length > 0 || select.distinct) return true;
  if (offset < tuning.deepOffsetWithJoins) return false;
  return offset >= tuning.deepOffset || select.from.relations.length > 1 || selectsSubquery(select);
}

/** The two queries, if the result is provably the same and no join makes them slower. */
export async function keysFirst(
  query: Query,
  plan: Plan,
  backward: boolean,
): Promise<KeysFirst | undefined> {
  const leading = await leadingOf(query, plan);
  if (!leading) return undefined;

  const { select } = plan;
  const { table, terms, isIndexed } = leading;
  const key = table.key.map(textOf).join(', ');
  const whole = partOf(select, startOf(select), plan.terms);
  let keys = {
    ...whole,
    start: `select ${key}`,
    from: ` from ${table.from}`,
    grouping: '',
    terms,
    rangeTerms: terms.length,
    isIndexed,
  };
  if (table.repeats) {
    const { probe, relation } = table;
    if (!probe || !isIndexed) return undefined;
    keys = { ...keys, from: ` from ${textOf(relation.tokens)}`, condition: probe.own };
    if (!(await isWorthProbing(query, plan, keys, key, probe, backward))) return undefined;
    keys = { ...keys, condition: allOf(probe.own, probe.joins) };
  }

  // The keys have met a condition on their table alone, which would only tempt the planner.
  const condition = table.filtersAlone ? '' : whole.condition;
  const hasKey = (sql: string): string =>
    (whole.isJoin && query.dialect.planner.amongFew(key, table.keyTypes, sql)) || keyIn(key, sql);
  return { keys, rowsFor: (sql) => ({ ...whole, condition: allOf(condition, hasKey(sql)) }) };
}

/** Whether a slice at this offset does gain, as far as the tables tell. */
export async function sparesWork(query: Query, plan: Plan, offset: number): Promise<boolean> {
  const { select } = plan;
  const leading = await leadingOf(query, plan);
  if (!leading) return false;
  if (isGathered(select) || leading.table.dropsJoins || selectsSubquery(select)) return true;
  const readsTableInKeyOrder =
    select.where.length === 0 && select.from.relations.length === 1 && leading.isKeyOrder;
  return (
    offset >= (query.tuning ?? DEFAULT_TUNING).deepOffset &&
    leading.selectsMore &&
    !(readsTableInKeyOrder && query.dialect.planner.skipsRowsUnread)
  );
}
