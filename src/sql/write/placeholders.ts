import type { Dialect } from '../dialects/dialect.js';
import { MARK } from '../parse/markers.js';

/** SQL around bound values: `text[0]`, `values[0]`, `text[1]` and so on. */
export interface Fragment {
  readonly text: readonly string[];
  readonly values: readonly unknown[];
}

const NO_TEXT: Fragment = { text: [''], values: [] };

export function joined(first: Fragment, second: Fragment): Fragment {
  const seam = `${first.text.at(-1)}${second.text[0]}`;
  return {
    text: [...first.text.slice(0, -1), seam, ...second.text.slice(1)],
    values: [...first.values, ...second.values],
  };
}

/** The text as a driver takes it. */
export function withPlaceholders({ text }: Fragment, { numbersParameters }: Dialect): string {
  return text.reduce((all, part, number) => all + (numbersParameters ? `$${number}` : '?') + part);
}

export function withLiterals(
  { text, values }: Fragment,
  literal: (value: unknown) => string,
): string {
  return text.reduce((all, part, at) => all + literal(values[at - 1]) + part);
}

/** Turns the markers of one statement into placeholders, part by part in their order. */
export class Placeholders {
  /** The index of the value behind each placeholder so far. */
  readonly indexes: number[] = [];
  readonly #numbers = new Map<number, number>();
  readonly #values: readonly unknown[];
  readonly #numbered: boolean;

  constructor(values: readonly unknown[], numbered: boolean) {
    this.#values = values;
    this.#numbered = numbered;
  }

  place(sql: string): Fragment {
    if (sql === '') return NO_TEXT;
    const pieces = sql.split(MARK);
    const text = [pieces[0] as string];
    const values: unknown[] = [];
    for (let at = 1; at < pieces.length; at += 2) {
      const index = Number(pieces[at]);
      const after = pieces[at + 1] as string;
      // PostgreSQL takes f($1) and f($2) for two expressions, which breaks GROUP BY and DISTINCT.
      if (this.#numbered && this.#numbers.has(index)) {
        text.push(`${text.pop()}$${this.#numbers.get(index)}${after}`);
      } else {
        this.#numbers.set(index, this.indexes.push(index));
        values.push(this.#values[index]);
        text.push(after);
      }
    }
    return { text, values };
  }

  /** The text that was placed, as an engine that numbers its placeholders got it. */
  numberedText(sql: string): string {
    return sql.replaceAll(/\0(\d+)\0/g, (_, index) => `$${this.#numbers.get(Number(index))}`);
  }
}
