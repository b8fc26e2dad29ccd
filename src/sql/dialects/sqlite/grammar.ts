import type { Grammar } from '../../parse/grammar.js';
import { wordSet } from '../../parse/token.js';
import { tokenizer } from '../../parse/tokenize.js';

export const grammar: Grammar = {
  tokenize: tokenizer({
    lineComment: /--[^\n]*/,
    nestsComments: false,
    string: /x?'[^']*(?:''[^']*)*'/,
    quotedName: /"(?:[^"]|"")*"|`(?:[^`]|``)*`|\[[^\]]*\]/,
    parameter: /\?/,
    quotesKeepCase: false,
  }),
  namesExpressions: false,
  bareFunctions: wordSet('current_date current_time current_timestamp'),
};
