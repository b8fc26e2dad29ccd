import { CursorPaginator, LazyPaginator } from 'pagewise';
import { describe, expect, test } from 'vitest';
import recorded from '../fixtures/walks.json';
import { onEngines } from '../support/databases.js';
import { follow, itemsOf } from '../support/oracle.js';
import { watchWarnings } from '../support/refusals.js';
import { labelOf, useStoredWalks } from '../support/stored-walks.js';

const labelsIn = (pages) => itemsOf(pages).map(labelOf);

onEngines((database) => {
  const walks = useStoredWalks(database);

  describe.each(Object.keys(walks))('%s', (name) => {
    // Each token was made for the first two rows.
    const { cursor, bookmark, rows } = recorded[database.engine][name];
    const all = rows.split(' | ');

    test('a stored cursor goes on from its row, both ways', async () => {
      watchWarnings();
      const read = (request) => new CursorPaginator(walks[name](), { perPage: 4 }).page(request);
      const step = (page) => page.hasNext && read({ after: page.nextCursor });
      expect(labelsIn(await follow(read({ after: cursor }), step))).toEqual(all.slice(2));
      expect(labelsIn([await read({ before: cursor })])).toEqual(all.slice(0, 1));
    });

    test('a stored bookmark leads on, with no offset', async () => {
      watchWarnings();
      const read = (number, near) =>
        new LazyPaginator(walks[name](), { perPage: 2, bookmarks: true }).page(number, { near });
      const step = (page) => page.hasNext && read(page.number + 1, page.bookmark);
      const sent = await database.sentBy(async () => {
        expect(labelsIn(await follow(read(2, bookmark), step))).toEqual(all.slice(2));
      });
      expect(sent.filter(({ sql }) => / offset /i.test(sql))).toEqual([]);
    });
  });
});
