import { type OrderedRead, orderedReads } from '../analyze/index-advice.js';
import { sqlOf } from '../parse/nodes.js';
import { asSent, type Query, type Statement } from '../query.js';
import { orderBy } from '../write/select-parts.js';
import { Executor } from './executor.js';
import { runStatement } from './observe.js';
import { withCodecs } from './seek/codecs.js';
import { guardedSeek } from './seek/guard.js';
import type { Sender } from './sender.js';

/** What a page past the first sends, and whether an index makes that cheap. */
export interface Explanation {
  /** As the driver would get them. */
  readonly statements: readonly { readonly sql: string; readonly values: readonly unknown[] }[];
  /** How the page's rows are read, such as `plain` or `deferred-join`. */
  readonly strategy: string;
  /** The strategies that were tried before it, each with the reason that it was not used. */
  readonly rejected: readonly { readonly strategy: string; readonly reason: string }[];
  /** The engine's plan for each statement, as text. */
  readonly plan: string;
  /** Whether the engine would read the rows in order from an index, and not sort them. */
  readonly usesIndex: boolean;
  /** The CREATE INDEX that would let it, or `null` if it does already or no index could. */
  readonly suggestedIndex: string | null;
}

type Task = (sender: Sender) => Promise<unknown>;

/** `read` reads a page of `limit` rows through the sender that it is given, which sends none of it. */
export async function explain(executor: Executor, limit: number, read: Task): Promise<Explanation> {
  const { query } = executor;
  const statements = await heldBack(executor, read);
  const plans: string[] = [];
  for (const statement of statements) plans.push(await planText(executor, statement));

  const reads = await executor.run(({ compiled }) => orderedReads(compiled));
  const sorting: OrderedRead[] = [];
  for (const one of reads) if (await sorts(executor, one, limit)) sorting.push(one);
  const { strategy = 'plain', rejected = [] } = statements.at(-1)?.choice ?? {};
  return {
    statements: statements.map((statement) => asSent(statement, query.dialect)),
    strategy,
    rejected,
    plan: plans.join('\n\n'),
    usesIndex: reads.length > 0 && sorting.length === 0,
    suggestedIndex: sorting[0]?.index ?? null,
  };
}

/** Reads the cursor page after `size` rows. This reads their positions first, and locks nothing. */
export async function secondCursorPage(
  executor: Executor,
  size: number,
  limit: number,
): Promise<Task> {
  const start = { from: undefined, backward: false, limit: size };
  const first = await executor.run((sender) =>
    withCodecs(sender, (reader) => reader.rows(start, false, false)),
  );
  const seek = { from: first.at(-1)?.position, backward: false, limit };
  return (sender) => withCodecs(sender, (reader) => guardedSeek(reader, seek));
}

const PAGE_IS_WRITTEN = new Error('The statement for the rows was held back.');

/** The statements that `read` would send, up to the first one for rows. Its look-ups are really made. */
async function heldBack({ query, settings }: Executor, read: Task): Promise<Statement[]> {
  const held = new Map<string, Statement>();
  const run: Query['run'] = async (statement, inspect) => {
    if (statement.purpose === 'look-up') return runStatement(query, settings, statement, inspect);
    held.set(statement.purpose, statement);
    if (statement.purpose === 'rows') throw PAGE_IS_WRITTEN;
    return [];
  };
  await new Executor({ ...query, run }, { ...settings, onStatement: undefined })
    .run(read)
    .catch((error) => {
      if (error !== PAGE_IS_WRITTEN) throw error;
    });
  return [...held.values()];
}

async function sorts(
  executor: Executor,
  { source, conditions, terms }: OrderedRead,
  limit: number,
): Promise<boolean> {
  const { query } = executor;
  const where = conditions.map((one) => `(${sqlOf(one)})`).join(' and ');
  const rows = `select 1 from ${sqlOf(source.relation)}${where && ` where ${where}`}`;
  const body = `${rows}${orderBy(terms, query.dialect)} limit ${limit}`;
  const [statement] = await heldBack(executor, (sender) =>
    sender.send({ body }, { purpose: 'rows' }),
  );
  return query.dialect.explain.sort.test(await planText(executor, statement as Statement));
}

async function planText(
  { query, settings }: Executor,
  { prefix, body }: Statement,
): Promise<string> {
  const { dialect } = query;
  const [start, ...rest] = prefix.text;
  const explaining = { ...prefix, text: [dialect.explain.prefix + start, ...rest] };
  let lines: string[] = [];
  await runStatement(query, settings, { prefix: explaining, body, purpose: 'look-up' }, (rows) => {
    lines = rows.map((row) => dialect.explain.line(Object.values(row as object)));
  });
  return lines.join('\n');
}
