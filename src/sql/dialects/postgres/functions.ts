import { wordSet } from '../../parse/token.js';
import type { Functions } from '../functions.js';

// The catalog knows the other aggregates and set-returning functions, the user's own among them.
// These are the common ones, which need no look-up, and those that are syntax and not in it.
export const functions: Functions = {
  aggregates: wordSet(`
    count sum avg min max bool_and bool_or string_agg array_agg json_agg jsonb_agg json_arrayagg
    json_objectagg
  `),
  setReturning: wordSet('unnest generate_series'),
  random: wordSet(`
    random random_normal array_sample array_shuffle nextval gen_random_bytes gen_random_uuid
    gen_salt uuidv4 uuidv7 uuid_generate_v1 uuid_generate_v1mc uuid_generate_v4
  `),
  clocks: wordSet(`
    now clock_timestamp statement_timestamp transaction_timestamp timeofday current_date current_time
    current_timestamp localtime localtimestamp
  `),
  timeArgument: new Map([['age', 1]]),
  present: wordSet('now today tomorrow yesterday'),
};
