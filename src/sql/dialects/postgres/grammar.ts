import type { Grammar } from '../../parse/grammar.js';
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
};
