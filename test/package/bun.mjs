import { Database } from 'bun:sqlite';
import { expectSameClasses } from './same-classes.mjs';
import { walk } from './walk.mjs';

await expectSameClasses();
const db = new Database(':memory:');
await walk((sql, values) => db.prepare(sql).all(...values), db);
