import { textOf } from '../parse/token.js';
import { indexFor, type OrderedRead, orderedReads } from '../plan/index-advice.js';
import { orderBy } from '../plan/order/term.js';
import { namesOf, type Plan } from '../plan/plan.js';
import { asSent, type Query, type Statement } from '../send/query.js';
import { Sender } from '../send/sender.js';
import { withCarriers } from './seek/carriers.js';
import { seekTargetOf } from './seek/seek-target.js';

/** What a page past the first sends, and whether an index makes that cheap. */
export interface Explanation {
  /** As the driver would get them. */
  readonly statements: readonly { readonly sql: string; readonly values: readonly unknown[] }[];
  /** The engine's plan for each, as text. */
  readonly plan: string;
  /** Whether the engine would read the rows in order from an index, and not sort them. */
  readonly usesIndex: boolean;
  /** The CREATE INDEX that would let it, or `null` if it does already or no index could. */
  readonly suggestedIndex: string | null;
}

/** `read` reads a page of `limit` rows from the query that it is given, which sends none of it. */
export async function explain(
  query: Query,
  plan: Plan,
  limit: number,
  read: (query: Query) => Promise<unknown>,
): Promise<Explanation> {
  const statements = await heldBack(query, read);
  const plans: string[] = [];
  for (const statement of statements) plans.push(await planText(query, statement));

  const reads = await orderedReads(namesOf(query, plan.select), plan);
  const sorting: OrderedRead[] = [];
  for (const one of reads) if (await sorts(query, plan, one, limit)) sorting.push(one);
  return {
    statements: statements.map((statement) => asSent(statement, query.dialect)),
    plan: plans.join('\n\n'),
    usesIndex: reads.length > 0 && sorting.length === 0,
    suggestedIndex: (sorting[0] && (await indexFor(sorting[0]))) ?? null,
  };
}

/** Writes the first statement of the cursor page after `size` rows. It reads their positions to do so. */
export async function secondCursorPage(
  query: Query,
  plan: Plan,
  size: number,
  limit: number,
): Promise<(held: Query) => Promise<unknown>> {
  const target = await seekTargetOf(query, plan, { backward: false });
  const start = { from: undefined, backward: false, limit: size };
  const first = await withCarriers(query, plan, { ...target, lock: '' }, (statements) =>
    statements.rows(start, false),
  );
  const from = first.at(-1)?.position;
  const inclusive = from !== undefined && plan.select.lock === '';
  const seek = { from, backward: false, limit: limit + Number(inclusive) };
  return (held) =>
    withCarriers(held, plan, target, (statements) => statements.firstOf(seek, inclusive));
}

/** The statements that `read` would send for rows or a count. Its look-ups are really made. */
async function heldBack(
  query: Query,
  read: (query: Query) => Promise<unknown>,
): Promise<Statement[]> {
  const held: Statement[] = [];
  await read({
    ...query,
    async run(statement, inspect) {
      if (statement.purpose === 'look-up') return query.run(statement, inspect);
      held.push(statement);
      return [];
    },
  });
  return held;
}

async function sorts(
  query: Query,
  { select }: Plan,
  { relation, conditions, terms }: OrderedRead,
  limit: number,
): Promise<boolean> {
  const where = conditions.map((condition) => `(${textOf(condition)})`).join(' and ');
  const rows = `select 1 from ${textOf(relation.source)}${where && ` where ${where}`}`;
  const body = `${rows}${orderBy(terms, query.dialect)} limit ${limit}`;
  const [statement] = await heldBack(query, (held) =>
    new Sender(held).send({ prefix: select.prefix, body }),
  );
  return query.dialect.explain.sort.test(await planText(query, statement as Statement));
}

async function planText({ dialect, run }: Query, { prefix, body }: Statement): Promise<string> {
  const [start, ...rest] = prefix.text;
  const explaining = { ...prefix, text: [dialect.explain.prefix + start, ...rest] };
  let lines: string[] = [];
  await run({ prefix: explaining, body, purpose: 'look-up' }, (rows) => {
    lines = rows.map((row) => dialect.explain.line(Object.values(row as object)));
  });
  return lines.join('\n');
}
