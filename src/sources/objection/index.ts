import { isRecord } from '../../check-options.js';
import { describe, PaginationError, UnsupportedQuery } from '../../errors.js';
import type { Settings } from '../../sql/settings.js';
import { arraySource } from '../array/indexed-source.js';
import { intercepted } from '../intercept.js';
import { copyOf } from '../knex/builder.js';
import { dialectOf } from '../knex/dialect.js';
import { knexSource, queryOf } from '../knex/knex-source.js';
import { lateSource } from '../late-source.js';
import { lineUp } from '../line-up.js';
import { type Fold, type Handle, parentsSource } from '../parents-source.js';
import { type AdaptedSource, DROPPED, OPEN, type RowSource } from '../source.js';
import { type Execution, type ObjectionQuery, suspend } from './execution.js';

/** A source for an Objection find query. Its items are model instances. */
export function fromObjection<Row>(query: {
  execute(): Promise<readonly Row[]>;
  isFind(): boolean;
}): AdaptedSource<Row> {
  if (!isRecord(query) || typeof query.isFind !== 'function') {
    throw new UnsupportedQuery(
      `Expected an Objection query, before it is awaited; got ${describe(query)}.`,
    );
  }
  const copy = (query as unknown as ObjectionQuery).clone();
  if (!copy.isFind() || copy.has(/^(first|range)$/)) {
    throw new UnsupportedQuery(
      'Expected an Objection query that finds a list of models. Leave out writes, first(), ' +
        'findOne(), findById(), page() and range().',
    );
  }
  return { [OPEN]: (settings) => objectionSource(copy, settings) };
}

/** Objection builds the SQL and finishes the rows. In between, it is paged as any Knex query is. */
function objectionSource<Row>(query: ObjectionQuery, settings: Settings): RowSource<Row> {
  let isCancelled = false;
  // The run that gave the SQL finishes the first rows, so that one page runs each hook once.
  let waiting: Execution | undefined;

  const late = lateSource(async () => {
    const run = await suspend(query);
    if ('result' in run) {
      isCancelled = true;
      return arraySource(listIn(run.result) as Row[]);
    }
    const source = pagedRows(query, run, settings, finish, (loading) => handled(loading, []));
    waiting = run;
    return source;
  });

  function takeRun(): Promise<Execution | { result: unknown }> {
    const run = waiting ? Promise.resolve(waiting) : suspend(query);
    waiting = undefined;
    return run;
  }

  const finish: Fold<Row> = async (rows, count) => {
    const run = await takeRun();
    if ('result' in run) return Array(count).fill(DROPPED);
    const { models, result } = await run.resume(rows);
    return lineUp(count, models, listIn(result)) as Row[];
  };

  /** Has Objection wrap a database's error and call `onError`. An empty list from that gives `none`. */
  async function handled<Found>(reading: Found | Promise<Found>, none?: Found): Promise<Found> {
    try {
      return await reading;
    } catch (error) {
      if (error instanceof PaginationError || settings.signal?.aborted) throw error;
      const run = await takeRun();
      const result = 'result' in run ? undefined : await run.fail(error);
      // Any other answer stands for the whole list, and not for a page of it.
      if (none !== undefined && Array.isArray(result) && result.length === 0) return none;
      throw error;
    }
  }

  // An error in opening has been through `onError` already.
  const source = intercepted(late, async (call, none) => {
    await late.opened();
    return handled(call(), none);
  });
  return {
    ...source,
    async hydrate(rows) {
      if (isCancelled) return rows;
      return (await late.opened()).hydrate?.(rows) ?? finish(rows, rows.length);
    },
  };
}

function pagedRows<Row>(
  query: ObjectionQuery,
  { builder, graph }: Execution,
  settings: Settings,
  fold: Fold<Row>,
  handle: Handle,
): RowSource<Row> {
  const columns = query
    .modelClass()
    .getIdColumnArray()
    .filter((name) => name !== null);
  const id = { table: query.tableName(), columns };
  const dialect = dialectOf(builder.client);
  if (!graph || (!dialect && graph.isToOne)) return knexSource(builder, settings, id);
  if (!dialect) {
    throw new UnsupportedQuery(
      'On this dialect, a page would cut apart the models of withGraphJoined. Use withGraphFetched.',
    );
  }
  const joined = queryOf(copyOf(builder), dialect, id);
  const key = columns.map((name) => joined.identifier(`${graph.parent}.${name}`));
  return parentsSource(joined, settings, { key, declaresToOne: () => graph.isToOne }, fold, handle);
}

function listIn(result: unknown): unknown[] {
  if (Array.isArray(result)) return result;
  throw new UnsupportedQuery(
    `Expected the Objection query to give an array; got ${describe(result)}. Page over a list.`,
  );
}
