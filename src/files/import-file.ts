import { limitExceeded } from '../engine/errors.js';
import type { Steps } from '../engine/steps.js';
import { runInTurns } from '../scheduling/turns.js';
import { type Rights, requireWrite } from '../service/rights.js';
import type { Service } from '../service/service.js';
import { MemoryLease } from './memory-lease.js';
import type { FileContents } from './finish-read.js';
import { type FileInput, readFile } from './read-file.js';
import type { ReadOptions } from './read-options.js';

export interface Import {
  readonly table: string;
  readonly options: ReadOptions;
  readonly rights: Rights;
  /** What a compressed file may unpack to. */
  readonly maxUnpackedBytes: number;
  readonly onlyIfNew?: boolean;
  /** Abandons the import, unless its commit has begun. */
  readonly signal?: AbortSignal;
  /** Fetches the file, and tells `charge` of its bytes as they come. */
  receive(charge: (bytes: number) => void): Promise<FileInput>;
}

export interface ImportResult extends Pick<FileContents, 'columns' | 'notes'> {
  readonly table: string;
  readonly version: number;
  /** The rows of the file, not of the table. */
  readonly rowCount: number;
}

/** Reads a file by turns, within the server's memory limit, and writes its rows as one commit. */
export async function importFile(service: Service, request: Import): Promise<ImportResult> {
  const { table, options, rights, onlyIfNew, signal } = request;
  requireWrite(rights, table);
  const lease = new MemoryLease(service.memory, tooLittleFree);
  const { maxMemoryBytes } = service.limits;
  const budget = { charge: lease.charge, maxUnpackedBytes: request.maxUnpackedBytes, maxMemoryBytes, signal };
  try {
    const input = await request.receive(lease.charge);
    const { rows, rowIds, columns, notes } = await readFile(input, options, budget, (steps) =>
      runInTurns(untilAborted(steps, signal)),
    );
    const command = await runInTurns(
      service.commands.importRows({ table, rowIds, rows, ...(onlyIfNew && { onlyIfNew }) }),
    );
    signal?.throwIfAborted();
    const { version } = await service.commit(command, rights);
    return { table, version, rowCount: rows.length, columns, notes };
  } finally {
    lease.release();
  }
}

export function tooLittleFree(): Error {
  return limitExceeded(
    'maxMemoryBytes',
    'The server has too little memory free to read this file, and imported none of it. Send it in parts, wait for other imports to end, or drop a table.',
  );
}

function* untilAborted<Result>(steps: Steps<Result>, signal: AbortSignal | undefined): Steps<Result> {
  for (;;) {
    signal?.throwIfAborted();
    const step = steps.next();
    if (step.done) return step.value;
    yield;
  }
}
