import type { Bind } from '../../parse/markers.js';
import { is, walk } from '../../parse/token.js';
import { type Codec, type Codecs, type TermSyntax, TypeChanged } from '../codec.js';

const ordinary: Codec = {
  // Drivers round large integers, and Prisma's refuses a computed blob. Floats come through whole.
  select: (term) =>
    `case typeof(${term}) when 'integer' then 'i' || ${term} ` +
    `when 'text' then 't' || ${term} when 'blob' then 'b' || lower(hex(${term})) else ${term} end`,

  read: (cell) => (typeof cell === 'string' ? cell : `f${cell}`),

  // The plus spares the statement a second planning, and takes away the cast's affinity, which
  // would turn a column's text into numbers.
  compare(term, type, text, { bind }) {
    const value = bound(type, text, bind);
    return value === undefined ? undefined : { left: term, right: `+${value}` };
  },
};

/** Any column may hold any type, but few do. This is quicker to compile, and gives way when it meets another. */
const short: Partial<Codec> = {
  select: (term) => `case typeof(${term}) when 'text' then 't' || ${term} else quote(${term}) end`,
  read(cell) {
    const text = String(cell);
    if (text[0] === 't') return text;
    if (/^-?\d+$/.test(text)) return `i${text}`;
    if (text === 'NULL') return null;
    throw new TypeChanged();
  },
};

export function bound(type: string, text: string, bind: Bind): string | undefined {
  if (type === 't') return bind(text);
  if (type === 'b') return bind(Buffer.from(text, 'hex'));
  const number = Number(text);
  if (type === 'd' || Number.isNaN(number)) return undefined;
  const needsCast = type === 'i' && !Number.isSafeInteger(number);
  return needsCast ? `cast(${bind(text)} as integer)` : bind(number);
}

/** FTS5 takes `rank = ?` for the choice of a ranking function. A plus hides the column from it. */
const ranking: Codec = {
  ...ordinary,
  compare: (term, ...value) => ordinary.compare(`+${term}`, ...value),
};

function isRankOfMatch({ definition, statement }: TermSyntax): boolean {
  return (
    definition.some((node) => node.kind === 'column' && node.name.key === 'rank') &&
    [...walk(statement)].some(([token]) => is(token, 'match'))
  );
}

export const codecs: Codecs = {
  choose: (term) => (isRankOfMatch(term) ? ranking : ordinary),
  shortFor: (type) => (/int|char|text|date|time/i.test(type) ? short : undefined),
  // A search can also be written without MATCH, or inside a view.
  mayHaveCaused: ({ message }) => String(message).includes('parse error in rank function'),
  refit: async () => ranking,
};
