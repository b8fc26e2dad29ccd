import type { Seeker } from '../cursor/seeker.js';
import type { RowSource } from './source.js';

/** Makes one call of a source. `none` is the call's answer for an empty list, if it has one. */
type Interceptor = <Result>(call: () => Promise<Result>, none?: Result) => Promise<Result>;

/** The source with each call that may send a statement made through `around`. */
export function intercepted<Row>(source: RowSource<Row>, around: Interceptor): RowSource<Row> {
  const through =
    <Given extends unknown[], Result>(
      method: (...given: Given) => Promise<Result>,
      none?: Result,
    ) =>
    (...given: Given): Promise<Result> =>
      around(() => method(...given), none);

  function ofSeeker(seeker: Seeker<Row>): Seeker<Row> {
    const { seek, matching, countBefore, earlier, explain } = seeker;
    return {
      ...seeker,
      seek: through(seek, []),
      matching: through(matching, []),
      countBefore: through(countBefore),
      ...(earlier && { earlier: async () => (await around(earlier)).map(ofSeeker) }),
      ...(explain && { explain: through(explain) }),
    };
  }

  const { slice, count, estimate, seeker, shortcut, unpaged, explain, hydrate } = source;
  return {
    ...source,
    slice: through(slice, []),
    seeker: async () => ofSeeker(await around(seeker)),
    async shortcut() {
      const found = shortcut && (await around(shortcut));
      return found && ofSeeker(found);
    },
    ...(count && { count: through(count, 0) }),
    ...(estimate && { estimate: through(estimate) }),
    ...(explain && { explain: through(explain) }),
    ...(unpaged && { unpaged: through(unpaged) }),
    ...(hydrate && { hydrate: through(hydrate) }),
  };
}
