import type { Knex } from 'knex';
import type { Dialect } from '../../sql/dialects/dialect.js';
import type { DeclaredKey, Query } from '../../sql/query.js';
import type { Settings } from '../../sql/settings.js';
import type { Fragment } from '../../sql/write/placeholders.js';
import type { RowSource } from '../source.js';
import { sqlSource } from '../sql-source.js';
import { type Builder, blankLike, copyOf, spellOutNulls } from './builder.js';
import { dialectOf } from './dialect.js';
import { portableSource } from './portable-source.js';

export function knexSource<Row>(
  builder: Builder,
  settings: Settings,
  declaredKey?: DeclaredKey,
): RowSource<Row> {
  const copy = copyOf(builder);
  const dialect = dialectOf(copy.client);
  return dialect
    ? sqlSource(queryOf(copy, dialect, declaredKey), settings)
    : portableSource(copy, settings);
}

export function queryOf(builder: Builder, dialect: Dialect, declaredKey?: DeclaredKey): Query {
  const { client } = builder;
  spellOutNulls(builder, 'built');
  const asFirstReleased = builder.toSQL();
  const compiled = spellOutNulls(builder, 'raw') ? builder.toSQL() : asFirstReleased;
  // The name of a prepared statement belongs to one text, and we send several.
  const { name: _, ...options } = compiled.options ?? {};

  // Where Knex numbers the placeholders, it takes any other `?` for one too.
  const written = ({ text }: Fragment): string =>
    (dialect.numbersParameters ? text.map((part) => part.replaceAll('?', '\\?')) : text).join('?');

  return {
    dialect,
    declaredKey,
    sql: client.positionBindings(compiled.sql),
    earlierSql:
      compiled === asFirstReleased ? undefined : client.positionBindings(asFirstReleased.sql),
    values: compiled.bindings,
    pool: builder._connection ?? poolOf(client),
    // Clients for other drivers borrow the name of node-postgres, but not its classes.
    keepsBoundText: typeof client.driver?.Client === 'function',
    identifier: (name) => blankLike(builder).select(name).toSQL().sql.slice('select '.length),

    run({ prefix, body }, inspect) {
      // The query's options and timeout come along in `compiled`. Knex calls `output` on the
      // driver's answer, before `postProcessResponse`.
      const statement = {
        ...compiled,
        __knexQueryUid: `${(compiled as { __knexQueryUid?: string }).__knexQueryUid}-${++sent}`,
        options,
        sql: written(prefix) + written(body),
        bindings: [...prefix.values, ...body.values] as Knex.Value[],
        output(answer: unknown[] | { rows: unknown[] }): unknown[] {
          const rows = Array.isArray(answer) ? answer : answer.rows;
          inspect(rows);
          return rows;
        },
      };
      // V8 takes a function in `runner.toSQL = …` for long-lived, and would keep the page's rows with it.
      return Object.assign(blankLike(builder), { toSQL: () => statement }).then();
    },
  };
}

/** Loggers match a statement's events by its id, so each needs its own. */
let sent = 0;

const pools = new WeakMap<object, object>();

/** A transaction shares only the config with its pool, and `withUserParams` only the pool. */
function poolOf({ config, pool }: Knex.Client): object {
  const known = pools.get(config);
  if (known) return known;
  const identity = (pool && pools.get(pool)) ?? config;
  pools.set(config, identity);
  if (pool) pools.set(pool, identity);
  return identity;
}
