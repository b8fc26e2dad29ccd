import type { Names } from '../../plan/names/names.js';
import { spelledOut } from '../../plan/names/result-columns.js';
import { ofGroup } from '../../plan/order/of-group.js';
import { atLeastOne, orderBy, type Term } from '../../plan/order/term.js';
import type { Plan } from '../../plan/plan.js';
import { hasBareColumn } from '../../plan/rewrites/gathering.js';
import { sortColumn } from '../../send/helper-columns.js';
import { ordinalOf, pathOf } from '../../syntax/expression.js';
import { boundsOf } from '../../syntax/select.js';
import type { Part } from '../part.js';
import { nameInside, subqueryList } from '../subquery.js';

/** How to run a query as a subquery that hands out its sort values: `select paged.* from (…) as paged`. */
export interface Wrapper {
  /** The subquery from `select` to the end of its list. */
  readonly innerStart: string;
  /** All of the subquery, for when the seek has to stay outside it. */
  readonly whole: string;
  /** How many columns it adds to the query's own. */
  readonly extraColumns: number;
  around(inner: string): Part;
}

export async function wrapperOf(names: Names, plan: Plan): Promise<Wrapper> {
  const { select, dialect } = names;
  const terms = atLeastOne(plan.terms);
  const { list, restored } = await subqueryList(names);
  const { columns, handedOut, joined } = await sortColumnsOf(names, terms);
  const innerStart = select.innerHead + [list, ...handedOut].join(', ');

  const { operator, limit } = barrierFor(names, plan.terms);
  // MariaDB heeds a union's LIMIT as a barrier only after an order.
  const picksByOrder = select.bounds.length > 0 || select.distinctOn.length > 0;
  const needsOrder = picksByOrder || (select.compound && limit !== '');
  const order = needsOrder ? orderBy(plan.terms.slice(plan.matchTerms), dialect) : '';

  const outer = {
    start: select.outerHead + ['paged.*', ...restored].join(', '),
    condition: '',
    grouping: '',
    terms: terms.map((term, at) => {
      const column = columns[at] as string;
      return { ...term, operand: operator + column, written: column, nullTest: undefined };
    }),
    rangeTerms: 0,
    isIndexed: false,
    isJoin: false,
  };
  return {
    innerStart,
    whole: innerStart + select.tail + order + (boundsOf(select) || limit) + select.lock,
    extraColumns: handedOut.length + restored.length,
    around: (inner) => ({ ...outer, from: ` from (${inner}) as paged${joined}` }),
  };
}

/**
 * An engine may move the seek into the subquery. That is wrong where it would compare by a union's
 * branch's own type, or before a value is rounded, or where it would change which of a group's rows
 * gives a column that is neither grouped nor aggregated.
 */
function barrierFor(names: Names, terms: readonly Term[]): { operator: string; limit: string } {
  const { operator, limit } = names.dialect.planner.fence;
  if (names.select.compound) return operator ? { operator, limit: '' } : { operator, limit };
  const isComputed = terms.some(({ expression }) => !pathOf(expression));
  return { operator: '', limit: isComputed || hasBareColumn(names, terms) ? limit : '' };
}

interface SortColumns {
  /** Each term, as the statement around the subquery reads it. */
  readonly columns: readonly string[];
  /** What the subquery has to select for that, and what has to be joined to it. */
  readonly handedOut: readonly string[];
  readonly joined: string;
}

async function sortColumnsOf(names: Names, terms: readonly Term[]): Promise<SortColumns> {
  if (!names.select.compound) {
    const aliases = terms.map(({ expression }) => names.aliasOf(expression)?.text);
    return {
      columns: aliases.map((alias, at) => `paged.${alias ?? sortColumn(at)}`),
      handedOut: terms.flatMap((term, at) =>
        aliases[at] ? [] : `${ofGroup(names, term)} as ${sortColumn(at)}`,
      ),
      joined: '',
    };
  }

  // A compound query has its sort values among its columns, but some are known only by their place.
  const places = terms.map(({ expression }) => ordinalOf(expression) ?? 0);
  const items = places.some(Boolean) ? await spelledOut(names, 'current') : [];
  const needsLateral = items.length > 0 && names.dialect.names.repeated === 'kept';
  const columns = terms.map(({ operand }, at) => {
    const place = places[at];
    if (!place) return `paged.${operand}`;
    return needsLateral
      ? `places.${sortColumn(place)}`
      : `paged.${nameInside(names, items, place - 1)}`;
  });
  const numbered = Array.from({ length: Math.max(...places) }, (_, at) => sortColumn(at + 1));
  const lateral = ` cross join lateral (select paged.*) as places (${numbered.join(', ')})`;
  return { columns, handedOut: [], joined: needsLateral ? lateral : '' };
}
