import { findCause } from '../../../causes.js';
import {
  type Codec,
  type TermSampler,
  type TermSyntax,
  TypeChanged,
} from '../../dialects/codec.js';
import { columnOf } from '../../plan/names/column-of.js';
import { definitions } from '../../plan/names/definitions.js';
import type { Term } from '../../plan/order/term.js';
import { namesOf, type Plan } from '../../plan/plan.js';
import type { Query } from '../../send/query.js';
import { sample } from './look-ups.js';
import { SeekStatements } from './seek-statements.js';
import type { SeekTarget } from './seek-target.js';
import { SortValues } from './sort-values.js';

interface Choice {
  codecs: readonly Codec[];
  /** Whether the database has been asked about a doubt. Once is enough. */
  isConfirmed: boolean;
}

const choices = new WeakMap<Plan, Choice>();

/** Each kind of refit is needed once at most, and no engine has more kinds. */
const MAX_REFITS = 3;

/** Runs `read`, and runs it again if the database's answer shows that a term needs another codec. */
export async function withCarriers<Row, Found>(
  query: Query,
  plan: Plan,
  target: SeekTarget,
  read: (statements: SeekStatements<Row>) => Promise<Found>,
  refitsLeft = MAX_REFITS,
): Promise<Found> {
  const { choose, mayHaveCaused } = query.dialect.codecs;
  const { terms } = target.plain;
  const choice = choices.get(plan) ?? (await firstChoice(query, plan, terms));
  const { codecs, isConfirmed } = choice;
  const values = new SortValues(codecs);
  const statements = new SeekStatements<Row>(query, plan, target, values);

  const reading = read(statements);
  const thrown = await reading.then(
    () => undefined,
    (error: unknown) => error,
  );
  const error = findCause(thrown, mayHaveCaused);
  let better: (Codec | undefined)[] = [];
  if (thrown instanceof TypeChanged) {
    better = terms.map((term) => choose(syntaxOf(plan, term)));
  } else if (error) {
    // An error aborts a transaction on PostgreSQL, and then the first one says more.
    better = await refit(statements, error).catch(() => []);
  } else if (values.hasDoubts && !isConfirmed) {
    better = await refit(statements, undefined);
    choice.isConfirmed = true;
  }

  if (!better.some(Boolean) || refitsLeft === 0) return reading;
  choice.codecs = codecs.map((codec, at) => better[at] ?? codec);
  return withCarriers(query, plan, target, read, refitsLeft - 1);
}

async function firstChoice(query: Query, plan: Plan, terms: readonly Term[]): Promise<Choice> {
  const { choose, shortFor } = query.dialect.codecs;
  const codecs: Codec[] = [];
  for (const term of terms) {
    // A given key spares the look-up that would tell the type.
    const type =
      shortFor && !plan.hasGivenKey && !term.collation && (await typeOf(query, plan, term));
    codecs.push({ ...choose(syntaxOf(plan, term)), ...(type ? shortFor(type) : undefined) });
  }
  const choice = { codecs, isConfirmed: false };
  choices.set(plan, choice);
  return choice;
}

async function typeOf(query: Query, { select }: Plan, term: Term): Promise<string | undefined> {
  return select.compound
    ? undefined
    : (await columnOf(namesOf(query, select), term.expression))?.type;
}

async function refit(
  statements: SeekStatements<unknown>,
  error: Record<string, unknown> | undefined,
): Promise<(Codec | undefined)[]> {
  const { query, plan, target } = statements;
  const better: (Codec | undefined)[] = [];
  for (const term of target.plain.terms) {
    const sampler: TermSampler = {
      sample: (expression) => sample(statements, term, expression),
      columnType: () => typeOf(query, plan, term),
    };
    better.push(await query.dialect.codecs.refit(syntaxOf(plan, term), sampler, error));
  }
  return better;
}

function syntaxOf({ select }: Plan, term: Term): TermSyntax {
  const { expression } = term;
  return { expression, definitions: definitions(select, [term]), statement: select.tokens };
}
