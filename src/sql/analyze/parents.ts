// An ORM makes one object of all the rows that a join to many gives for a row of the first table.
// So it is those parents that have to be paged and counted, by a query of their own:
//
//     select posts.id from posts left join comments on … where … group by posts.id order by …
import { UnsupportedQuery } from '../../errors.js';
import { readable } from '../parse/markers.js';
import { sqlOf } from '../parse/nodes.js';
import { textOf } from '../parse/token.js';
import type { Expression, OrderItem } from '../parse/tree.js';
import { subqueriesIn } from '../parse/walk.js';
import { determinedBy } from './dependencies.js';
import { readsOnly } from './reads.js';
import type { Scope } from './scope.js';
import { callKindsOf, mayFilterByAlias } from './shape.js';
import { resolveOrderItem } from './sort-names.js';
import type { Source } from './source.js';

/** What an ORM knows of its query, written as in the SQL. */
export interface Family {
  /** The columns that tell parents apart. */
  readonly key: readonly string[];
  /** The aliases that have one row at most for each parent. */
  readonly toOne: readonly string[];
}

export interface Parents {
  readonly text: string;
  readonly toMany: readonly Source[];
}

/** The query for the parents' keys. Nothing if each row is a parent already. */
export function parentsOf(scope: Scope, { key, toOne }: Family): Parents | undefined {
  const { select, sources, dialect } = scope;
  const declared = toOne.map((alias) => dialect.grammar.tokenize(alias).tokens[0]?.key);
  const proved = determinedBy(scope, sources.slice(0, 1));
  const single = sources.filter((one) => proved.has(one) || declared.includes(one.name?.key));
  const toMany = sources.filter((one) => !single.includes(one));
  const groupedBy = select.groupBy.map(({ expression }) => expression);
  if (toMany.length === 0 || (groupedBy.length > 0 && readsOnly(scope, groupedBy, single)))
    return undefined;
  refuseWhatSpansParents(scope, key);

  const order: string[] = [];
  const groups = new Set(key);
  for (const item of select.orderBy) {
    const expression = resolveOrderItem(scope, item);
    if (
      expression &&
      subqueriesIn([expression]).length === 0 &&
      readsOnly(scope, [expression], single)
    ) {
      order.push(termOf(item, expression));
      // The first table's key stands for what is computed from it.
      const isImplied =
        expression.kind !== 'column' && readsOnly(scope, [expression], single.slice(0, 1));
      if (!isImplied) groups.add(sqlOf(expression));
    } else if (order.length === 0) {
      // After a parent's term, it only sorts the children.
      throw ofChildren(readable(sqlOf(item.expression)));
    }
  }

  const list = key.map((column, at) => `${column} as key${at}`).join(', ');
  const rows = `${select.prefix}${select.outerHead}${list}${select.tail}`;
  const sorted = order.length > 0 ? ` order by ${order.join(', ')}` : '';
  return { text: `${rows} group by ${[...groups].join(', ')}${sorted}`, toMany };
}

function termOf({ collation, descending, nullsFirst }: OrderItem, expression: Expression): string {
  const nulls = nullsFirst === undefined ? '' : `nulls ${nullsFirst ? 'first' : 'last'}`;
  return [sqlOf(expression), textOf(collation), descending ? 'desc' : '', nulls]
    .filter(Boolean)
    .join(' ');
}

function refuseWhatSpansParents(scope: Scope, key: readonly string[]): void {
  const { select } = scope;
  const found = Object.entries({
    'an entity with no primary key': key.length === 0,
    'GROUP BY or an aggregate':
      select.groupBy.length > 0 ||
      select.having !== undefined ||
      callKindsOf(scope).has('aggregate'),
    'DISTINCT ON': select.distinctOn.length > 0,
    'a window function': callKindsOf(scope).has('window'),
    'a LIMIT or OFFSET': select.bounds !== undefined,
    'a lock': select.lock !== '',
    "a select list's alias in WHERE or ON": mayFilterByAlias(scope),
  }).find(([, isThere]) => isThere);
  if (!found) return;
  throw new UnsupportedQuery(
    `A join to many can't be paged together with ${found[0]}. Leave that out, or load the ` +
      'relation in `transform`.',
  );
}

export function ofChildren(name: string): UnsupportedQuery {
  return new UnsupportedQuery(
    `${name} belongs to a join to many, so a parent has no one value of it. Use a column of the ` +
      'parent, or a subquery such as (select max(…) …).',
  );
}
