import { UnsupportedQuery } from '../../../errors.js';
import { is, isParenthesized, type Tokens } from '../../parse/token.js';
import { conjuncts } from '../../syntax/conditions.js';
import { isConstant } from '../../syntax/expression.js';
import type { Relation } from '../../syntax/from.js';
import { type OrderItem, orderItem, readOrderBy } from '../../syntax/order-by.js';
import { readSelect } from '../../syntax/select.js';
import { BlindCatalog } from '../names/catalog.js';
import { Names } from '../names/names.js';
import { columnNames, readOutside } from '../names/result-columns.js';
import { hasOneRowAtMost, isGathered } from '../shape.js';

/** Terms over the query's own tables; `unreadable` if there is an order that we can't write so. */
export type InheritedOrder = readonly OrderItem[] | 'unreadable';

/**
 * The order in which a query with no ORDER BY gets its rows: that of the subquery, CTE or view that
 * it reads from, or the relevance of a search.
 */
export async function inheritedOrder(names: Names): Promise<InheritedOrder> {
  const { select, dialect } = names;
  const [relation] = select.from.relations;
  if (!relation || relation.optional || relation.query?.isRecursive || isGathered(select))
    return [];

  const search = dialect.sortsByRelevance ? searchIn(select.where) : undefined;
  if (search) return [orderItem(search, true)];

  try {
    return relation.table
      ? await orderOfView(names, relation, relation.table)
      : await orderInside(names, relation, await names.inner(relation));
  } catch (error) {
    if (error instanceof UnsupportedQuery) return 'unreadable';
    throw error;
  }
}

async function orderInside(
  names: Names,
  relation: Relation,
  inner: Names | undefined,
): Promise<InheritedOrder> {
  if (!inner || hasOneRowAtMost(inner.select)) return [];
  const own = readOrderBy(inner.select.orderBy);
  const items = own.length > 0 ? own : await inheritedOrder(inner);
  if (items === 'unreadable') return items;

  const outside: OrderItem[] = [];
  for (const item of items) {
    const traced = own.length > 0 ? await inner.sortedBy(item) : item.expression;
    if (traced && isConstant(traced) && !inner.select.compound) continue;
    const expression = traced && (await readOutside(names, relation, inner, traced));
    if (!expression) return 'unreadable';
    outside.push({ ...item, expression });
  }
  return outside;
}

async function orderOfView(
  names: Names,
  relation: Relation,
  name: Tokens,
): Promise<InheritedOrder> {
  const { dialect, catalog } = names;
  if ((await catalog.table(relation)).primaryKey.length > 0) return [];
  const definition = await catalog.definition(name);
  if (typeof definition === 'string') return [];
  if (definition.view === '') return 'unreadable';
  if (!/\border\s+by\b/i.test(definition.view)) return [];

  // SQLite gives the whole CREATE VIEW.
  const { tokens } = dialect.grammar.tokenize(definition.view);
  const start = is(tokens[0], 'create') ? tokens.findIndex((token) => is(token, 'as')) + 1 : 0;
  const select = readSelect(tokens.slice(start), dialect);
  const inner = new Names(select, new BlindCatalog(catalog.query));
  const hasStar = select.items.some(({ star }) => star);
  const renamesColumns = isParenthesized(tokens[start - 2]);
  if (hasStar && renamesColumns) return 'unreadable';
  const columns = hasStar ? [] : await columnNames(names, relation, 'known');
  return orderInside(names, { ...relation, columnNames: columns ?? [] }, inner);
}

/** The `match (…) against (…)` that every row of a condition has to meet. */
function searchIn(condition: Tokens): Tokens | undefined {
  const search = conjuncts(condition).find(
    (part) =>
      is(part[0], 'match') &&
      is(part[2], 'against') &&
      !part.some((token) => is(token, 'or', 'xor')),
  );
  return search?.slice(0, 4);
}
