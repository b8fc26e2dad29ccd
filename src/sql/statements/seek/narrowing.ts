// MySQL can't sort the ties of an index's order a run at a time. For `order by users.name, posts.id`
// it sorts the whole join. So the page's names are found first, by the index, and only their rows
// are sorted:
//
//     … where <seek> and users.name in (select users.name from … where <seek> order by users.name limit ?)
import type { Position } from '../../../cursor/position.js';
import type { Dialect } from '../../dialects/dialect.js';
import { joinList } from '../../parse/token.js';
import { columnOf } from '../../plan/names/column-of.js';
import type { Names } from '../../plan/names/names.js';
import { byExpression, hasUsualNulls, type Term } from '../../plan/order/term.js';
import type { Plan } from '../../plan/plan.js';
import { relationsIn } from '../../plan/rewrites/joins.js';
import { usesAliasInFilter } from '../../plan/shape.js';
import { allOf, keyIn, type Part, rangeSql } from '../part.js';
import { isNull, type Range } from '../ranges.js';

export async function needsNarrowing(names: Names, { select, terms }: Plan): Promise<boolean> {
  const { dialect } = names;
  const [first] = terms;
  if (!dialect.planner.sortsWhole || !first || select.from.relations.length < 2) return false;
  const isUsual = !first.collation && hasUsualNulls(dialect, first);
  if (!isUsual || select.lock || usesAliasInFilter(select)) return false;

  const sorted = await relationsIn(names, joinList(terms.map(({ expression }) => expression)));
  return sorted.size > 1 && (await columnOf(names, first.expression))?.indexed === 'first';
}

/** `range` as one for the first term's values and one for its NULLs, which IN would not find. */
export function narrowed(
  dialect: Dialect,
  part: Part,
  range: Range,
  from: Position | undefined,
  limit: string,
): Range[] {
  const first = range.terms[0] as Term;
  const { operand, nullsFirst } = first;
  const ofValues = {
    condition: allOf(range.condition, `${operand} is not null`),
    terms: [byExpression(first)],
  };
  const firstValues = rangeSql(dialect, { ...part, start: `select ${operand}` }, ofValues, limit);
  const values = { ...range, condition: allOf(range.condition, keyIn(operand, firstValues)) };
  const nulls = { ...range, condition: allOf(range.condition, isNull(dialect, first)) };

  const [earlier, later] = nullsFirst ? [nulls, values] : [values, nulls];
  if (!first.nullable) return [values];
  const isPastEarlier = from !== undefined && (from[0] === null) !== nullsFirst;
  return isPastEarlier ? [later] : [earlier, { ...later, crossesNulls: true }];
}
