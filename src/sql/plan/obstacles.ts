import { readable } from '../parse/markers.js';
import { is, type Tokens, textOf } from '../parse/token.js';
import { columnsIn, pathOf, sameExpression, samePath } from '../syntax/expression.js';
import { definitions } from './names/definitions.js';
import type { Names } from './names/names.js';
import type { Order } from './order/order.js';
import { clockReading, hasRandomSequence, randomCalls } from './unsteady.js';

const SHUFFLE_ADVICE =
  'To shuffle, order by a hash of a fixed seed and the key, such as md5(concat(?, id)).';

export const LOST_ORDER =
  'the order of the subquery, CTE or view that this query reads from is hidden from us. Select the ' +
  'columns that it sorts by, and order the outer query by them.';

/** Why no two pages of this query would fit together, if they would not. */
export function shuffleObstacle({ select, dialect }: Names, { terms }: Order): string | undefined {
  const [inOrder] = randomCalls(definitions(select, terms), dialect.functions);
  const inRows = randomCalls([...select.ctes, ...select.from.tokens], dialect.functions);
  const has = (word: string): boolean => select.from.tokens.some((token) => is(token, word));
  const sample = has('tablesample') && !has('repeatable') ? 'TABLESAMPLE' : undefined;
  // A new UUID in a subquery is most likely only a value, so it counts in the order alone.
  const call = inOrder ?? sample ?? inRows.find((name) => name.startsWith('rand'));
  return (
    call &&
    `Expected an order that is the same each time the query runs; it depends on ${call}, so ` +
      `pages would repeat and lose rows. ${SHUFFLE_ADVICE}`
  );
}

/** Why a page can't be found again from a row's sort values, if it can't. */
export async function seekObstacle(names: Names, order: Order): Promise<string | undefined> {
  const { select } = names;
  if (order.isLost && order.missingKey) return `Cursors need to know the order, and ${LOST_ORDER}`;
  if (order.missingKey) return `Cursors need a unique order, and ${keyAdvice(order.missingKey)}`;
  if (order.untraced) {
    return (
      `Cursors need to know the column behind "order by ${readable(order.untraced)}". ` +
      'Give that column an alias, and order by the alias.'
    );
  }

  const sorted = definitions(select, order.terms);
  const clock = clockReading(sorted, names.dialect.functions);
  if (clock) return clockObstacle(clock);
  if (hasRandomSequence(sorted)) {
    return (
      'Cursors need sort values that belong to their rows; rand() with a seed gives its numbers ' +
      `to whichever rows are read first. ${SHUFFLE_ADVICE}`
    );
  }

  if (!select.distinct || select.distinctOn.length > 0 || select.compound) return undefined;
  for (const { expression } of order.terms) {
    if (await isSelected(names, expression)) continue;
    return (
      `A row of this DISTINCT query has no one value of ${readable(textOf(expression))}, which it is ` +
      'ordered by. Select that too, or group the query and order by its min() or max().'
    );
  }
  return undefined;
}

export function clockObstacle(clock: string): string {
  return (
    `Cursors need sort values that stand still; these depend on ${clock}. ` +
    'Order by the column itself, or bind a fixed time.'
  );
}

export function keyAdvice(missingKey: string): string {
  return (
    `no key of this query is known: ${missingKey}. Pass \`key\` with the columns that make a ` +
    'row unique, or `key: false` if the order is unique as written.'
  );
}

export async function isSelected(names: Names, expression: Tokens): Promise<boolean> {
  const { items } = names.select;
  if (items.some((item) => item.star && !item.star.table)) return true;
  if (items.some((item) => sameExpression(item.expression, expression))) return true;

  const selected = items.flatMap((item) => pathOf(item.expression) ?? []);
  for (const column of columnsIn(expression)) {
    if (selected.some((path) => samePath(path, column))) continue;
    const table = column.qualifier ?? (await names.tableOf(column.name));
    if (!items.some(({ star }) => star && (!table || star.table?.key === table.key))) return false;
  }
  return true;
}
