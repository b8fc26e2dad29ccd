import type { Grammar } from './grammar.js';
import { is, type Token, type Tokens } from './token.js';
import type { Expression, Select } from './tree.js';

/** The two rules that the others call. They are passed in, since those rules call the others too. */
export interface Parser {
  readonly grammar: Grammar;
  expression(reader: Reader, precedence?: number): Expression;
  /** Nothing if the tokens are no SELECT that we can read. */
  subquery(reader: Reader): Select | undefined;
}

/** The parser and the analysis recurse as deep as the tree is, so what lies deeper stays opaque. */
const MAX_DEPTH = 200;

/** A position in a run of tokens. */
export class Reader {
  readonly tokens: Tokens;
  readonly parser: Parser;
  at = 0;
  depth: number;

  constructor(tokens: Tokens, parser: Parser, depth = 0) {
    this.tokens = tokens;
    this.parser = parser;
    this.depth = depth;
  }

  get isDone(): boolean {
    return this.at >= this.tokens.length;
  }

  get isTooDeep(): boolean {
    return this.depth > MAX_DEPTH;
  }

  peek(ahead = 0): Token | undefined {
    return this.tokens[this.at + ahead];
  }

  next(): Token | undefined {
    return this.isDone ? undefined : this.tokens[this.at++];
  }

  /** Moves past the next token, if it is one of these keywords or symbols. */
  take(...keys: string[]): boolean {
    const isThere = is(this.peek(), ...keys);
    if (isThere) this.at++;
    return isThere;
  }

  /** Moves past these keywords, if they all come next. */
  takePhrase(...keys: string[]): boolean {
    const isThere = keys.every((key, ahead) => is(this.peek(ahead), key));
    if (isThere) this.at += keys.length;
    return isThere;
  }

  takeRest(): Tokens {
    const start = this.at;
    this.at = this.tokens.length;
    return this.since(start);
  }

  since(start: number): Tokens {
    return this.tokens.slice(start, this.at);
  }

  /** A reader of other tokens, such as those inside a pair of brackets. */
  over(tokens: Tokens): Reader {
    return new Reader(tokens, this.parser, this.depth + 1);
  }

  expression(precedence?: number): Expression {
    return this.parser.expression(this, precedence);
  }

  /** Reads all that is left as one expression, which is opaque if it falls into several. */
  wholeExpression(): Expression {
    const start = this.at;
    const pieces: Expression[] = [];
    while (!this.isDone) pieces.push(this.expression());
    const [only] = pieces;
    return only && pieces.length === 1
      ? only
      : { kind: 'opaque', tokens: this.since(start), operands: pieces };
  }
}
