import { remember } from '../../../cache.js';
import { MARK } from '../../parse/markers.js';
import { canonical } from '../../syntax/expression.js';
import type { Plan } from '../plan.js';

const templates = new WeakMap<Plan, readonly string[]>();

/**
 * Names an order, so that a cursor of another is refused. It holds the first table and the terms
 * with their bound values, and nothing of the select list or WHERE. Stored cursors depend on it.
 */
export function orderIdentity(plan: Plan, values: readonly unknown[]): string {
  return remember(templates, plan, () => template(plan).split(MARK))
    .map((part, at) => (at % 2 ? valueText(values[Number(part)]) : part))
    .join('');
}

function template({ select, terms }: Plan): string {
  const [first] = select.from.relations;
  const list = terms.map(
    ({ expression, collation, descending, nullsFirst }) =>
      canonical(expression, first?.alias?.key) +
      collation.toLowerCase().replaceAll(/["`]/g, '') +
      (descending ? ' desc' : ' asc') +
      (nullsFirst ? ' nulls first' : ' nulls last'),
  );
  return `${first?.table?.at(-1)?.key ?? ''}: ${list.join(', ')}`;
}

export function valueText(value: unknown): string {
  return JSON.stringify(value, (_, item) => (typeof item === 'bigint' ? String(item) : item));
}
