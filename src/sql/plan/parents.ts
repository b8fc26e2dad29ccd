// An ORM makes one object of all the rows that a join to many gives for a row of the first table.
// So it is those parents that have to be paged and counted, by a query of their own:
//
//     select posts.id from posts left join comments on … where … group by posts.id order by …
import { UnsupportedQuery } from '../../errors.js';
import { readable } from '../parse/markers.js';
import { type Tokens, textOf } from '../parse/token.js';
import { Placeholders, withPlaceholders } from '../send/placeholders.js';
import type { Query } from '../send/query.js';
import { pathOf } from '../syntax/expression.js';
import type { Relation } from '../syntax/from.js';
import { type OrderItem, readOrderBy } from '../syntax/order-by.js';
import type { Select } from '../syntax/select.js';
import { Kept } from './kept.js';
import type { Names } from './names/names.js';
import { joinedToOne, readsOnly } from './rewrites/joins.js';
import { usesAliasInFilter } from './shape.js';

/** What an ORM knows of its query, written as in the SQL. */
export interface Family {
  /** The columns that tell parents apart. */
  readonly key: readonly string[];
  /** The aliases that have one row at most for each parent. */
  readonly toOne: readonly string[];
}

interface Parents {
  readonly text: string;
  readonly toMany: readonly Relation[];
}

const kept = new Kept<Select, Parents | undefined>();

/** The query for the parents' keys. Nothing if each row is a parent already. */
export async function parentsOf(
  query: Query,
  select: Select,
  family: Family,
): Promise<Query | undefined> {
  const parents = await kept.get(query, select, select, (names) => findParents(names, family));
  if (!parents) return undefined;
  const { dialect } = query;
  const placed = new Placeholders(query.values, dialect.numbersParameters).place(parents.text);
  return {
    ...query,
    sql: withPlaceholders(placed, dialect),
    values: placed.values,
    identifier(name) {
      const written = query.identifier(name);
      const table = pathOf(dialect.grammar.tokenize(written).tokens)?.qualifier;
      if (table && parents.toMany.some(({ alias }) => alias?.key === table.key))
        throw ofChildren(name);
      return written;
    },
  };
}

async function findParents(names: Names, { key, toOne }: Family): Promise<Parents | undefined> {
  const { select, dialect } = names;
  const { relations } = select.from;
  const declared = toOne.map((alias) => dialect.grammar.tokenize(alias).tokens[0]?.key);
  const proved = await joinedToOne(names);
  const single = relations.filter(
    (one) => proved.includes(one) || declared.includes(one.alias?.key),
  );
  const toMany = relations.filter((one) => !single.includes(one));
  const isGroupedByParent =
    select.groupBy.length > 0 && (await readsOnly(names, select.groupBy, single));
  if (toMany.length === 0 || isGroupedByParent) return undefined;
  refuseWhatSpansParents(select, key);

  const order: string[] = [];
  const groups = new Set(key);
  for (const item of readOrderBy(select.orderBy)) {
    const expression = await names.sortedBy(item);
    if (expression && (await readsOnly(names, expression, single))) {
      order.push(termOf(item, expression));
      // The first table's key stands for what is computed from it.
      const isImplied =
        !pathOf(expression) && (await readsOnly(names, expression, single.slice(0, 1)));
      if (!isImplied) groups.add(textOf(expression));
    } else if (order.length === 0) {
      // After a parent's term, it only sorts the children.
      throw ofChildren(readable(textOf(item.expression)));
    }
  }

  const list = key.map((column, at) => `${column} as key${at}`).join(', ');
  const rows = `${select.prefix}${select.outerHead}${list}${select.tail}`;
  const sorted = order.length > 0 ? ` order by ${order.join(', ')}` : '';
  return { text: `${rows} group by ${[...groups].join(', ')}${sorted}`, toMany };
}

function termOf({ collation, descending, nullsFirst }: OrderItem, expression: Tokens): string {
  const nulls = nullsFirst === undefined ? '' : `nulls ${nullsFirst ? 'first' : 'last'}`;
  return [textOf(expression), textOf(collation), descending ? 'desc' : '', nulls]
    .filter(Boolean)
    .join(' ');
}

function refuseWhatSpansParents(select: Select, key: readonly string[]): void {
  const found = Object.entries({
    'an entity with no primary key': key.length === 0,
    'GROUP BY or an aggregate':
      select.groupBy.length + select.having.length > 0 || select.callKinds.has('aggregate'),
    'DISTINCT ON': select.distinctOn.length > 0,
    'a window function': select.callKinds.has('window'),
    'a LIMIT or OFFSET': select.bounds.length > 0,
    'a lock': select.lock !== '',
    "a select list's alias in WHERE or ON": usesAliasInFilter(select),
  }).find(([, isThere]) => isThere);
  if (!found) return;
  throw new UnsupportedQuery(
    `A join to many can't be paged together with ${found[0]}. Leave that out, or load the ` +
      'relation in `transform`.',
  );
}

function ofChildren(name: string): UnsupportedQuery {
  return new UnsupportedQuery(
    `${name} belongs to a join to many, so a parent has no one value of it. Use a column of the ` +
      'parent, or a subquery such as (select max(…) …).',
  );
}
