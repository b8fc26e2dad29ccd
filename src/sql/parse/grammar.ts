import type { Tokenizer } from './tokenize.js';

/** What differs in how engines read SQL text. */
export interface Grammar {
  readonly tokenize: Tokenizer;
  /** Whether `count(*)` comes back as "count", and can be ordered by that name. */
  readonly namesExpressions: boolean;
}
