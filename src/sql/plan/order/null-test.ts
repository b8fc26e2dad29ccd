import { spansRows } from '../../syntax/calls.js';
import { ordinalOf, pathOf } from '../../syntax/expression.js';
import { labelOf } from '../../syntax/select-list.js';
import type { Names } from '../names/names.js';
import { spelledOut } from '../names/result-columns.js';
import { isGathered } from '../shape.js';
import { ofGroup } from './of-group.js';
import { hasUsualNulls, type Term } from './term.js';

/**
 * MySQL places NULLs by sorting on `x is null` first. After GROUP BY, DISTINCT or UNION it does not
 * take every expression for `x`, so this finds another where one is needed.
 */
export async function nullTestOf(names: Names, term: Term): Promise<string | undefined> {
  const { select, dialect } = names;
  const { expression } = term;
  if (dialect.nulls.hasClause || hasUsualNulls(dialect, term) || pathOf(expression))
    return undefined;

  const place = select.compound && ordinalOf(expression);
  if (place) {
    const column = (await spelledOut(names, 'current'))[place - 1];
    return column && dialect.quote(labelOf(column));
  }

  if (!select.distinct) return isGathered(select) ? ofGroup(names, term) : undefined;
  if (spansRows(expression, dialect.functions)) return undefined;

  const alias = names.aliasOf(expression);
  // A table's column of the same name would win.
  return alias && (await names.grouped([alias])) === expression ? alias.text : undefined;
}
