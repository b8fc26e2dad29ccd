import { isNumeric } from '../../../cursor/match.js';
import type { Dialect } from '../dialect.js';
import { bound } from './codecs.js';

/** A column may hold any type, and an expression converts none, so each likely form is tried. */
export const equals: Dialect['equals'] = (expression, value, { bind }) => {
  if (value instanceof Uint8Array) return `${expression} = ${bind(Buffer.from(value))}`;
  if (value instanceof Date)
    return `${expression} in (${bind(value.getTime())}, ${bind(value.toISOString())})`;
  const text = String(typeof value === 'boolean' ? Number(value) : value);
  const number = isNumeric(text) && bound(/^-?\d{1,19}$/.test(text) ? 'i' : 'f', text, bind);
  return number ? `${expression} in (${bind(text)}, ${number})` : `${expression} = ${bind(text)}`;
};
