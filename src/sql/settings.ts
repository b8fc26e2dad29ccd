import type { Tuning } from './tuning.js';

/** What a paginator tells its source. */
export interface Settings {
  /** The `key` option: column names, none if the order is unique as written, or unset. */
  readonly key?: readonly string[] | undefined;
  /** No option sets it. Tests do, so that small tables take the paths that are meant for large ones. */
  readonly tuning?: Tuning | undefined;
}
