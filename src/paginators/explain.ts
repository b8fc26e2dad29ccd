// To explain a page, a second paginator is asked for it, whose source explains its first read and
// does not make it. So what is explained is what the paginator's own logic asks for.
import type { Seeker } from '../cursor/seeker.js';
import type { CountToSend, Explanation } from '../explanation.js';
import {
  type AdaptedSource,
  countOf,
  explanationOf,
  OPEN,
  type RowSource,
} from '../sources/source.js';

/** Thrown to end the second paginator's work. */
class Explained {
  readonly explanation: Explanation;

  constructor(explanation: Explanation) {
    this.explanation = explanation;
  }
}

interface Counting {
  /** Whether the rows are really counted. If not, the list is taken to be endless. */
  readonly isReal?: boolean;
  /** The count that would follow the read. */
  readonly later?: CountToSend | undefined;
}

export async function explainRead<Row>(
  source: RowSource<Row>,
  read: (standIn: AdaptedSource<Row>) => Promise<unknown>,
  { isReal, later }: Counting = {},
): Promise<Explanation> {
  let count = later;
  const ofSlice = (offset: number, limit: number, total?: number): Promise<Explanation> =>
    explanationOf(source, { by: 'offset', offset, limit, total, count });
  // This throws the error that says why.
  if (!source.explain) return ofSlice(0, 1);

  const explaining = (seeker: Seeker<Row>): Seeker<Row> => ({
    ...seeker,
    earlier: async () => ((await seeker.earlier?.()) ?? []).map(explaining),
    async seek(seek) {
      throw new Explained(await (seeker.explain?.(seek, count) ?? ofSlice(0, seek.limit)));
    },
  });
  const standIn: RowSource<Row> = {
    ...source,
    seeker: async () => explaining(await source.seeker()),
    async slice(offset, limit, total) {
      throw new Explained(await ofSlice(offset, limit, total));
    },
    async count(limit) {
      count = { limit };
      return isReal ? countOf(source, limit) : (limit ?? Number.MAX_SAFE_INTEGER);
    },
  };

  try {
    await read({ [OPEN]: () => standIn });
  } catch (thrown) {
    if (thrown instanceof Explained) return thrown.explanation;
    throw thrown;
  }
  // A list that was counted and found empty reads no rows.
  return ofSlice(0, 1);
}
