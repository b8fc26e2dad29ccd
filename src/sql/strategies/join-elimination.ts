// Counts the rows of a key-preserved table, without the groups and the joins that drop none of them.
//
//     select posts.*, count(comments.id) from posts left join comments on … where shown group by posts.id
//
//     select count(*) from posts where shown
import { keyPreservedIn } from '../analyze/key-preserved.js';
import { callKindsOf } from '../analyze/shape.js';
import { Unknown } from '../analyze/unknown.js';
import { sqlOf } from '../parse/nodes.js';
import { countOf } from '../write/request.js';
import { OWN_LIMIT } from './plain.js';
import { Rejection, type Strategy } from './strategy.js';

const NOTHING_TO_SPARE = new Rejection('the query has no groups and no left join');

export const joinElimination: Strategy<string> = {
  name: 'join-elimination',
  serves: ['count'],

  screen({ query: { select, scope } }) {
    const maySpare =
      select.groupBy.length > 0 ||
      select.distinct ||
      scope.joins.some(({ join }) => join.type === 'left');
    return maySpare ? undefined : NOTHING_TO_SPARE;
  },

  prove({ select, scope }) {
    if (select.bounds) return OWN_LIMIT;
    if (select.groupBy.length === 0 && callKindsOf(scope).has('unknown')) {
      return new Rejection('a function that we do not know may be an aggregate');
    }
    const table = keyPreservedIn(scope);
    if (table instanceof Unknown) return new Rejection(table.reason);
    const rows = ` from ${table.from}${table.where && ` where ${table.where}`}`;
    return table.repeats
      ? ` from (select distinct ${table.key.map(sqlOf).join(', ')}${rows}) as counted`
      : rows;
  },

  write: (rows, { select }, request) => countOf(select.outerHead, rows, request),
};
