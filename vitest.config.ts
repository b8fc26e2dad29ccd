import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vitest/config';

const source = (path: string) => fileURLToPath(new URL(`src/${path}`, import.meta.url));

// A zone with an odd offset and summer time, where a detour through Date shows.
process.env.TZ = 'America/St_Johns';

// A folder with other versions of the query builders, which stand in for the project's own.
const libraries = process.env.TEST_LIBRARIES;
const otherVersions = libraries
  ? [
      { find: /^(knex|kysely|objection|typeorm)$/, replacement: `${libraries}/node_modules/$1` },
      // By its folder, the root would load as CommonJS, with other classes than its subpaths have.
      { find: /^(drizzle-orm(?:\/.+)?)$/, replacement: `${libraries}/node_modules/$1/index.js` },
    ]
  : [];

export default defineConfig({
  resolve: {
    alias: [
      { find: /^pagewise$/, replacement: source('index.ts') },
      { find: /^pagewise\/(web|relay)$/, replacement: source('$1/index.ts') },
      {
        find: /^pagewise\/(drizzle|kysely|objection|typeorm)$/,
        replacement: source('sources/$1/index.ts'),
      },
      { find: /^pagewise\/sql$/, replacement: source('sources/text/index.ts') },
      ...otherVersions,
    ],
  },
  test: {
    include: ['test/**/*.test.ts'],
    globalSetup: 'test/support/global-setup.ts',
    // Workers spend much of their time waiting for a database.
    maxWorkers: '100%',
    testTimeout: 120_000,
    hookTimeout: 120_000,
  },
});
