import type { Tokens } from '../../parse/token.js';
import { pathOf } from '../../syntax/expression.js';
import type { Term } from '../order/term.js';
import type { Column } from './catalog.js';
import type { Names } from './names.js';
import { spelledOut } from './result-columns.js';

/** The column of a table or view that an expression is, if it is one, also through subqueries. */
export async function columnOf(names: Names, expression: Tokens): Promise<Column | undefined> {
  const path = pathOf(expression);
  if (!path) return undefined;
  const table = path.qualifier ?? (await names.tableOf(path.name));
  const relation = names.select.from.relations.find(({ alias }) => alias?.key === table?.key);
  if (!relation) return undefined;
  if (relation.table) {
    return (await names.catalog.table(relation)).columns.find(
      ({ name }) => name.key === path.name.key,
    );
  }

  // A union's columns have types of their own.
  const inner = await names.inner(relation);
  if (!inner || inner.select.compound) return undefined;
  const item = (await spelledOut(inner, 'known')).find(
    ({ name }, at) => (relation.columnNames[at] ?? name)?.key === path.name.key,
  );
  return item && columnOf(inner, item.expression);
}

export function isInteger({ type }: Column): boolean {
  return /^(tiny|small|medium|big)?int(eger)?$/i.test(type);
}

/** Whether a value compares the same way in both columns, and in a union of them. */
export function compareAlike(a: Column, b: Column): boolean {
  const family = ({ type }: Column): string =>
    /^(text|character varying|varchar)/i.test(type) ? 'text' : type.toLowerCase();
  // On MySQL, a union of these is of another type.
  if (family(a) !== family(b) || /^(enum|set|bit|json)$/.test(a.type)) return false;
  return isInteger(a) || (a.collation !== undefined && a.collation === b.collation);
}

/** Whether an index may serve an order. What we can't see into is given the benefit of the doubt. */
export async function isIndexed(names: Names, [first]: readonly Term[]): Promise<boolean> {
  if (first && pathOf(first.expression)) {
    const column = await columnOf(names, first.expression);
    return !column || column.indexed !== undefined;
  }
  for (const relation of names.select.from.relations) {
    if ((await names.catalog.table(relation)).hasExpressionIndex) return true;
  }
  return false;
}
