import { is, isSubquery, textOf, walk } from '../../parse/token.js';
import { isConstant, operand, ordinalOf } from '../../syntax/expression.js';
import type { Item } from '../../syntax/select-list.js';
import { columnOf } from '../names/column-of.js';
import type { Names } from '../names/names.js';
import { hasPlace, referenceTo, spelledOut } from '../names/result-columns.js';
import { isUnsteady } from '../unsteady.js';
import type { Order } from './order.js';

/** Sort terms that leave only identical rows tied. Those can trade places unseen. */
export interface TieBreak {
  readonly terms: readonly string[];
  /** Whether they need the query as the subquery `paged`. */
  readonly wraps: boolean;
  /** False if some column is out of their reach. */
  readonly isComplete: boolean;
}

/** MySQL runs out of sort memory on many long texts, so past this many only fingerprints sort. */
const MAX_LOOSE_COLUMNS = 8;

/**
 * A query with no order at all is left in the database's, which users may count on: that of a
 * function, a view, or a union's branches. But the plan of a join, and so its order, changes with
 * the LIMIT.
 */
export async function needsTieBreak({ select, catalog }: Names, order: Order): Promise<boolean> {
  if (!order.mayTie || order.terms.length > 0) return order.mayTie;
  const [first, ...others] = select.from.relations;
  const joins =
    others.length > 0 ||
    [...walk(select.tokens)].some(([token]) => is(token, 'join')) ||
    [...walk(select.where)].some(([token]) => isSubquery(token));
  if (!joins || !first || select.compound || order.isLost) return false;
  if (!first.table) return first.query !== undefined;
  return typeof (await catalog.definition(first.table)) === 'string';
}

/**
 * For numbered pages of a query with no key. A column sorts as itself where its type allows, and by
 * a fingerprint where that is an error, or where two values that differ may be equal:
 *
 *     order by score, 1, 2, payload::text
 */
export async function tieBreak(names: Names): Promise<TieBreak> {
  const { select, dialect } = names;
  const { ties } = dialect;
  const columns = await spelledOut(names, 'current');
  const natural: string[] = [];
  const fingerprints: (string | undefined)[] = [];
  let loose = 0;

  for (const [at, column] of columns.entries()) {
    if (!select.compound && !tellsRowsApart(names, column)) continue;
    // All that DISTINCT selects can be sorted, and nothing else may be.
    const sorts =
      select.distinct && !select.compound
        ? 'exactly'
        : ties.sorts((await columnOf(names, column.expression))?.type);
    const isNatural =
      hasPlace(columns, at) &&
      (sorts === 'exactly' || (sorts === 'loosely' && loose++ < MAX_LOOSE_COLUMNS));
    if (isNatural) natural.push(`${at + 1}${ties.collation ?? ''}`);
    if (!isNatural || sorts !== 'exactly') fingerprints.push(fingerprintOf(names, columns, at));
  }

  const wraps = select.compound && fingerprints.length > 0 && ties.ofRow !== undefined;
  const last = wraps ? [ties.ofRow?.('paged')] : fingerprints;
  const reached = last.filter((term) => term !== undefined);
  return { terms: [...natural, ...reached], wraps, isComplete: reached.length === last.length };
}

function tellsRowsApart({ dialect }: Names, { expression }: Item): boolean {
  return !isConstant(expression) && !isUnsteady(expression, dialect.functions);
}

function fingerprintOf(names: Names, columns: readonly Item[], at: number): string | undefined {
  const { select, dialect } = names;
  const { star, expression } = columns[at] as Item;
  if (select.distinct && !select.compound) return undefined;
  if (star)
    return star.table && !select.compound ? dialect.ties.ofRow?.(star.table.text) : undefined;
  if (!select.compound) return dialect.ties.fingerprint?.(operand(expression));
  const reference = referenceTo(names, columns, at);
  return reference && !ordinalOf(reference)
    ? dialect.ties.fingerprint?.(textOf(reference))
    : undefined;
}
