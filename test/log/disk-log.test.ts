import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, mkdirSync, readFileSync, statSync, symlinkSync, truncateSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test } from 'vitest';
import { openDatabase } from '../../src/log/disk/disk-store.js';
import { backUp } from '../../src/server/index.js';
import { ROOT, runCommand, serveCommand, temporaryDirectory } from '../support/command.js';
import { applyDirectly, open, put, putMany, stateOf } from './support.js';

async function withDatabase(data, use) {
  const database = openDatabase(data, false);
  try {
    return await use(database);
  } finally {
    await database.close();
  }
}

const keysIn = (data) => withDatabase(data, (database) => [...database.getKeys()].map(String));

/** A closed store with a snapshot and, after it, three entries in the log. */
async function storeWithSnapshot() {
  const data = temporaryDirectory();
  const { log, count } = await open({ data }, { leastLogBytes: 1000 });
  await log.commit(putMany(10_000));
  await expect.poll(() => count('Saved a snapshot')).toBe(1);
  for (const rowId of ['a', 'b', 'c']) await log.commit(put(rowId, { n: 1 }));
  await log.close();
  return data;
}

describe('commits', () => {
  test('that arrive together share a flush, and none shows before it', async () => {
    const data = temporaryDirectory();
    const { log, engine } = await open({ data });
    const reader = openDatabase(data, true);
    const entriesWhenShown = new Set();
    engine.listeners.add(() => {
      reader.resetReadTxn();
      entriesWhenShown.add(reader.getKeysCount({ start: Buffer.from('log/'), end: Buffer.from('log0') }));
    });
    await Promise.all(Array.from({ length: 200 }, (_, at) => log.commit(put(String(at), { at }))));
    await reader.close();
    expect([...entriesWhenShown]).toEqual([1]);
  });

  test('beyond the bound of the queue are refused, and not made', async () => {
    const { log, engine } = await open({ data: temporaryDirectory() });
    const command: any = { type: 'dropTable', table: 't' };
    const commits = Array.from({ length: 100_000 }, () => log.commit(command));
    await expect(log.commit(command)).rejects.toMatchObject({
      code: 'UNAVAILABLE',
      details: { outcomeUnknown: false },
    });
    await Promise.all(commits);
    expect(engine.version).toBe(100_000);
  });

  test('stop for good if something else has written to the log', async () => {
    const data = temporaryDirectory();
    const { log, engine } = await open({ data });
    await withDatabase(data, (database) => database.put(Buffer.from('log/0000000000000000'), Buffer.from('theirs')));
    await expect(log.commit(put('a', {}))).rejects.toThrow('until it is restarted');
    await expect(log.commit(put('b', {}))).rejects.toMatchObject({ details: { outcomeUnknown: false } });
    expect(engine.version).toBe(0);
  });

  test('are answered while the disk hangs, and applied if they land after all', async () => {
    const data = temporaryDirectory();
    const { log, engine } = await open({ data }, { stallMs: 200 });
    // While another process holds LMDB's write lock, no transaction can end.
    const release = await holdWriteLock(data);
    await expect(log.commit(put('a', {}))).rejects.toMatchObject({
      code: 'UNAVAILABLE',
      details: { outcomeUnknown: true },
    });
    await expect(log.commit(put('b', {}))).rejects.toMatchObject({ details: { outcomeUnknown: false } });
    expect(engine.version).toBe(0);
    release();
    await expect.poll(() => engine.version).toBe(1);
    await log.close();
    expect(stateOf((await open({ data })).engine)).toBe(applyDirectly([put('a', {})]).state);
  });
});

async function holdWriteLock(data) {
  const script = `require('lmdb').open({ path: process.argv[1], noSubdir: false, overlappingSync: false }).transactionSync(() => {
    fs.writeSync(1, 'held');
    fs.readFileSync(0);
  })`;
  const child = spawn(process.execPath, ['-e', script, data], { cwd: ROOT });
  onTestFinished(() => void child.kill('SIGKILL'));
  await once(child.stdout, 'data');
  return () => child.stdin.end();
}

