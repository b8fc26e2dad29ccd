/**
 * One sort value, exactly: `null` for NULL, or a letter for its type and then its text.
 * `t` is text, `i` an integer, `d` a decimal, `f` a float and `b` bytes in hex.
 */
export type SortValue = string | null;

/** Where a row stands in an order: one value for each sort term. */
export type Position = readonly SortValue[];

/** The position that is the start when read forward from, and the end when read backward from. */
export const EDGE: Position = [];

/**
 * What a cursor stands for. With a `side` it is the gap beside that row, so that one of the two ways
 * on from it takes the row in.
 */
export interface Place {
  readonly position: Position;
  readonly side?: 'before' | 'after' | undefined;
}

const SORT_VALUE = /^(?:t|i-?\d+$|d-?\d+\.\d+$|f(?:NaN|-?Infinity|-?\d[\d.e+-]*)$|b[\da-f]*$)/;

export function isPosition(value: unknown): value is Position {
  return (
    Array.isArray(value) &&
    value.every((item) => item === null || (typeof item === 'string' && SORT_VALUE.test(item)))
  );
}

export function samePosition(a: Position, b: Position): boolean {
  return a.every((value, index) => value === b[index]);
}
