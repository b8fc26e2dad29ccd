import { wordSet } from '../parse/token.js';
import type { Call } from '../parse/tree.js';

/** An engine's own functions, by what they do. */
export interface Functions {
  readonly aggregates: ReadonlySet<string>;
  readonly setReturning: ReadonlySet<string>;
  /** They give other values each time that the query runs. */
  readonly random: ReadonlySet<string>;
  readonly clocks: ReadonlySet<string>;
  /** They take a time, at this index of their arguments, and read the clock if it is left out. */
  readonly timeArgument: ReadonlyMap<string, number>;
  /** Texts that mean the present when they are read as a time. */
  readonly present: ReadonlySet<string>;
}

/** What a call does to the rows around it. An `unknown` one might do any of these. */
export type CallKind = 'aggregate' | 'window' | 'set-returning' | 'scalar' | 'unknown';

/** Common functions that give one value for each row, on every engine. */
const SCALARS = wordSet(`
  coalesce nullif ifnull if iif exists any some all array row greatest least min max abs round floor
  ceil lower upper length substr substring trim replace concat left right date datetime strftime
  date_trunc date_part extract to_char json_extract json_unquote json_object json_build_object
  to_json jsonb_build_object to_jsonb row_to_json
`);

/** The kind of a call, as far as we know without asking the database. */
export function builtInKind({ name, args, role }: Call, functions: Functions): CallKind {
  if (role) return role;
  const comparesArguments = (name === 'min' || name === 'max') && args.length > 1;
  if (functions.aggregates.has(name) && !comparesArguments) return 'aggregate';
  if (functions.setReturning.has(name)) return 'set-returning';
  return SCALARS.has(name) || functions.clocks.has(name) ? 'scalar' : 'unknown';
}
