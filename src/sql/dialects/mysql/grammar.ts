import type { Grammar } from '../../parse/grammar.js';
import { wordSet } from '../../parse/token.js';
import { tokenizer } from '../../parse/tokenize.js';

export const grammar: Grammar = {
  tokenize: tokenizer({
    lineComment: /(?:#|--(?=\s))[^\n]*/,
    nestsComments: false,
    runsComments: true,
    string: /[xb]?'[^'\\]*(?:(?:\\[\s\S]|'')[^'\\]*)*'|"[^"\\]*(?:(?:\\[\s\S]|"")[^"\\]*)*"/,
    quotedName: /`(?:[^`]|``)*`/,
    parameter: /\?/,
    quotesKeepCase: false,
  }),
  namesExpressions: false,
  namesStrings: true,
  bareFunctions: wordSet(`
    current_date current_time current_timestamp localtime localtimestamp utc_date utc_time
    utc_timestamp current_user
  `),
  literalTypes: /^(date|time|timestamp|n|_\w+)$/i,
  prefixes: ['interval', 'binary', '@'],
  pipesAreOr: true,
};
