import type { Knex } from 'knex';

/** The most rows that any step of a statement goes through, by the engine's own count. */
export const rowsRead = {
  async postgres(db: Knex, { sql, bindings }) {
    const touched = (node) =>
      Math.max(
        (node['Actual Rows'] + (node['Rows Removed by Filter'] ?? 0)) * node['Actual Loops'],
        ...(node.Plans ?? []).map(touched),
      );
    const [{ Plan }] = await explained(db, 'analyze, format json', { sql, bindings });
    return touched(Plan);
  },

  mysql: (db: Knex, { sql, bindings }) =>
    db.transaction(async (trx) => {
      const counted = async () => {
        const [rows] = await trx.raw("show session status like 'Handler_read%'");
        return rows.reduce((sum, { Value }) => sum + Number(Value), 0);
      };
      const before = await counted();
      await trx.raw(sql, bindings);
      return (await counted()) - before;
    }),
};

/** The buffers that a statement touches on PostgreSQL, or the rows that it reads on MySQL. SQLite counts neither. */
export async function workOf({ db, engine }, statement): Promise<number> {
  if (engine !== 'postgres') return rowsRead[engine](db, statement);
  const [{ Plan }] = await explained(db, 'analyze, buffers, timing off, format json', statement);
  return Plan['Shared Hit Blocks'] + Plan['Shared Read Blocks'];
}

/** PostgreSQL's plan for a statement as it was sent. `options` ask for JSON. */
export async function explained(db: Knex, options: string, { sql, bindings }) {
  const named = Object.fromEntries(bindings.map((value, at) => [at + 1, value]));
  const { rows } = await db.raw(`explain (${options}) ${sql.replace(/\$(\d+)/g, ':$1')}`, named);
  return rows[0]['QUERY PLAN'];
}

/** SQLite counts nothing, so these are the steps of its plan that read a table. */
export async function tableSteps(db: Knex, { sql, bindings }): Promise<string[]> {
  const steps = (await db.raw(`explain query plan ${sql}`, bindings)).map(({ detail }) => detail);
  return steps.filter((step) => /^(SCAN|SEARCH) (?!\(|paged|pagewise_keys)/.test(step));
}
