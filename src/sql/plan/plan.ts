import { remember, textCache } from '../../cache.js';
import { UnsupportedQuery } from '../../errors.js';
import type { Token } from '../parse/token.js';
import { type Query, tokensOf } from '../send/query.js';
import { readSelect, type Select, startOf } from '../syntax/select.js';
import { Catalog } from './names/catalog.js';
import { definitions } from './names/definitions.js';
import { Names } from './names/names.js';
import { clockObstacle, seekObstacle, shuffleObstacle } from './obstacles.js';
import { type Order, readOrder } from './order/order.js';
import { orderBy } from './order/term.js';
import { needsTieBreak, tieBreak } from './order/tie-break.js';
import { isRowByRow } from './shape.js';
import { presentAmong, timeTexts } from './unsteady.js';

/** The `key` option: column names, none if the order is unique as written, or unset. */
export type KeyNames = readonly string[] | undefined;

/** What is worked out once for a query's text, whatever values are bound to it. */
export interface Plan extends Order {
  readonly select: Select;
  /** The query up to its ORDER BY. */
  readonly unordered: string;
  /** The query with its ties broken, up to its LIMIT. */
  readonly ordered: string;
  /** Whether even that may leave rows tied that differ. */
  readonly leavesTies: boolean;
  /** Whether a seek can be one more condition in the query's own WHERE. */
  readonly seeksDirectly: boolean;
  readonly hasGivenKey: boolean;
  /** How many terms stand in front of the order's own, to be matched by `pageWith`. */
  readonly matchTerms: number;
  readonly shuffleObstacle: string | undefined;
  readonly seekObstacle: string | undefined;
  /** The strings and bound values that the order reads as times. */
  readonly timeTexts: readonly Token[];
}

/** Longer texts are mostly lists of values, which seldom come twice. */
const KEPT_LENGTH = 20_000;

/** It has room for some thousands of ordinary queries, whose plans last as long as they do. */
const selects = textCache<Select>();
const plans = new WeakMap<object, WeakMap<Select, Map<string, Plan>>>();

export function selectOf({ dialect, sql, values }: Query): Select {
  const read = (): Select => {
    const { tokens, parameterCount } = dialect.grammar.tokenize(sql);
    if (parameterCount !== values.length) {
      throw new UnsupportedQuery(
        `Expected a placeholder for each of the query's ${values.length} values; found ` +
          `${parameterCount}. Look for a "?" inside quotes in its raw SQL, and bind that text.`,
      );
    }
    return readSelect(tokens, dialect);
  };
  return sql.length > KEPT_LENGTH ? read() : remember(selects, dialect.name + sql, read);
}

export function namesOf(query: Query, select: Select): Names {
  return new Names(select, new Catalog(query));
}

export async function planOf(
  query: Query,
  written: Select,
  key: KeyNames,
  { inherits } = { inherits: true },
): Promise<Plan> {
  const ofPool = remember(plans, query.pool, () => new WeakMap());
  const ofSelect = remember(ofPool, written, () => new Map<string, Plan>());
  const name =
    key || query.declaredKey || !inherits
      ? JSON.stringify([key ?? query.declaredKey, inherits])
      : '';
  const kept = ofSelect.get(name);
  if (kept) return kept;

  const names = await Names.open(written, new Catalog(query));
  const { select } = names;
  const columns = key?.map((column) => tokensOf(query, column));
  const order = await readOrder(names, columns, inherits);
  const unordered = startOf(select) + select.tail;
  const ties = (await needsTieBreak(names, order)) ? await tieBreak(names) : undefined;
  const sorted = ties?.wraps ? `${select.outerHead}* from (${unordered}) as paged` : unordered;
  const plan: Plan = {
    ...order,
    select,
    unordered,
    ordered: sorted + orderBy(order.terms, query.dialect, ties?.terms),
    leavesTies: order.mayTie && !ties?.isComplete,
    seeksDirectly: isRowByRow(select) && select.bounds.length === 0 && order.terms.length > 0,
    matchTerms: 0,
    hasGivenKey: key !== undefined,
    shuffleObstacle: shuffleObstacle(names, order),
    seekObstacle:
      key?.length === 0 && order.terms.length === 0
        ? 'With `key: false` the query needs a unique order of its own; it has none. Add one.'
        : await seekObstacle(names, order),
    timeTexts: timeTexts(definitions(select, order.terms), query.dialect.functions),
  };
  if (names.catalog.lasting) ofSelect.set(name, plan);
  return plan;
}

/** Why this run of the query, with its values, can't be walked by cursors, if it can't. */
export function cursorObstacle({ dialect, values }: Query, plan: Plan): string | undefined {
  const present = presentAmong(plan.timeTexts, values, dialect.functions);
  return plan.shuffleObstacle ?? plan.seekObstacle ?? (present && clockObstacle(present));
}
