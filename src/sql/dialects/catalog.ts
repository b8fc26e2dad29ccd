import type { Bind } from '../parse/markers.js';
import type { Tokens } from '../parse/token.js';

/** A statement of our own: `select <select> <rest>`. */
export interface Question {
  readonly select: readonly string[];
  readonly rest: string;
}

/** How to ask an engine about its tables and functions. Flags come as 1 or 0. */
export interface CatalogQuestions {
  /**
   * A row for each of a table's columns, in order: its name, its type, its collation, whether `*`
   * skips it, its best place in any index (NULL for none), and its place in the primary key (0 if it
   * has none, or may not be read). Then, of the table: how many columns that key has, whether it
   * keeps them from NULL, whether other tables inherit from it, and whether an expression is indexed.
   */
  columns(table: Tokens, bind: Bind): Question;
  /**
   * A view's SQL, which is empty if it may not be read, and whether it is materialized, where there is
   * such a thing. NULL or no row for anything else.
   */
  definition(table: Tokens, bind: Bind): Question;
  /**
   * A row for each column of each unique index, in order: the index's name, the column's, whether
   * it can serve in a key, and whether it may be NULL all the same.
   */
  uniqueIndexes?(table: Tokens, bind: Bind): Question;
  /** A row for each function that fits: whether it is an aggregate, and whether it returns rows. */
  functions?(name: string, argumentCount: number, bind: Bind): Question;
}
