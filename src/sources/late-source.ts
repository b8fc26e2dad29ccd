import { countOf, explanationOf, type RowSource, unpagedOf } from './source.js';

/** A SQL source that can't be opened until it is first used, since that takes a statement or an ORM's hooks. */
export function lateSource<Row>(
  open: () => Promise<RowSource<Row>>,
): RowSource<Row> & { opened(): Promise<RowSource<Row>> } {
  let source: RowSource<Row> | undefined;
  // A failure is not kept, and neither is an opening under way, which may be in another transaction.
  const opened = async (): Promise<RowSource<Row>> => {
    source ??= await open();
    return source;
  };
  return {
    opened,
    positionsRevealRows: true,
    slice: async (offset, limit, total) => (await opened()).slice(offset, limit, total),
    count: async (limit) => countOf(await opened(), limit),
    estimate: async () => (await opened()).estimate?.(),
    explain: async (page) => explanationOf(await opened(), page),
    unpaged: async (limit) => unpagedOf(await opened(), limit),
    seeker: async () => (await opened()).seeker(),
    shortcut: async () => (await opened()).shortcut?.(),
  };
}
