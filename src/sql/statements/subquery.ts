// A subquery does not always name its columns as the same query would alone. A page has to.

import { MARK, readable } from '../parse/markers.js';
import { is, textOf } from '../parse/token.js';
import { unquote } from '../parse/tokenize.js';
import type { Names } from '../plan/names/names.js';
import { columnNames, spelledOut } from '../plan/names/result-columns.js';
import { shadowedColumn } from '../send/helper-columns.js';
import { pathOf } from '../syntax/expression.js';
import { type Item, labelOf, listOf } from '../syntax/select-list.js';

export interface SubqueryList {
  /** The select list, in a form that may stand in the subquery `paged`. */
  readonly list: string;
  /** Columns to select after `paged.*`, which give back the names that had to be given up. */
  readonly restored: readonly string[];
}

export async function subqueryList(names: Names): Promise<SubqueryList> {
  const { repeated: repeatedNames } = names.dialect.names;
  if (repeatedNames === 'refused') return eachNameOnce(names);
  const { items } = names.select;
  if (repeatedNames === 'kept') return { list: listOf(items), restored: [] };

  const texts: string[] = [];
  for (const item of items) texts.push(await namedAsAlone(names, item));
  return { list: texts.join(', '), restored: [] };
}

/** What the subquery calls the column at this index, on an engine that names each column. */
export function nameInside({ dialect }: Names, columns: readonly Item[], at: number): string {
  if (dialect.names.repeated === 'refused' && isShadowed(columns, at)) return shadowedColumn(at);
  const column = columns[at] as Item;
  const earlier = columns.slice(0, at).filter((other) => sameLabel(column, other)).length;
  const number = dialect.names.repeated === 'numbered' && earlier > 0 ? `:${earlier}` : '';
  return dialect.quote(labelOf(column) + number);
}

/** MySQL wants each name once, in any case. The last keeps it, as it wins in a row. */
async function eachNameOnce(names: Names): Promise<SubqueryList> {
  const { items, from } = names.select;
  const isOneTable = items.length === 1 && (from.relations.length === 1 || items[0]?.star?.table);
  const columns = isOneTable ? items : await spelledOut(names, 'current');
  if (!columns.some((_, at) => isShadowed(columns, at)))
    return { list: listOf(items), restored: [] };

  const list = columns.map((item, at) =>
    isShadowed(columns, at) ? `${textOf(item.expression)} as ${shadowedColumn(at)}` : item.text,
  );
  // `Label` and `label` are one name to the database, and two properties of a row.
  const labels = columns.map(labelOf);
  const restored = labels.flatMap((label, at) =>
    isShadowed(columns, at) && labels.lastIndexOf(label) === at && !label.includes(MARK)
      ? `paged.${shadowedColumn(at)} as ${names.dialect.quote(label)}`
      : [],
  );
  return { list: list.join(', '), restored };
}

function isShadowed(columns: readonly Item[], at: number): boolean {
  const column = columns[at] as Item;
  return !column.star && columns.slice(at + 1).some((later) => sameLabel(column, later));
}

/** Bound values are written into a name, and two of them may be equal. */
function sameLabel(a: Item, b: Item): boolean {
  const plain = (item: Item): string => readable(labelOf(item)).toLowerCase();
  return plain(a) === plain(b);
}

/**
 * Alone, SQLite names a column as its table declares it, and any other expression by its text.
 * In a subquery it takes the column's name as written, even from under a COLLATE.
 */
async function namedAsAlone(names: Names, item: Item): Promise<string> {
  const { text, expression, name } = item;
  const as = (label: string): string => `${text} as ${names.dialect.quote(label)}`;
  if (!name) return is(expression.at(-2), 'collate') && !text.includes(MARK) ? as(text) : text;

  const path = pathOf(expression);
  if (path?.name !== name) return text;
  const declared = await declaredName(names, path.qualifier?.key, name.key);
  return declared === undefined || declared === unquote(name.text) ? text : as(declared);
}

async function declaredName(
  names: Names,
  table: string | undefined,
  key: string,
): Promise<string | undefined> {
  const relations = names.select.from.relations.filter(
    ({ alias }) => !table || alias?.key === table,
  );
  for (const relation of relations) {
    const declared = (await columnNames(names, relation, 'known'))?.find(
      (name) => name.key === key,
    );
    if (declared) return unquote(declared.text);
  }
  if (!relations[0]?.table || !names.dialect.names.rowid.includes(key)) return undefined;
  const [first, ...others] = (await names.catalog.table(relations[0])).primaryKey;
  return first?.neverNull && others.length === 0 ? unquote(first.name.text) : 'rowid';
}
