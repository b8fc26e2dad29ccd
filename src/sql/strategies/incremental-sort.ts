// Where an index serves only the first term of an order, other engines sort one run of its ties at a
// time. MySQL sorts all the rows. So there the page's values of that term are found first, by the
// index, and only their rows are sorted.
//
//     select … from posts join users on … order by users.name, posts.id
//
//     select … from posts join users on …
//     where users.name in (select users.name from posts join users on … order by users.name limit ?)
//     order by users.name, posts.id limit ?
import { leadsIndex } from '../analyze/indexes.js';
import { orderOf } from '../analyze/order.js';
import { reads } from '../analyze/reads.js';
import type { Scope } from '../analyze/scope.js';
import { hasUsualNulls, type Term } from '../analyze/term.js';
import { Unknown } from '../analyze/unknown.js';
import type { Dialect } from '../dialects/dialect.js';
import { isNull, type Range } from '../write/ranges.js';
import { allRanges, innerLimitOf, type Request } from '../write/request.js';
import { allOf, isAmong, type SelectParts, selectSql } from '../write/select-parts.js';
import { rangedParts, writeRanges } from './index-ranges.js';
import { whyNotInWhere } from './plain.js';
import { Rejection, type Strategy } from './strategy.js';

const NOT_NEEDED = new Rejection('this engine sorts incrementally by itself');
const NOT_A_WALK = new Rejection('the rows are picked by their values, and are few');

export const incrementalSort: Strategy<SelectParts> = {
  name: 'incremental-sort',
  serves: ['keyset'],

  screen({ query, request }) {
    if (!query.dialect.planner.sortsWhole) return NOT_NEEDED;
    return request.startsAmong ? undefined : NOT_A_WALK;
  },

  prove(query) {
    const { scope, select } = query;
    const terms = orderOf(query).terms.filter(({ isImplied }) => !isImplied);
    const [first] = terms as [Term];
    const rejection = whyNotInWhere(query);
    if (rejection) return rejection;
    if (select.lock) return new Rejection('the query locks its rows');
    if (scope.sources.length < 2) return new Rejection('one index can serve the whole order');

    const sorted = reads(
      scope,
      terms.map(({ expression }) => expression),
    );
    if (!(sorted instanceof Unknown) && sorted.size < 2)
      return new Rejection('one index can serve the whole order');
    return canNarrow(scope, first)
      ? rangedParts(query)
      : new Rejection('no index starts with the first term');
  },

  write(parts, query, request) {
    const ranges = allRanges(parts, request).flatMap((range) =>
      narrowed(query.dialect, parts, range, request),
    );
    return writeRanges(parts, ranges, query, request);
  },
  countable: (parts) => parts,
};

export function canNarrow(scope: Scope, first: Term): boolean {
  return (
    !first.collation && hasUsualNulls(scope.dialect, first) && leadsIndex(scope, first.expression)
  );
}

/** `range` as one for the first term's values, and one for its NULLs, which IN would not find. */
export function narrowed(
  dialect: Dialect,
  parts: SelectParts,
  range: Range,
  request: Request,
): Range[] {
  const first = range.terms[0] as Term;
  const { operand, nullsFirst } = first;
  const ofValues = {
    condition: allOf(range.condition, `${operand} is not null`),
    terms: [{ ...first, written: operand }],
  };
  const narrowedBy = selectSql(
    dialect,
    { ...parts, start: `select ${operand}` },
    ofValues,
    innerLimitOf(request),
  );
  const values = {
    ...range,
    narrowedBy,
    condition: allOf(range.condition, isAmong(operand, narrowedBy)),
  };
  if (!first.nullable) return [values];

  const nulls = { ...range, narrowedBy, condition: allOf(range.condition, isNull(dialect, first)) };
  const [earlier, later] = nullsFirst ? [nulls, values] : [values, nulls];
  const isPastEarlier = request.startsAmong === (nullsFirst ? 'values' : 'nulls');
  return isPastEarlier ? [later] : [earlier, { ...later, crossesNulls: true }];
}
