// The ways by which servers come to the same state.
import { Attempt } from '../../src/engine/commits/attempt.js';
import { Meter, TOO_LONG } from '../../src/engine/computed/meter.js';
import { Engine } from '../../src/engine/engine.js';
import { RowcastError } from '../../src/engine/errors.js';
import { DatabaseSnapshot } from '../../src/engine/snapshot.js';
import { runNow } from '../../src/engine/steps.js';
import { toChunks } from '../../src/log/format/chunks.js';
import { CommandReader, commandLines } from '../../src/log/format/command-lines.js';
import { SnapshotReader, snapshotLines } from '../../src/log/format/snapshot-lines.js';

/** The result, or the refusal as plain data. */
export function outcomeOf(run) {
  try {
    return run();
  } catch (error) {
    if (!(error instanceof RowcastError)) throw error;
    return { code: error.code, message: error.message, ...error.details };
  }
}

/** The outcome, with the work that was counted toward the cap if the commit stands. */
export function meteredOutcomeOf(run) {
  const { spend } = Meter.prototype as any;
  const workByMeter = new Map();
  Meter.prototype.spend = function (work) {
    workByMeter.set(this, (workByMeter.get(this) ?? 0) + work);
    spend.call(this, work);
  };
  try {
    const outcome = outcomeOf(run);
    // The commit's own meter is the last with a bound on memory.
    const [, work] = [...workByMeter].findLast(([meter]) => meter.maxBytes < Infinity) ?? [];
    return outcome.code ? outcome : { ...outcome, work };
  } finally {
    Meter.prototype.spend = spend;
  }
}

function withSnapshot(engine, read) {
  const snapshot = new DatabaseSnapshot(engine);
  const result = JSON.parse(JSON.stringify([...read(snapshot)]));
  snapshot.release();
  return result;
}

export const partsOf = (engine) => withSnapshot(engine, (snapshot) => snapshot.parts(1000));

/** All that is stored or shown, whatever the slots and the order of the tables. */
export function contentsOf(engine) {
  const parts = partsOf(engine);
  return engine.tableNames.map((name) => {
    const { store } = engine.tables.get(name);
    const { highest = [], ...header } = parts.find((part) => part.table === name);
    const rows = Array.from(store.inserted.slice(0, store.count), (slot) => store.rowAt(slot));
    return { ...header, highest: Object.fromEntries(highest), rows };
  });
}

/** A new engine from this one's snapshot, in which rows have other slots. */
export function reloaded(engine) {
  const [reader, copy] = [new SnapshotReader(), new Engine()];
  for (const line of withSnapshot(engine, snapshotLines)) reader.add(line);
  reader.install(copy);
  return copy;
}

/** The command as a log reads it back. */
export function throughLog(command) {
  const reader = new CommandReader();
  return [...toChunks(commandLines([{ command }]), 65_536)].flatMap((chunk) => reader.read(chunk))[0]!.command;
}

/** As a long commit goes: its writes are made in place, found to take too long, undone, and made on copies. */
export function applyOnCopies(engine, command) {
  const { writeRows } = Attempt.prototype as any;
  Attempt.prototype.writeRows = function* (...given) {
    Attempt.prototype.writeRows = writeRows;
    if (this.draft.own.size > 0) return yield* writeRows.apply(this, given);
    outcomeOf(() => runNow(writeRows.apply(this, given)));
    throw TOO_LONG;
  };
  try {
    return runNow(engine.applyInSteps(command));
  } finally {
    Attempt.prototype.writeRows = writeRows;
  }
}
