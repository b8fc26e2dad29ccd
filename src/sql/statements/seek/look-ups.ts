// The rare questions about single rows, which the guard and the codecs ask.
import { type Position, samePosition } from '../../../cursor/position.js';
import type { Seek } from '../../../cursor/seeker.js';
import { directed, type Term } from '../../plan/order/term.js';
import { allOf, type Part } from '../part.js';
import { anyAfter, equalities, type Range } from '../ranges.js';
import type { Wanted } from './layouts.js';
import type { SeekStatements } from './seek-statements.js';
import { collated } from './sort-values.js';

/** A row, and the first term in which the database finds it unequal to a cursor, if any. */
export interface Compared {
  readonly position: Position;
  readonly unequalAt: number | undefined;
}

type Statements = SeekStatements<unknown>;

/** The rows after a cursor, each compared with it. */
export async function neighbours(
  statements: Statements,
  seek: Seek & { from: Position },
): Promise<Compared[]> {
  const { cells } = await statements.read(seek, {
    inclusive: false,
    helpers: comparing(statements, seek.from),
    lock: '',
  });
  return cells.map((values) => compared(statements, values));
}

/** The rows that have the keys of these positions, in order, each compared with the first. */
export async function rowsWithKeysOf(
  statements: Statements,
  positions: readonly [Position, ...Position[]],
  backward: boolean,
  limit: number,
): Promise<Compared[]> {
  const ranges = ({ terms }: Part): Range[] => {
    const keys = positions.map((position) => hasKeyOf(statements, terms, position));
    return [{ condition: `(${keys.join(' or ')})`, terms: directed(terms, backward) }];
  };
  const helpers = comparing(statements, positions[0]);
  const found = await statements.send(statements.target.layout, {
    ranges,
    helpers,
    backward,
    limit,
  });
  return found?.cells.map((values) => compared(statements, values)) ?? [];
}

/** Whether a row stands at this position, and in the same snapshot a seek from there misses it. */
export async function seekMissesRowAt(
  statements: Statements,
  position: Position,
  backward: boolean,
): Promise<boolean> {
  const { query, target, values } = statements;
  const { from, condition, terms } = target.plain;
  const hasKey = hasKeyOf(statements, terms, position);
  const boundary = statements.boundary(terms, position);
  const onward = anyAfter(query.dialect, directed(terms, backward), boundary, true);
  const sought = `(select count(*)${from} where ${allOf(condition, hasKey, onward)})`;
  const row = await anyRow(statements, hasKey, [...values.captures(terms), sought]);
  return (
    row !== undefined && samePosition(values.position(row), position) && Number(row.at(-1)) === 0
  );
}

/** The value of an expression over a term, for any one row. */
export async function sample(
  statements: Statements,
  term: Term,
  expression: (term: string) => string,
): Promise<unknown> {
  return (await anyRow(statements, '', [expression(collated(term))]))?.[0];
}

async function anyRow(
  statements: Statements,
  condition: string,
  helpers: readonly string[],
): Promise<unknown[] | undefined> {
  const request = { ranges: () => [{ condition, terms: [] }], helpers: () => helpers, limit: 1 };
  return (await statements.send(statements.target.plainLayout, request))?.cells[0];
}

function hasKeyOf(statements: Statements, terms: readonly Term[], position: Position): string {
  const all = equalities(statements.query.dialect, terms, statements.boundary(terms, position));
  const ofKey = all.filter((_, at) => statements.plan.keyTerms.includes(at));
  return (ofKey.length > 0 ? ofKey : all).join(' and ');
}

/** The captures, and then the first term in which a row is unequal to `cursor`, or -1. */
function comparing(statements: Statements, cursor: Position): Wanted['helpers'] {
  return (terms) => {
    const tests = equalities(statements.query.dialect, terms, statements.boundary(terms, cursor));
    const cases = tests.map((test, at) => `when (${test}) is not true then ${at}`);
    return [...statements.values.captures(terms), `case ${cases.join(' ')} else -1 end`];
  };
}

function compared({ values }: Statements, cells: readonly unknown[]): Compared {
  const at = Number(cells.at(-1));
  return { position: values.position(cells), unequalAt: at < 0 ? undefined : at };
}
