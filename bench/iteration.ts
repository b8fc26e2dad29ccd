import { median } from '../src/testing/timing.js';
import type { Bench } from './databases.js';
import { PER_PAGE } from './numbered-races.js';

const SHORT_RUNS = 3;

/** The time to go through every page, its ratio to the time on `tenth`, and the heap's growth. */
export async function iteration(Kind, bench: Bench, tenth: Bench) {
  // A forced collection slows the code after it, and the median leaves that run out.
  const before = liveHeap();
  const short: number[] = [];
  while (short.length < SHORT_RUNS) short.push(await timeToIterate(Kind, tenth));

  let growthMb = 0;
  const ms = await timeToIterate(Kind, bench, () => {
    growthMb = (liveHeap() - before) / 2 ** 20;
  });
  return { ms, ratio: ms / median(short), growthMb };
}

/** `atLastPage` runs off the clock, while all that the iteration holds is still alive. */
async function timeToIterate(Kind, { db, rows }: Bench, atLastPage?: () => void) {
  const pages = new Kind(db('pagewise_entries').orderBy('created_at'), { perPage: PER_PAGE });
  let seen = 0;
  let ms = 0;
  const start = performance.now();
  for await (const page of pages) {
    seen += page.length;
    if (page.hasNext) continue;
    ms = performance.now() - start;
    atLastPage?.();
  }
  if (seen !== rows) throw new Error(`${Kind.name} gave ${seen} of ${rows} rows.`);
  return ms;
}

function liveHeap() {
  globalThis.gc();
  return process.memoryUsage().heapUsed;
}
