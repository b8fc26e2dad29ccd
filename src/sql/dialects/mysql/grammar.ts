import type { Grammar } from '../../parse/grammar.js';
import { tokenizer } from '../../parse/tokenize.js';

export const grammar: Grammar = {
  tokenize: tokenizer({
    lineComment: /(?:#|--(?=\s))[^\n]*/,
    nestsComments: false,
    string: /[xb]?'[^'\\]*(?:(?:\\[\s\S]|'')[^'\\]*)*'|"[^"\\]*(?:(?:\\[\s\S]|"")[^"\\]*)*"/,
    quotedName: /`(?:[^`]|``)*`/,
    parameter: /\?/,
    quotesKeepCase: false,
  }),
  namesExpressions: false,
};
