/** How long to go on. A round is one call of each contender. */
interface Budget {
  readonly ms: number;
  /** This many rounds are run even if that takes longer, unless `maxMs` runs out. */
  readonly minRounds: number;
  readonly maxMs?: number;
}

/** Each contender's median time in ms, or NaN if it had no turn. They take turns, so that all meet the same noise. */
export async function timeInTurns(
  contenders: readonly (() => Promise<unknown>)[],
  { ms, minRounds, maxMs = Number.POSITIVE_INFINITY }: Budget,
): Promise<number[]> {
  const times = contenders.map((): number[] => []);
  const start = performance.now();
  const elapsed = (): number => performance.now() - start;
  for (let round = 0; (round < minRounds || elapsed() < ms) && elapsed() < maxMs; round++) {
    // Each pays for some of the garbage of the one before, so the order rotates and turns round.
    const order = contenders.map((_, turn) => (round + turn) % contenders.length);
    if (Math.floor(round / contenders.length) % 2) order.reverse();
    for (const at of order) {
      const before = elapsed();
      if (before >= maxMs) break;
      await contenders[at]?.();
      times[at]?.push(elapsed() - before);
    }
  }
  return times.map(median);
}

export function median(values: readonly number[]): number {
  return values.toSorted((a, b) => a - b)[values.length >> 1] ?? Number.NaN;
}
