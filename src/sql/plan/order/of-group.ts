import { spansRows } from '../../syntax/calls.js';
import { pathOf } from '../../syntax/expression.js';
import type { Names } from '../names/names.js';
import type { Term } from './term.js';

/**
 * A term's value for a whole group. MySQL does not see that an expression over a grouped expression
 * has only one, and refuses it unless it is aggregated.
 */
export function ofGroup({ select, dialect }: Names, { expression, operand }: Term): string {
  const isGrouped = select.groupBy.length > 0;
  const needsAggregate = isGrouped ? !pathOf(expression) : select.callKinds.has('aggregate');
  const isRefused = dialect.groups.byColumnsOnly && !select.distinct && needsAggregate;
  return isRefused && !spansRows(expression, dialect.functions) ? `min(${operand})` : operand;
}
