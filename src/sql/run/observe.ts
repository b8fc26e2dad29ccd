// Every statement passes through here on its way to the driver.
import { asSent, type Query, type Statement } from '../query.js';
import type { Settings, StatementEvent } from '../settings.js';

type Description = Omit<StatementEvent, 'ms' | 'rows' | 'error'>;

export function runStatement(
  query: Query,
  settings: Settings,
  statement: Statement,
  inspect: (rows: unknown[]) => void,
): Promise<unknown[]> {
  if (!settings.onStatement && !settings.signal) return query.run(statement, inspect);
  const describe = (): Description => ({
    purpose: statement.purpose,
    strategy: statement.choice?.strategy ?? null,
    ...asSent(statement, query.dialect, query.literal),
  });
  return observed(settings, describe, () => query.run(statement, inspect, settings.signal));
}

/** Runs a statement unless the call has been aborted, and tells `onStatement` how it went. */
export function observed<Row>(
  { onStatement, signal }: Settings,
  describe: () => Description,
  run: () => Promise<Row[]>,
): Promise<Row[]> {
  if (signal?.aborted) return Promise.reject(signal.reason);
  if (!onStatement) return run();
  const start = performance.now();
  const report = (outcome: Pick<StatementEvent, 'rows' | 'error'>): void => {
    const ms = performance.now() - start;
    onStatement({ ...describe(), ms, ...outcome });
  };
  return run().then(
    (rows) => {
      report({ rows: rows?.length ?? 0 });
      return rows;
    },
    (error: unknown) => {
      report({ rows: 0, error });
      throw error;
    },
  );
}
