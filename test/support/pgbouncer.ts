import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { chownSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { freePort, NOBODY, untilLogged, user } from './processes.js';

/** Starts PgBouncer on loopback, in transaction mode, with two connections to the server at `url`. */
export async function startPgbouncer(program: string, url: string) {
  const { port: serverPort, username, password } = new URL(url);
  const home = mkdtempSync(join(tmpdir(), 'pagewise-pgbouncer-'));
  const port = await freePort();
  const settings = [
    '[databases]',
    `postgres = host=127.0.0.1 port=${serverPort}`,
    '[pgbouncer]',
    'listen_addr = 127.0.0.1',
    `listen_port = ${port}`,
    'unix_socket_dir =',
    'auth_type = plain',
    'auth_file = users.txt',
    'pool_mode = transaction',
    'default_pool_size = 2',
    'server_round_robin = 1',
  ];
  writeFileSync(join(home, 'pgbouncer.ini'), `${settings.join('\n')}\n`);
  writeFileSync(join(home, 'users.txt'), `"${username}" "${password}"\n`);

  // It refuses to run as root.
  if (user) chownSync(home, NOBODY, NOBODY);
  const pooler = spawn(program, ['pgbouncer.ini'], {
    ...user,
    cwd: home,
    stdio: ['ignore', 'ignore', 'pipe'],
  });
  const exited = once(pooler, 'exit');
  await untilLogged('PgBouncer', pooler, /process up/);

  return {
    url: Object.assign(new URL(url), { port }).href,
    async stop() {
      pooler.kill('SIGQUIT');
      await exited;
      rmSync(home, { recursive: true });
    },
  };
}
