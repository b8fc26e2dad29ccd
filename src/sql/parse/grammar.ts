import type { Tokenizer } from './tokenize.js';

/** What differs in how engines read SQL text. */
export interface Grammar {
  readonly tokenize: Tokenizer;
  /** Whether `count(*)` comes back as "count", and can be ordered by that name. */
  readonly namesExpressions: boolean;
  /** Whether `'text'` comes back under its content, without the quotes. */
  readonly namesStrings?: boolean;
  /** Functions that are called without brackets, such as `current_date`. */
  readonly bareFunctions: ReadonlySet<string>;
  /** The words that give a type to a string after them, as in `date '2026-01-01'`. */
  readonly literalTypes?: RegExp;
  /** Which of `interval`, `binary` and `@` (a variable) always start an expression. */
  readonly prefixes?: readonly string[];
  /** Whether `||` may mean OR. */
  readonly pipesAreOr?: boolean;
}
