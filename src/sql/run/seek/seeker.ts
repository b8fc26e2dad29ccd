import type { Entry, Seeker } from '../../../cursor/seeker.js';
import { InvalidCursor, UnsupportedQuery } from '../../../errors.js';
import { orderOf } from '../../analyze/order.js';
import { orderId, valueText } from '../../analyze/order-id.js';
import { whyNoCursors } from '../../analyze/unsupported.js';
import type { Executor } from '../executor.js';
import type { Sender } from '../sender.js';
import { withCodecs } from './codecs.js';
import { countBefore, matchingRows } from './find-row.js';
import { guardedSeek } from './guard.js';
import type { SeekReader } from './seek-reader.js';

/** Finds a query's rows by their sort values. Throws `UnsupportedQuery` if that can't be done. */
export function seekerOf<Row>(executor: Executor, { compiled, query }: Sender): Seeker<Row> {
  const reason = whyNoCursors(compiled, query.values);
  if (reason) throw new UnsupportedQuery(reason);
  // Where rows may tie, or are locked or skipped as they are read, a seek is not a slice.
  const isSlice = !orderOf(compiled).mayTie && !compiled.select.lock;
  const run = <Found>(
    task: (reader: SeekReader<Row>) => Promise<Found>,
    by = executor,
  ): Promise<Found> => by.run((sender) => withCodecs(sender, task));

  return {
    order: orderId(compiled, query.values),
    list: () => (isSlice ? query.sql + valueText(query.values) : undefined),
    seek: (seek) => run((reader) => guardedSeek(reader, seek)),
    countBefore: (position) => run((reader) => countBefore(reader, position)),

    matching(match, limit) {
      const byMatch = executor.with({ match: Object.keys(match) });
      return run((reader) => matchingRows(reader, Object.values(match), limit), byMatch).catch(
        noneIfMisfit<Row>,
      );
    },
  };
}

/** No row has a value that can't be of its column's type. */
function noneIfMisfit<Row>(error: unknown): Entry<Row>[] {
  if (error instanceof InvalidCursor) return [];
  throw error;
}
