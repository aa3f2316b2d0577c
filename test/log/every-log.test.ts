import { describe, expect, test } from 'vitest';
import { randomFrom, seeded } from '../support/arbitraries.js';
import { temporaryDirectory } from '../support/command.js';
import { describeWithNats, startNats } from '../support/nats.js';
import { commandsOfFormat2 } from './format-2-commands.js';
import { applyDirectly, commandsOfThisFormat, increment, open, outcomeOf, put, putMany, stateOf } from './support.js';

/** It takes many lines, and carries on from the commands of this format. */
function longFollow() {
  const { source, tables, to } = commandsOfThisFormat().findLast(({ type }) => type === 'follow');
  const { rowIds, rows } = putMany(10_000);
  const deletes = rowIds.slice(0, 3000).map((rowId) => ({ action: 'delete', table: 'pg', rowId }));
  return {
    type: 'follow',
    source,
    tables,
    from: to,
    to: '1/0',
    changes: [{ action: 'put', table: 'pg', rowIds, rows }, ...deletes],
  };
}

function everyLog(newStorage) {
  test('gives each kind of command the outcome that the engine alone would', async () => {
    const { log, engine } = await open(await newStorage());
    const expected = applyDirectly(commandsOfThisFormat());
    const outcomes: any[] = [];
    for (const command of commandsOfThisFormat()) outcomes.push(await outcomeOf(log.commit(command)));
    expect(outcomes).toEqual(expected.outcomes);
    expect(outcomes).toEqual(expect.arrayContaining(['CONFLICT', 'NOT_FOUND']));
    const refusals = commandsOfFormat2().map(([, refusal]) => refusal ?? expect.any(Number));
    expect(outcomes.slice(-refusals.length)).toEqual(refusals);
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

  test('brings back rows, order, views, made-up ids, definitions, computed cells and the version from its log', async () => {
    const storage = await newStorage();
    const writes = Array.from({ length: 5000 }, (_, at) => ({
      table: 't',
      rowId: `${at}`,
      action: 'put',
      columns: { at },
    }));
    const commands = [...commandsOfThisFormat(), putMany(30_000), { type: 'transact', writes }, longFollow()];
    const first = await open(storage);
    await Promise.allSettled(commands.map((command) => first.log.commit(command)));
    await first.log.close();
    expect(first.count('Saved a snapshot')).toBe(0);
    const { engine } = await open(storage);
    expect(stateOf(engine)).toBe(applyDirectly(commands).state);
    expect(engine.tables.get('pg')!.store.count).toBe(7002);
  });

  test('brings them back from a snapshot', async () => {
    const storage = await newStorage();
    const commands = [...commandsOfThisFormat(), putMany(30_000)];
    const first = await open(storage, { leastLogBytes: 100_000 });
    await Promise.allSettled(commands.map((command) => first.log.commit(command)));
    await expect.poll(() => first.count('Saved a snapshot')).toBe(1);
    await first.log.close();

    const second = await open(storage);
    const unnamed: any = { type: 'putRows', table: 'file', rowIds: null, rows: [{}] };
    const later = [unnamed, { ...unnamed, table: 'customers', rows: [{ email: 'di@x' }] }, longFollow()];
    for (const command of later) await second.log.commit(command);
    expect(stateOf(second.engine)).toBe(applyDirectly([...commands, ...later]).state);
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

describeWithNats('two servers on NATS', () => {
  async function openBoth() {
    const nats = { servers: (await startNats()).servers };
    return [await open({ nats }), await open({ nats })];
  }

  test('reach the same definitions, computed cells and column order, whichever takes a commit', async () => {
    const servers = await openBoth();
    const outcomes: any[] = [];
    for (const [at, command] of commandsOfThisFormat().entries())
      outcomes.push(await outcomeOf(servers[at % 2].log.commit(command)));
    const expected = applyDirectly(commandsOfThisFormat());
    expect(outcomes).toEqual(expected.outcomes);
    for (const { engine } of servers) await expect.poll(() => stateOf(engine)).toBe(expected.state);
  });

  test('that race for one unique value get one success and one refusal', async () => {
    const servers = await openBoth();
    await servers[0].log.commit({
      type: 'define',
      definitions: [{ table: 't', keys: [{ name: 'seat', columns: ['seat'] }] }],
    });
    for (let seat = 0; seat < 20; seat++) {
      const race = servers.map(({ log }, at) => outcomeOf(log.commit(put(`${seat} ${at}`, { seat }, 't'))));
      expect(new Set(await Promise.all(race))).toEqual(new Set([seat + 2, 'CONSTRAINT_FAILED']));
    }
    await expect.poll(() => stateOf(servers[0].engine) === stateOf(servers[1].engine)).toBe(true);
    expect(servers[1].engine.tables.get('t')!.store.count).toBe(20);
  });
});
