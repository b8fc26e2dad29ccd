import { isSubquery, textOf, walk } from '../parse/token.js';
import { columnsIn } from '../syntax/expression.js';
import type { Select } from '../syntax/select.js';
import { isAlias } from '../syntax/select-list.js';

/**
 * Whether the result, before its own LIMIT, has one row for each row that passes WHERE, computed
 * from that row alone. Then one more condition in WHERE changes no other row.
 */
export function isRowByRow(select: Select): boolean {
  const { having, callKinds } = select;
  return (
    !isGathered(select) &&
    having.length === 0 &&
    !callKinds.has('window') &&
    !callKinds.has('set-returning')
  );
}

/** Whether rows are merged or combined, which leaves nothing of the order that they came in. */
export function isGathered({ compound, distinct, groupBy, callKinds }: Select): boolean {
  return compound || distinct || groupBy.length > 0 || callKinds.has('aggregate');
}

/** Whether its text alone says so. A bound LIMIT may be another number next time. */
export function hasOneRowAtMost({ bounds }: Select): boolean {
  return bounds.some(({ name, tokens }) => name === 'limit' && textOf(tokens.slice(1)) === '1');
}

/** Whether the select list can be swapped for another, and the same rows still come. */
export function isListReplaceable(select: Select): boolean {
  return isRowByRow(select) && !select.callKinds.has('unknown') && !usesAliasInFilter(select);
}

/** SQLite lets WHERE and ON use the select list's aliases. */
export function usesAliasInFilter({ items, from, where }: Select): boolean {
  const aliases = items.filter(isAlias).map(({ name }) => name.key);
  return (
    aliases.length > 0 &&
    columnsIn([...from.tokens, ...where]).some(
      ({ name, qualifier }) => !qualifier && aliases.includes(name.key),
    )
  );
}

export function selectsSubquery({ items }: Select): boolean {
  return items.some(({ expression }) => [...walk(expression)].some(([token]) => isSubquery(token)));
}
