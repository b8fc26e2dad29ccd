import { spansRows } from '../../syntax/calls.js';
import { pathOf, sameExpression } from '../../syntax/expression.js';
import type { Item } from '../../syntax/select-list.js';
import { groupKeys } from '../key.js';
import type { Names } from '../names/names.js';
import { spelledOut } from '../names/result-columns.js';
import type { Term } from '../order/term.js';

/**
 * Whether each term is one that GROUP BY or DISTINCT gathers by. Then a condition on the terms keeps
 * or drops a group whole, and can stand in WHERE.
 */
export async function sortsByWhatItKeeps(names: Names, terms: readonly Term[]): Promise<boolean> {
  const { distinct, distinctOn, groupBy, having, callKinds } = names.select;
  const isGrouped = groupBy.length > 0;
  const isPlainDistinct =
    distinct && distinctOn.length === 0 && having.length === 0 && !callKinds.has('aggregate');
  if (isGrouped ? distinct || hasBareColumn(names, terms) : !isPlainDistinct) return false;
  if (callKinds.has('window') || callKinds.has('set-returning')) return false;

  const kept = isGrouped ? await groupKeys(names) : await spelledOut(names, 'known');
  if ('missing' in kept) return false;
  // MySQL rounds a computed value as it gathers, so there only a column is the same before and after.
  return terms.every(
    ({ expression, collation }) =>
      !collation &&
      (pathOf(expression) || !names.dialect.groups.byColumnsOnly) &&
      kept.some((part) => sameExpression(part.expression, expression)),
  );
}

/** Whether a grouped query may select a column from whichever row of its group the plan reads. */
export function hasBareColumn({ select, dialect }: Names, terms: readonly Term[]): boolean {
  const isBare = ({ expression }: Item): boolean =>
    !terms.some((term) => sameExpression(term.expression, expression)) &&
    !spansRows(expression, dialect.functions);
  return dialect.groups.allowBareColumns && select.groupBy.length > 0 && select.items.some(isBare);
}
