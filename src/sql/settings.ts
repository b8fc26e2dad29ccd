import type { Tuning } from './tuning.js';

/** A statement that has been sent. */
export interface StatementEvent {
  readonly purpose: 'rows' | 'count' | 'look-up';
  /** The strategy that wrote it, if one did. */
  readonly strategy: string | null;
  readonly sql: string;
  readonly values: readonly unknown[];
}

/** What a paginator tells its source. */
export interface Settings {
  /** The `key` option: column names, none if the order is unique as written, or unset. */
  readonly key?: readonly string[] | undefined;
  /** `false` turns every rewrite off. */
  readonly optimize?: boolean | undefined;
  readonly onStatement?: ((event: StatementEvent) => void) | undefined;
  /** No option sets it. Tests do, so that small tables take the paths that are meant for large ones. */
  readonly tuning?: Tuning | undefined;
}
