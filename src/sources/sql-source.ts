import type { Seeker } from '../cursor/seeker.js';
import { UnsupportedQuery } from '../errors.js';
import { firstReleasePlan } from '../sql/plan/first-release.js';
import { keyAdvice, LOST_ORDER } from '../sql/plan/obstacles.js';
import { cursorObstacle, type KeyNames, type Plan, planOf, selectOf } from '../sql/plan/plan.js';
import { leadingOf } from '../sql/plan/rewrites/leading.js';
import type { Query } from '../sql/send/query.js';
import type { Settings } from '../sql/settings.js';
import { count, estimate } from '../sql/statements/count.js';
import { explain, secondCursorPage } from '../sql/statements/explain.js';
import { openSeeker } from '../sql/statements/seek/seek.js';
import { slice } from '../sql/statements/slice.js';
import type { RowSource } from './source.js';
import { warnOfOrder, warnOfTies } from './warn.js';

/** The source behind every builder's adapter. */
export function sqlSource<Row>(given: Query, { key, tuning }: Settings): RowSource<Row> {
  const query = { ...given, tuning };
  const select = selectOf(query);
  let kept: Plan | undefined;
  const planned = async (): Promise<Plan> => {
    kept ??= await planOf(query, select, key);
    if (kept.isLost && !kept.missingKey) warnOfOrder(query.sql, LOST_ORDER);
    return kept;
  };

  async function plannedForSlices(): Promise<Plan> {
    const plan = await planned();
    // With `key: false` the program has vouched for the order.
    if (plan.shuffleObstacle && key?.length !== 0) throw new UnsupportedQuery(plan.shuffleObstacle);
    if (plan.isLost) warnOfOrder(query.sql, LOST_ORDER);
    else if (plan.leavesTies && plan.missingKey) warnOfTies(query.sql, keyAdvice(plan.missingKey));
    return plan;
  }

  async function plannedForSeeks(): Promise<Plan> {
    const plan = await planned();
    const obstacle = cursorObstacle(query, plan);
    if (obstacle) throw new UnsupportedQuery(obstacle);
    return plan;
  }

  return {
    positionsRevealRows: true,
    count: (limit) => count(query, select, limit),
    estimate: () => estimate(query, select),

    async slice(offset, limit, total) {
      return (await slice(query, await plannedForSlices(), { offset, limit }, total)) as Row[];
    },

    async seeker() {
      const plan = await plannedForSeeks();
      return {
        earlier: () => earlierSeeker<Row>(query, plan, key),
        ...openSeeker<Row>(query, plan),
      };
    },

    async explain({ by, offset, limit, count: counted }) {
      if (by === 'cursor') {
        const plan = await plannedForSeeks();
        return explain(query, plan, limit, await secondCursorPage(query, plan, offset, limit));
      }
      const plan = await plannedForSlices();
      return explain(query, plan, limit, async (held) => {
        if (counted) await count(held, select, counted.limit);
        await slice(held, plan, { offset, limit }, undefined);
      });
    },

    async shortcut() {
      const plan = await planned();
      if (cursorObstacle(query, plan)) return undefined;
      const helps =
        plan.seeksDirectly || (plan.select.bounds.length === 0 && (await leadingOf(query, plan)));
      return helps ? openSeeker(query, plan) : undefined;
    },
  };
}

const EARLIER_ORDER =
  'a cursor of an earlier release goes on in the order that it was made for. Start again from the ' +
  'first page, or write the order that you want in the outer query.';

async function earlierSeeker<Row>(
  query: Query,
  plan: Plan,
  key: KeyNames,
): Promise<Seeker<Row> | undefined> {
  const earlier = await firstReleasePlan(query, plan, key);
  if (!earlier || cursorObstacle(query, earlier)) return undefined;
  const seeker = openSeeker<Row>(query, earlier);
  return {
    ...seeker,
    seek(request) {
      warnOfOrder(query.sql, EARLIER_ORDER);
      return seeker.seek(request);
    },
  };
}
