import { describe, expect, test } from 'vitest';
import { randomFrom, seeded } from '../support/arbitraries.js';
import { temporaryDirectory } from '../support/command.js';
import { describeWithNats, startNats } from '../support/nats.js';
import { applyDirectly, everyKindOfCommand, increment, open, outcomeOf, put, putMany, stateOf } from './support.js';

function everyLog(newStorage) {
  test('gives each kind of command the outcome that the engine alone would', async () => {
    const { log, engine } = await open(await newStorage());
    const expected = applyDirectly(everyKindOfCommand());
    const outcomes: any[] = [];
    for (const command of everyKindOfCommand()) outcomes.push(await outcomeOf(log.commit(command)));
    expect(outcomes).toEqual(expected.outcomes);
    expect(outcomes).toEqual(expect.arrayContaining(['CONFLICT', 'NOT_FOUND']));
    expect(stateOf(engine)).toBe(expected.state);
    expect(log.isReady).toBe(true);
  });

  test('keeps the order of commits that are sent together, large ones included', async () => {
    const { log, engine } = await open(await newStorage());
    const commands = [
      put('r1', { n: 0 }),
      putMany(25_000),
      put('r1', { n: 0 }),
      increment('r1', 0),
      increment('r1', 0),
    ];
    expect(await Promise.all(commands.map((command) => outcomeOf(log.commit(command))))).toEqual([
      1,
      2,
      3,
      4,
      'CONFLICT',
    ]);
    expect(stateOf(engine)).toBe(applyDirectly(commands).state);
  });

  test('shows a large commit whole or not at all, and lets the event loop go round meanwhile', async () => {
    const { log, engine } = await open(await newStorage());
    const counts: number[] = [];
    const look = () => {
      counts.push(engine.tables.get('default')?.store.count ?? 0);
      if (counts.at(-1) === 0) setImmediate(look);
    };
    const committed = log.commit(putMany(60_000));
    setImmediate(look);
    await committed;
    await expect.poll(() => counts.at(-1)).toBe(60_000);
    expect(new Set(counts)).toEqual(new Set([0, 60_000]));
  });

  test('finishes the commits under way before it closes', async () => {
    const { log, engine } = await open(await newStorage());
    const commits = Array.from({ length: 50 }, (_, at) => log.commit(put(String(at), { at })));
    await log.close();
    expect(engine.version).toBe(50);
    expect((await Promise.all(commits)).at(-1)).toEqual({ version: 50 });
  });
}

function everyStoredLog(newStorage) {
  everyLog(newStorage);

  test('brings back rows, order, views, made-up ids and the version from its log', async () => {
    const storage = await newStorage();
    const writes = Array.from({ length: 5000 }, (_, at) => ({
      table: 't',
      rowId: `${at}`,
      action: 'put',
      columns: { at },
    }));
    const commands = [...everyKindOfCommand(), putMany(30_000), { type: 'transact', writes }];
    const first = await open(storage);
    await Promise.allSettled(commands.map((command) => first.log.commit(command)));
    await first.log.close();
    expect(first.count('Saved a snapshot')).toBe(0);
    expect(stateOf((await open(storage)).engine)).toBe(applyDirectly(commands).state);
  });

  test('brings them back from a snapshot', async () => {
    const storage = await newStorage();
    const commands = [...everyKindOfCommand(), putMany(30_000)];
    const first = await open(storage, { leastLogBytes: 100_000 });
    await Promise.allSettled(commands.map((command) => first.log.commit(command)));
    await expect.poll(() => first.count('Saved a snapshot')).toBe(1);
    await first.log.close();

    const second = await open(storage);
    const unnamed: any = { type: 'putRows', table: 'file', rowIds: null, rows: [{}] };
    await second.log.commit(unnamed);
    expect(stateOf(second.engine)).toBe(applyDirectly([...commands, unnamed]).state);
  });

  test('loses nothing when random writes race with snapshots and restarts', async () => {
    const storage = await newStorage();
    const random = randomFrom(seeded(1).seed);
    const randomCommand = () => {
      const rowId = `r${random(3000)}`;
      if (random(50) === 0) return putMany(random(3000), 'default', (at) => ({ n: at % 3, [`c${at % 5}`]: rowId }));
      if (random(3) === 0) return { type: 'transact', writes: [{ table: 'default', rowId, action: 'delete' }] };
      return random(2) ? increment(rowId, random(3)) : put(rowId, { n: random(3) });
    };
    const commands: any[] = [];
    const outcomes: any[] = [];
    for (let life = 0; life < 3; life++) {
      const { log, engine, count } = await open(storage, { leastLogBytes: 2000, trimDelayMs: 50 });
      expect(stateOf(engine)).toBe(applyDirectly(commands).state);
      for (let round = 0; round < 500 && count('Saved a snapshot') < 3; round++) {
        const burst = Array.from({ length: 1 + random(40) }, randomCommand);
        commands.push(...burst);
        outcomes.push(...(await Promise.all(burst.map((command) => outcomeOf(log.commit(command))))));
      }
      expect(count('Saved a snapshot')).toBeGreaterThanOrEqual(3);
      await log.close();
    }
    expect({ outcomes, state: stateOf((await open(storage)).engine) }).toEqual(applyDirectly(commands));
  });

  test('refuses a commit once it is closed, and says that it was not made', async () => {
    const { log } = await open(await newStorage());
    await log.close();
    await expect(log.commit(put('a', {}))).rejects.toMatchObject({
      code: 'UNAVAILABLE',
      details: { outcomeUnknown: false },
    });
  });
}

describe('the memory log', () => everyLog(() => ({})));
describe('the disk log', () => everyStoredLog(() => ({ data: temporaryDirectory() })));
describeWithNats('the NATS log', () =>
  everyStoredLog(async () => ({ nats: { servers: (await startNats()).servers } })),
);
