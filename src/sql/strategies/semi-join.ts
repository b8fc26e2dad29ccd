// A deferred join in which one-to-many joins filter the rows. The cheap query reads the table in
// order, and asks of each row only whether those joins have a match.
//
//     select distinct posts.* from posts join tags on tags.post_id = posts.id where tag in (?, ?) order by day
//
//     select distinct posts.* from posts join tags on … where tag in (?, ?) and posts.id in (
//       select posts.id from posts
//       where exists (select 1 from tags where tags.post_id = posts.id and tag in (?, ?))
//       order by day, id limit ?
//     ) order by day, id
import { sourceOf } from '../analyze/derived.js';
import { leadsIndex } from '../analyze/indexes.js';
import { qualifiedSql, readsOnly } from '../analyze/reads.js';
import type { ResolvedJoin, Scope } from '../analyze/scope.js';
import { conjuncts, equalitiesIn, sqlOf } from '../parse/nodes.js';
import type { Expression } from '../parse/tree.js';
import { selectToRead } from '../write/helper-columns.js';
import { type Draft, wholeRange } from '../write/request.js';
import { allOf, isAmong, type SelectParts, selectSql } from '../write/select-parts.js';
import {
  type Deferred,
  proveDeferred,
  screenDeferred,
  weighDeferred,
  writeDeferred,
} from './deferred-join.js';
import { type Occasion, Rejection, SampleNeeded, type Strategy } from './strategy.js';

interface SemiJoin extends Deferred {
  /** The table with its own conditions, and the condition that the joins have a match. */
  readonly candidates: SelectParts;
  readonly hasMatch: string;
}

const TOO_SELECTIVE = new Rejection(
  'few of the first rows have a match, so most would be read in vain',
);

export const semiJoin: Strategy<SemiJoin> = {
  name: 'semi-join',
  serves: ['offset', 'keyset'],
  screen: screenDeferred,

  prove(query, kind) {
    const { scope, select, dialect } = query;
    const proof = proveDeferred(query, kind);
    if (proof instanceof Rejection) return proof;
    const { table, filtering, repeats } = proof.table;
    if (!repeats) return new Rejection('no one-to-many join filters the rows');
    if (!proof.keys.isIndexed) return new Rejection('no index serves the order');
    // The joins are tried for each row.
    if (!filtering.every((join) => isInnerByIndex(scope, join))) {
      return new Rejection(
        'a join that filters the rows is not an inner join that an index leads to',
      );
    }

    const sqlOfAll = (conditions: readonly (Expression | undefined)[]): string =>
      allOf(...conditions.map((one) => (one ? `(${qualifiedSql(scope, one.tokens, [one])})` : '')));
    const own = conjuncts(select.where).filter((part) => readsOnly(scope, [part], [table]));
    const others = conjuncts(select.where).filter((part) => !own.includes(part));
    const joined = filtering.map(({ join }) => sqlOf(join.right)).join(', ');
    const conditions = sqlOfAll([...filtering.map(({ join }) => join.on), ...others]);
    const hasMatch = dialect.planner.exists(`select 1 from ${joined} where ${conditions}`);

    const candidates = {
      ...proof.keys,
      from: ` from ${sqlOf(table.relation)}`,
      condition: sqlOfAll(own),
    };
    const keys = { ...candidates, condition: allOf(candidates.condition, hasMatch) };
    return { ...proof, keys, candidates, hasMatch };
  },

  /** It is fast for a common tag, and slow for a rare one. Planners that ignore LIMIT can't choose. */
  weigh(proof, occasion) {
    const { matches, tuning } = occasion;
    const rejection = weighDeferred(proof, occasion);
    if (rejection) return rejection;
    if (matches === undefined) return new SampleNeeded(sampleOf(proof, occasion));
    return matches < tuning.sample.matches ? TOO_SELECTIVE : undefined;
  },

  write: writeDeferred,
  countable: ({ keys }) => keys,
};

function isInnerByIndex(scope: Scope, { join, right }: ResolvedJoin): boolean {
  if (join.type !== 'inner' || join.right.kind !== 'relation') return false;
  return equalitiesIn(join.on).some(
    ([column]) => sourceOf(scope, column) === right[0] && leadsIndex(scope, column),
  );
}

/** Counts how many of the first rows in the order have a match. */
function sampleOf(
  { candidates, key, hasMatch }: SemiJoin,
  { query, request, tuning }: Occasion,
): Draft {
  const { rows, matches } = tuning.sample;
  const first = selectSql(
    query.dialect,
    candidates,
    wholeRange(candidates, request),
    ` limit ${rows}`,
  );
  const sample = `select 1${candidates.from} where ${isAmong(key, first)} and ${hasMatch} limit ${matches}`;
  return {
    body: `${query.select.outerHead}${selectToRead(['count(*)'])} from (${sample}) as sampled`,
    reads: 1,
  };
}
