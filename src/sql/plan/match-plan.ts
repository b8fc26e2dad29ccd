import { BoundedMap, remember } from '../../cache.js';
import { UnsupportedQuery } from '../../errors.js';
import { textOf } from '../parse/token.js';
import { type Query, tokensOf } from '../send/query.js';
import { operand } from '../syntax/expression.js';
import { orderItem } from '../syntax/order-by.js';
import type { Names } from './names/names.js';
import { isSelected } from './obstacles.js';
import { atLeastOne, type Term } from './order/term.js';
import { namesOf, type Plan } from './plan.js';

const kept = new WeakMap<Plan, BoundedMap<string, Plan>>();

/**
 * The plan with these columns in front of its terms. Finding the rows that have given values in them
 * is then a seek like any other, and goes as far into the query.
 */
export async function matchPlanOf(
  query: Query,
  plan: Plan,
  columns: readonly string[],
): Promise<Plan> {
  const ofPlan = remember(kept, plan, () => new BoundedMap<string, Plan>(100));
  const known = ofPlan.get(JSON.stringify(columns));
  if (known) return known;

  const names = namesOf(query, plan.select);
  const matched: Term[] = [];
  for (const column of columns) matched.push(await termFor(names, column));
  const made = {
    ...plan,
    terms: [...matched, ...atLeastOne(plan.terms)],
    matchTerms: matched.length,
  };
  if (names.catalog.lasting) ofPlan.set(JSON.stringify(columns), made);
  return made;
}

async function termFor(names: Names, column: string): Promise<Term> {
  const { select, dialect, catalog } = names;
  const name = tokensOf(catalog.query, column);
  const expression = await names.sortedBy(orderItem(name, false));
  const isMerged = select.distinct && select.distinctOn.length === 0 && !select.compound;
  if (!expression || (isMerged && !(await isSelected(names, expression)))) {
    throw new UnsupportedQuery(
      `pageWith needs a column that has one value in each row of the result, and ${textOf(name)} ` +
        'is none. Name one that the query selects.',
    );
  }
  return {
    expression,
    operand: operand(expression),
    written: textOf(await names.inOrderBy(expression)),
    collation: '',
    descending: false,
    nullsFirst: dialect.nulls.areLowest,
    nullable: true,
  };
}
