import type { Grammar } from '../../parse/grammar.js';
import { wordSet } from '../../parse/token.js';
import { tokenizer } from '../../parse/tokenize.js';

export const grammar: Grammar = {
  tokenize: tokenizer({
    lineComment: /--[^\n\r]*/,
    nestsComments: true,
    string:
      /e'[^'\\]*(?:(?:\\[\s\S]|'')[^'\\]*)*'|'[^']*(?:''[^']*)*'|(?<tag>\$(?:[a-z_]\w*)?\$)[\s\S]*?\k<tag>/,
    quotedName: /"(?:[^"]|"")*"/,
    parameter: /\$\d+/,
    quotesKeepCase: true,
  }),
  namesExpressions: true,
  bareFunctions: wordSet(`
    current_date current_time current_timestamp localtime localtimestamp current_user current_role
    session_user system_user user current_catalog current_schema
  `),
  literalTypes: /./,
};
