import { wordSet } from '../../parse/token.js';
import type { Functions } from '../functions.js';

// With the names that well-known extensions add.
export const functions: Functions = {
  aggregates: wordSet(`
    count sum total avg min max group_concat string_agg json_group_array json_group_object
    jsonb_group_array jsonb_group_object median percentile percentile_cont percentile_disc
    geopoly_group_bbox stddev stddev_pop stddev_samp variance var_pop var_samp
  `),
  setReturning: new Set(),
  random: wordSet('random randomblob rand uuid uuid4 uuid7 gen_random_uuid'),
  clocks: wordSet('now current_date current_time current_timestamp'),
  timeArgument: new Map(
    Object.entries({
      date: 0,
      time: 0,
      datetime: 0,
      julianday: 0,
      unixepoch: 0,
      strftime: 1,
      timediff: 1,
    }),
  ),
  present: wordSet('now subsec subsecond'),
};
