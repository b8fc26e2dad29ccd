import type { Position } from '../../../cursor/position.js';
import type { Entry, Seek } from '../../../cursor/seeker.js';
import type { Binding } from '../../dialects/codec.js';
import { directed, reversed, type Term } from '../../plan/order/term.js';
import type { Plan } from '../../plan/plan.js';
import type { Query } from '../../send/query.js';
import { type Result, Sender } from '../../send/sender.js';
import { allOf, type Part } from '../part.js';
import { anyAfter, type Boundary, type Range } from '../ranges.js';
import type { Layout, Wanted } from './layouts.js';
import { narrowed } from './narrowing.js';
import { inStatements, rangesToSeek } from './seek-ranges.js';
import type { SeekTarget } from './seek-target.js';
import type { SortValues } from './sort-values.js';

/** `inclusive` takes in the rows that equal the seek's start. */
type Reading = Pick<Wanted, 'helpers' | 'lock'> & {
  readonly inclusive: boolean;
  readonly asOneRange?: boolean;
};

type Request = Pick<Wanted, 'ranges' | 'helpers'> & {
  readonly limit: number;
  readonly skip?: number;
  readonly backward?: boolean;
  readonly lock?: string;
};

const NOTHING: Result = { rows: [], cells: [] };

/** Writes and sends the statements of one seek. */
export class SeekStatements<Row> {
  readonly query: Query;
  readonly plan: Plan;
  readonly target: SeekTarget;
  readonly values: SortValues;
  readonly #sender: Sender;
  /** Whether a cursor's values have been written, so that an error may be its fault. */
  #hasCursor = false;

  constructor(query: Query, plan: Plan, target: SeekTarget, values: SortValues) {
    this.query = query;
    this.plan = plan;
    this.target = target;
    this.values = values;
    this.#sender = new Sender(query);
  }

  async rows(seek: Seek, inclusive: boolean): Promise<Entry<Row>[]> {
    return this.entriesIn(await this.read(seek, this.#forRows(inclusive)));
  }

  entriesIn({ rows, cells }: Result = NOTHING): Entry<Row>[] {
    return cells.map((captured, at) => ({
      row: rows[at] as Row,
      position: this.values.position(captured),
    }));
  }

  /** Sends only the first of the statements that `rows` would. */
  async firstOf(seek: Seek, inclusive: boolean): Promise<void> {
    await this.#sendTurn(seek, this.#forRows(inclusive), 0);
  }

  /** Nearly always one statement. The next is sent only if that does not fill the page. */
  async read(seek: Seek, reading: Reading): Promise<Result> {
    let all = (await this.#sendTurn(seek, reading, 0)) ?? NOTHING;
    // The first statement does not tell how many rows it skipped, if it found none.
    if (seek.skip && all.rows.length === 0) {
      return (await this.#sendTurn(seek, { ...reading, asOneRange: true }, 0)) ?? NOTHING;
    }
    for (let turn = 1; all.rows.length < seek.limit; turn++) {
      const rest = { ...seek, skip: 0, limit: seek.limit - all.rows.length };
      const found = await this.#sendTurn(rest, reading, turn);
      if (!found) break;
      all = { rows: all.rows.concat(found.rows), cells: all.cells.concat(found.cells) };
    }
    return all;
  }

  /** For one value of our own. */
  async ask(expression: string): Promise<unknown> {
    return (await this.#sender.ask([expression], '', this.plan.select))[0]?.[0];
  }

  /** Sends nothing if no range is asked for. */
  send(layout: Layout, request: Request): Promise<Result> | undefined {
    const { ranges, helpers, skip = 0, backward = false, lock = '' } = request;
    const { dialect } = this.query;
    const count = (rows: number): string => {
      const bound = this.#sender.bind(rows);
      return dialect.planner.boundLimit(bound);
    };
    const innerLimit = ` limit ${count(request.limit + skip)}`;
    const limit = skip > 0 ? ` limit ${count(request.limit)} offset ${count(skip)}` : innerLimit;
    const written = layout(dialect, { ranges, helpers, backward, lock, limit, innerLimit });
    if (!written) return undefined;
    return this.#sender.send({
      prefix: this.plan.select.prefix,
      hasCursor: this.#hasCursor,
      ...written,
    });
  }

  boundary(terms: readonly Term[], position: Position): Boundary {
    return this.values.boundary(terms, position, this.binding());
  }

  /** For values from outside the query. */
  binding(): Binding {
    this.#hasCursor = true;
    return { bind: this.#sender.bind, keepsText: this.query.keepsBoundText ?? false };
  }

  #forRows(inclusive: boolean): Reading {
    return { inclusive, helpers: (terms) => this.values.captures(terms), lock: this.target.lock };
  }

  #sendTurn(seek: Seek, reading: Reading, turn: number): Promise<Result> | undefined {
    const { inclusive, helpers, lock, asOneRange } = reading;
    const { backward, limit, skip = 0 } = seek;
    const ranges = (part: Part): Range[] => {
      const cut = asOneRange ? { ...part, rangeTerms: 0, needsNarrowing: false } : part;
      return inStatements(this.#ranges(cut, seek, inclusive), lock !== '')[turn] ?? [];
    };
    return this.send(this.target.layout, { ranges, helpers, lock, backward, limit, skip });
  }

  #ranges(part: Part, seek: Seek, inclusive: boolean): Range[] {
    const { from, until, backward, limit, skip = 0 } = seek;
    const { dialect } = this.query;
    const terms = directed(part.terms, backward);
    const ranges = from
      ? rangesToSeek(dialect, part, terms, this.boundary(terms, from), inclusive)
      : [{ condition: '', terms }];
    const stop = until
      ? anyAfter(dialect, reversed(terms), this.boundary(terms, until), seek.includesUntil)
      : '';
    const stopped = ranges.map((range) => ({ ...range, condition: allOf(range.condition, stop) }));
    if (!part.needsNarrowing) return stopped;
    const firstValues = ` limit ${this.#sender.bind(limit + skip)}`;
    return stopped.flatMap((range) => narrowed(dialect, part, range, from, firstValues));
  }
}
