import { DatabaseSync } from 'node:sqlite';
import { expectSameClasses } from './same-classes.mjs';
import { walk } from './walk.mjs';

await expectSameClasses();
const db = new DatabaseSync(':memory:');
await walk((sql, values) => db.prepare(sql).all(...values), db);
