import { misfitCursor } from '../../../cursor/codec.js';
import type { Position } from '../../../cursor/position.js';
import type { Binding, Codec } from '../../dialects/codec.js';
import type { Term } from '../../plan/order/term.js';
import type { Boundary } from '../ranges.js';

/** Takes the sort values of one seek out of the database and back, each by its term's codec. */
export class SortValues {
  /** Whether a value was read that its codec had doubts about. */
  hasDoubts = false;
  readonly #codecs: readonly Codec[];

  constructor(codecs: readonly Codec[]) {
    this.#codecs = codecs;
  }

  captures(terms: readonly Term[]): string[] {
    return this.#codecs.map(({ select }, at) => select(collated(terms[at] as Term)));
  }

  /** From the values of a row's captures. */
  position(values: readonly unknown[]): Position {
    return this.#codecs.map(({ read, doubts }, at) => {
      // A plugin may have turned NULL into undefined.
      const captured = values[at] ?? null;
      if (captured === null) return null;
      if (doubts?.(captured)) this.hasDoubts = true;
      return read(captured);
    });
  }

  /** `terms` may be only the first ones. */
  boundary(terms: readonly Term[], position: Position, binding: Binding): Boundary {
    if (position.length !== this.#codecs.length) throw misfitCursor();
    return terms.map((term, at) => {
      const value = position[at];
      if (!value) return null;
      const comparison = this.#codecs[at]?.compare(
        collated(term),
        value.charAt(0),
        value.slice(1),
        binding,
      );
      if (!comparison) throw misfitCursor();
      return comparison;
    });
  }
}

/** On MySQL a collation turns a number or an enum into text, and that is what sorts. */
export function collated({ operand, collation }: Term): string {
  return collation ? `(${operand}${collation})` : operand;
}
