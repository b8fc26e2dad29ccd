// What the indexes may serve. These facts are used for speed alone.
import type { Expression } from '../parse/tree.js';
import { sourceOf, tableColumnOf } from './derived.js';
import type { Scope } from './scope.js';
import type { Term } from './term.js';

/** Whether an index may serve an order. What we can't see into is given the benefit of the doubt. */
export function mayBeIndexed(scope: Scope, [first]: readonly Term[]): boolean {
  if (first?.expression.kind !== 'column') {
    return scope.sources.some(({ table }) =>
      table?.indexes.some(({ columns }) => columns.includes(undefined)),
    );
  }
  const column = tableColumnOf(scope, first.expression);
  const table = sourceOf(scope, first.expression)?.table;
  return !column || !table || table.indexes.some(({ columns }) => columns.includes(column));
}

/** Whether an expression is a table's column that some index starts with. */
export function leadsIndex(scope: Scope, expression: Expression): boolean {
  const column = tableColumnOf(scope, expression);
  const indexes = sourceOf(scope, expression)?.table?.indexes ?? [];
  return column !== undefined && indexes.some(({ columns }) => columns[0] === column);
}
