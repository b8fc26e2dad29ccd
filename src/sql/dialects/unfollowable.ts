import { UnsupportedQuery } from '../../errors.js';
import { readable } from '../parse/markers.js';
import { textOf } from '../parse/token.js';
import type { Expression } from '../parse/tree.js';

/** For a sort term whose values can't be sought. `fault` goes on from the term: "is JSON". */
export function unfollowable(
  term: Expression | undefined,
  fault: string,
  wayOut: string,
): UnsupportedQuery {
  return new UnsupportedQuery(
    `Cursors need sort values that can be read exactly and that compare as they sort, and ` +
      `${readable(textOf(term?.tokens ?? []))} ${fault}. Order by ${wayOut}; or use numbered pages.`,
  );
}
