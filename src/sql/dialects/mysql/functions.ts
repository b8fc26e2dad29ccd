import { wordSet } from '../../parse/token.js';
import type { Functions } from '../functions.js';

export const functions: Functions = {
  aggregates: wordSet(`
    count sum avg min max bit_and bit_or bit_xor group_concat json_arrayagg json_objectagg st_collect
    std stddev stddev_pop stddev_samp variance var_pop var_samp
  `),
  setReturning: new Set(),
  random: wordSet('rand random_bytes uuid uuid_short uuid_v4 uuid_v7 sys_guid nextval'),
  clocks: wordSet(`
    now sysdate curdate curtime current_date current_time current_timestamp localtime localtimestamp
    utc_date utc_time utc_timestamp
  `),
  timeArgument: new Map([['unix_timestamp', 0]]),
  present: new Set(),
};
