import type { Sorting } from '../dialect.js';
import { FEW_ROWS } from '../standard.js';

/** These steps read all their input before they give a row. */
const BLOCKING = /(?<!Incremental )Sort {2}|(Hash|Mixed)Aggregate|SetOp|WindowAgg|CTE Scan/;
/** The planner's cost of scanning and sorting a table of a few pages. */
const TINY_COST = 25;

export function sorting(rows: readonly (readonly unknown[])[]): Sorting {
  const steps = outerSteps(rows.map(String));
  const blocking = steps.findLast((step) => BLOCKING.test(step));
  if (!blocking) return steps.some((step) => step.includes('Incremental Sort')) ? 'ties' : 'none';

  const source = steps.at(-1) ?? '';
  const [, cost] = /\.\.([\d.]+) /.exec(steps[0] ?? '') ?? [];
  if (source.includes('Seq Scan')) return Number(cost) < TINY_COST ? 'always' : 'all';
  const isFew = (step: string): boolean => Number(/ rows=(\d+)/.exec(step)?.[1]) <= FEW_ROWS;
  return /Index|Bitmap/.test(source) && isFew(source) && isFew(blocking) ? 'none' : 'all';
}

/** The steps from the top of a plan down through each one's first input, without subqueries. */
function outerSteps(lines: readonly string[]): string[] {
  const steps: string[] = [];
  let depth = -1;
  let subqueryDepth = Number.POSITIVE_INFINITY;
  for (const line of lines) {
    const indent = line.search(/\S/);
    if (indent > subqueryDepth) continue;
    subqueryDepth =
      /^\s*(InitPlan|SubPlan|CTE) /.test(line) && !line.includes('(cost=')
        ? indent
        : Number.POSITIVE_INFINITY;
    if (!line.includes('(cost=')) continue;
    if (indent <= depth) break;
    depth = indent;
    steps.push(line);
  }
  return steps;
}
