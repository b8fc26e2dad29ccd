import { findCause } from '../../causes.js';
import { misfitCursor } from '../../cursor/codec.js';
import { UnsupportedQuery } from '../../errors.js';
import { type Bind, marker } from '../parse/markers.js';
import type { Select } from '../syntax/select.js';
import { mergeNumberedNames, selectToRead, takeHelpers } from './helper-columns.js';
import { Placeholders } from './placeholders.js';
import type { Query, Statement } from './query.js';

/** A statement with markers for its values, and what its rows hold besides the query's columns. */
export interface Draft {
  readonly prefix: string;
  readonly body: string;
  /** How many helper columns are there to be read. */
  readonly reads?: number;
  /** Set when the query runs as a subquery: how many columns that adds to its own. */
  readonly extraColumns?: number | undefined;
  readonly hasCursor?: boolean;
  /** Default `rows`. */
  readonly purpose?: Statement['purpose'];
}

/** The CTEs, comments and hints of a query, which hold for a question about it too. */
type Opening = Pick<Select, 'prefix' | 'outerHead'>;

export interface Result {
  readonly rows: unknown[];
  /** For each row, the values of the helper columns. */
  readonly cells: unknown[][];
}

/** Sends statements made of a query's fragments, its values, and the values bound here. */
export class Sender {
  readonly #query: Query;
  readonly #values: unknown[];

  constructor(query: Query) {
    this.#query = query;
    this.#values = [...query.values];
  }

  readonly bind: Bind = (value) => marker(this.#values.push(value) - 1);

  /** For the query's rows. */
  async send(draft: Draft): Promise<Result> {
    const { rows, cells, found } = await this.#run(draft);
    if (Array.isArray(rows) && rows.length === found) return { rows, cells };
    throw new UnsupportedQuery(
      `Expected postProcessResponse to return the ${found} rows that it was given, since they ` +
        'decide where a page ends. Leave rows out in `transform` or `filter`.',
    );
  }

  /** For values of our own: `select <expressions> <rest>`. */
  async ask(
    expressions: readonly string[],
    rest: string,
    around?: Opening,
    purpose: Statement['purpose'] = 'look-up',
  ): Promise<unknown[][]> {
    const { prefix = '', outerHead = 'select ' } = around ?? {};
    const body = outerHead + selectToRead(expressions) + rest;
    return (await this.#run({ prefix, body, reads: expressions.length, purpose })).cells;
  }

  /** `found` is how many rows the database gave, before any mapper. */
  async #run(draft: Draft): Promise<Result & { found: number }> {
    const { prefix, body, reads = 0, extraColumns, hasCursor, purpose = 'rows' } = draft;
    const { dialect, values: own } = this.#query;
    const placeholders = new Placeholders(this.#values, dialect.numbersParameters);
    const statement = {
      purpose,
      prefix: placeholders.place(prefix),
      body: placeholders.place(body),
    };

    let cells: unknown[][] = [];
    let found = 0;
    try {
      const rows = await this.#query.run(statement, (raw) => {
        found = raw.length;
        cells = takeHelpers(raw, reads, extraColumns ?? 0);
        if (extraColumns !== undefined && dialect.names.repeated === 'numbered')
          mergeNumberedNames(raw);
      });
      return { rows, cells, found };
    } catch (error) {
      if (!hasCursor) throw error;
      const sent = {
        sql: placeholders.numberedText(prefix + body),
        isOurs: (number: number) => (placeholders.indexes[number - 1] ?? -1) >= own.length,
      };
      const isMisfit = findCause(error, (cause) => dialect.refusedCursor(cause, sent));
      throw isMisfit ? misfitCursor(error) : error;
    }
  }
}
