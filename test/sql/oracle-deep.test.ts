import { expect, test } from 'vitest';
import { testAwkwardQueries } from '../support/awkward-queries.js';
import { onEngines } from '../support/databases.js';
import { FORCED } from '../support/tuning.js';

onEngines((database) => {
  const strategies = testAwkwardQueries(database, [1, 2, 5], { tuning: FORCED });

  test('those walks reached the rewrites', () => {
    const rewrites = [
      'deferred-join',
      'join-elimination',
      'group-pushdown',
      'union-pushdown',
      'index-ranges',
    ];
    expect([...strategies]).toEqual(expect.arrayContaining(rewrites));
  });
});
