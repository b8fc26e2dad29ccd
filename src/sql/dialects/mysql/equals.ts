import { isNumeric } from '../../../cursor/match.js';
import type { Dialect } from '../dialect.js';
import { restored } from './codecs.js';

/** A number goes as a text, since beside a number each text that is none would equal 0. */
export const equals: Dialect['equals'] = (expression, value, { bind }) => {
  if (value instanceof Date) return `${expression} = ${bind(value)}`;
  if (value instanceof Uint8Array) return `${expression} = ${bind(Buffer.from(value))}`;
  const text = String(typeof value === 'boolean' ? Number(value) : value);
  const isEqual = `${expression} = ${restored('t', text, bind)}`;
  if (isNumeric(text)) return isEqual;
  // The other way round, '25abc' would find the number 25. A date has the same coercibility.
  // From MySQL 8.0.22, REGEXP refuses binary text.
  const isNumber = `coercibility(${expression}) = coercibility(0) and convert(concat(${expression}) using utf8mb4) regexp _utf8mb4'^-*[0-9.]+(e-*[0-9]+)*$'`;
  return `${isEqual} and not (${isNumber})`;
};
