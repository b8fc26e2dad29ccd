// What the indexes may serve. These facts are used for speed alone.
import type { Expression } from '../parse/tree.js';
import { tableColumnOf } from './derived.js';
import type { Scope } from './scope.js';
import type { Term } from './term.js';

/** Whether an index may serve an order. What we can't see into is given the benefit of the doubt. */
export function mayBeIndexed(scope: Scope, [first]: readonly Term[]): boolean {
  if (first?.expression.kind !== 'column') {
    return scope.sources.some(({ table }) =>
      table?.indexes.some(({ columns }) => columns.includes(undefined)),
    );
  }
  return tableColumnOf(scope, first.expression)?.indexPositions.length !== 0;
}

/** Whether an expression is a table's column that some index starts with. */
export function leadsIndex(scope: Scope, expression: Expression): boolean {
  return tableColumnOf(scope, expression)?.indexPositions.includes(1) ?? false;
}
