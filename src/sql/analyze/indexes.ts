// What the indexes may serve. These facts are used for speed alone.
import type { Expression } from '../parse/tree.js';
import { keysOf } from '../schema/table.js';
import { tableColumnOf } from './derived.js';
import type { Scope } from './scope.js';
import type { Source } from './source.js';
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

/** How many of the first terms some index of their table has side by side. Directions are not known. */
export function indexedTerms({ scope, table }: Source, terms: readonly Term[]): number {
  const wanted = terms.map(({ expression }) => tableColumnOf(scope, expression));
  const [key = []] = table ? keysOf(table, 'primary') : [];
  const ending = scope.dialect.planner.endsIndexes(key) ? key : [];
  const lengths = (table?.indexes ?? []).map(({ columns }) => {
    const entries = [...columns, ...ending];
    const start = entries.indexOf(wanted[0]);
    const end = wanted.findIndex((column, at) => !column || entries[start + at] !== column);
    return end < 0 ? wanted.length : end;
  });
  return Math.max(0, ...lengths);
}
