import { createRequire } from 'node:module';

const require = createRequire(import.meta.url);

export async function expectSameClasses() {
  for (const entry of [
    '',
    '/browser',
    '/kysely',
    '/objection',
    '/prisma',
    '/relay',
    '/sequelize',
    '/sql',
    '/testing',
    '/typeorm',
    '/web',
  ]) {
    const [imported, required] = [await import(`pagewise${entry}`), require(`pagewise${entry}`)];
    const names = Object.keys(imported);
    if (names.length === 0 || names.some((name) => imported[name] !== required[name])) {
      throw new Error(`import and require give two copies of pagewise${entry}.`);
    }
  }
}
