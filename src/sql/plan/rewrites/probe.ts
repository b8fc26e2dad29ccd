import { type Tokens, textOf } from '../../parse/token.js';
import { conjuncts, equalitiesIn } from '../../syntax/conditions.js';
import type { Relation } from '../../syntax/from.js';
import { columnOf } from '../names/column-of.js';
import type { Names } from '../names/names.js';
import { belongsTo, readsOnly } from './joins.js';

/** A query's filter, as conditions on one row of its first table. */
export interface Probe {
  /** The parts of WHERE that read that table alone. It may be empty. */
  readonly own: string;
  /** The rest, with the joins: `exists (select 1 from tags where tags.post_id = posts.id and …)`. */
  readonly joins: string;
}

/** Nothing unless each is an inner join that an index leads to, since a probe runs for each row. */
export async function probeFor(
  names: Names,
  table: Relation,
  joins: readonly Relation[],
): Promise<Probe | undefined> {
  const { select, dialect } = names;
  for (const join of joins) if (!(await isReachedByIndex(names, join))) return undefined;

  const own: Tokens[] = [];
  const rest = joins.map(({ on }) => on);
  for (const part of conjuncts(select.where)) {
    ((await readsOnly(names, part, [table])) ? own : rest).push(part);
  }
  const from = joins.map(({ source }) => textOf(source)).join(', ');
  const rows = `select 1 from ${from} where ${conjunction(rest)}`;
  return { own: conjunction(own), joins: dialect.planner.exists(rows) };
}

async function isReachedByIndex(names: Names, join: Relation): Promise<boolean> {
  if (!join.table || join.join !== 'inner') return false;
  for (const { column, expression } of equalitiesIn(join.on)) {
    const isOwn = await belongsTo(names, column, join);
    if (isOwn && (await columnOf(names, expression))?.indexed === 'first') return true;
  }
  return false;
}

function conjunction(conditions: readonly Tokens[]): string {
  return conditions.map((condition) => `(${textOf(condition)})`).join(' and ');
}