describe('snapshots', () => {
  test('keep the file in proportion to the data, however much is written', async () => {
    const data = temporaryDirectory();
    const { log } = await open({ data }, { leastLogBytes: 200_000 });
    // 24 MB in all, over 200 kB of rows.
    for (let round = 0; round < 120; round++)
      await log.commit(putMany(100, 't', () => ({ text: `${round}`.padEnd(2000) })));
    expect(statSync(join(data, 'data.mdb')).size).toBeLessThan(8_000_000);
  });

  test('replace the log before them', async () => {
    const keys = await keysIn(await storeWithSnapshot());
    expect(keys.filter((key) => key.startsWith('log/'))).toHaveLength(3);
  });

  test('are taken anew when most rows are gone, so that a restart does not load those', async () => {
    const data = await storeWithSnapshot();
    const { log, count } = await open({ data }, { leastLogBytes: 1000 });
    await log.commit({ type: 'dropTable', table: 'default' });
    await expect.poll(() => count('Saved a snapshot')).toBe(1);
    await log.close();
    expect(await keysIn(data)).toEqual(['current', 'format', expect.stringMatching(/^snapshot\//)]);
  });
});

describe('a directory', () => {
  test('is made with its parents, for its owner alone', async () => {
    const data = join(temporaryDirectory(), 'a', 'b.db');
    await open({ data });
    expect(statSync(data).mode & 0o777).toBe(0o700);
  });

  test('is refused to a second server in this process or another, until the first closes', async () => {
    const data = temporaryDirectory();
    const alias = join(temporaryDirectory(), 'alias');
    symlinkSync(data, alias);
    const first = await open({ data });
    await expect(open({ data: alias })).rejects.toThrow(`Another Rowcast server is using ${alias}.`);
    expect(await runCommand(['serve', '--port', '0', '--data', data])).toMatchObject({
      code: 1,
      stderr: `rowcast: Another Rowcast server is using ${data}. Stop it, or give this one a directory of its own.\n`,
    });
    await first.log.commit(put('a', {}));
    await first.log.close();

    const { child, exited } = await serveCommand([], { env: { ROWCAST_DATA: data } });
    await expect(open({ data })).rejects.toThrow('Another Rowcast server');
    child.kill('SIGKILL');
    await exited;
    expect((await open({ data })).engine.version).toBe(1);
  });

  test('goes to just one of several servers that start at once', async () => {
    const data = temporaryDirectory();
    const starts = await Promise.allSettled(Array.from({ length: 4 }, () => open({ data })));
    expect(starts.filter(({ status }) => status === 'fulfilled')).toHaveLength(1);
  });

  test('in a newer format is refused, and left as it is', async () => {
    const data = await storeWithSnapshot();
    await withDatabase(data, (database) => database.put(Buffer.from('format'), Buffer.from('3')));
    const before = readFileSync(join(data, 'data.mdb'));
    await expect(open({ data })).rejects.toThrow(
      `${data} is in format 3, but this Rowcast reads only up to format 2. Upgrade Rowcast.`,
    );
    expect(readFileSync(join(data, 'data.mdb')).equals(before)).toBe(true);
  });

  test("with another program's database is refused", async () => {
    const data = temporaryDirectory();
    await withDatabase(data, (database) => database.put(Buffer.from('theirs'), Buffer.from('1')));
    await expect(open({ data })).rejects.toThrow("holds a database that is not Rowcast's");
  });

  test('that is a file is refused', async () => {
    const data = join(temporaryDirectory(), 'file');
    writeFileSync(data, 'text');
    await expect(open({ data })).rejects.toThrow(`Cannot keep data in ${data}`);
  });

  const flipBit = (database, key) => {
    const value = Buffer.from(database.get(key));
    value[value.length - 5] ^= 1;
    return database.put(key, value);
  };
  const remove = (database, key) => database.remove(key);
  test.each([
    ['a flipped bit in the log', 'log/', 0, flipBit, 'fails its checksum'],
    ['a flipped bit in the snapshot', 'snapshot/', 1, flipBit, 'fails its checksum'],
    ['a hole in the log', 'log/', 1, remove, 'is missing'],
    ['a snapshot without its end', 'snapshot/', -1, remove, 'cut short'],
  ])('with %s is refused', async (_name, prefix, position, damage, reason) => {
    const data = await storeWithSnapshot();
    const key = (await keysIn(data)).filter((name) => name.startsWith(prefix)).at(position);
    await withDatabase(data, (database) => damage(database, Buffer.from(key)));
    await expect(open({ data })).rejects.toThrow(new RegExp(`is damaged \\(.*${reason}\\). Restore it from a backup`));
  });

  test.each([
    ['is cut short', (file) => truncateSync(file, 100_000)],
    ['is not a database', (file) => writeFileSync(file, 'text '.repeat(5000))],
  ])('whose file %s is refused', async (_name, damage) => {
    const data = await storeWithSnapshot();
    damage(join(data, 'data.mdb'));
    const { code, stderr } = await runCommand(['serve', '--port', '0', '--data', data]);
    expect({ code, stderr }).toEqual({
      code: 1,
      stderr: expect.stringMatching(/^rowcast: .* is damaged .*backup.\n$/),
    });
  });
});

describe('a backup', () => {
  test('of a stopped server is a copy of one file', async () => {
    const data = await storeWithSnapshot();
    const restored = temporaryDirectory();
    cpSync(join(data, 'data.mdb'), join(restored, 'data.mdb'));
    expect(stateOf((await open({ data: restored })).engine)).toBe(stateOf((await open({ data })).engine));
  });

  test('of a running server has every commit up to one moment', async () => {
    const data = temporaryDirectory();
    const target = join(temporaryDirectory(), 'backups', 'monday');
    const { log, engine } = await open({ data }, { leastLogBytes: 1000 });
    // Large enough for the copy to take several transactions.
    const commands = [putMany(2000, 'wide', (at) => ({ text: `${at}`.padEnd(10_000) }))];
    await log.commit(commands[0]);
    const script = "import { backUp } from 'rowcast/server'; await backUp(...process.argv.slice(1));";
    const child = spawn(process.execPath, ['--input-type=module', '-e', script, data, target], {
      cwd: ROOT,
      stdio: 'inherit',
    });
    onTestFinished(() => void child.kill('SIGKILL'));
    while (child.exitCode === null && child.signalCode === null) {
      commands.push(put(`r${commands.length % 2000}`, { text: `${commands.length}`.padEnd(50_000) }, 'wide'));
      await log.commit(commands.at(-1));
    }
    expect(child.exitCode).toBe(0);
    const restored = (await open({ data: target })).engine;
    expect(restored.version).toBeGreaterThan(0);
    expect(stateOf(restored) === applyDirectly(commands.slice(0, restored.version)).state).toBe(true);
    expect(engine.version).toBe(commands.length);
  });

  test("can be made by the server's own process, which keeps its lock", async () => {
    const data = temporaryDirectory();
    const target = temporaryDirectory();
    const { log } = await open({ data });
    await log.commit(put('a', { n: 1 }));
    await backUp(data, target);
    await log.commit(put('b', { n: 2 }));
    expect(stateOf((await open({ data: target })).engine)).toBe(applyDirectly([put('a', { n: 1 })]).state);
    await expect(open({ data })).rejects.toThrow('Another Rowcast server');
  });

  test('overwrites nothing, and needs a store to copy', async () => {
    const data = await storeWithSnapshot();
    const empty = join(temporaryDirectory(), 'empty');
    mkdirSync(empty);
    await expect(backUp(data, data)).rejects.toThrow('is not empty');
    await expect(backUp(empty, temporaryDirectory())).rejects.toThrow('holds no Rowcast data');
  });
});
