import type { Command, PutRows, Transact } from '../../engine/commands/command.js';
import { LineReader } from './chunks.js';
import {
  LINE_BYTES,
  type PackedIds,
  type PackedRows,
  RowPacker,
  packIds,
  unpackIds,
  roughBytesOf,
  visitRows,
} from './packed-rows.js';

type PutRowsLine = Omit<PutRows, 'rowIds' | 'rows'> & { rowIds: PackedIds | null } & PackedRows;

/** A long command takes several lines, each with some of its rows or writes. All but the last have `more`. */
type CommandLine = (Exclude<Command, PutRows> | PutRowsLine) & { more?: true };

export function* commandLines(commands: Iterable<{ readonly command: Command }>): Generator<CommandLine> {
  for (const { command } of commands) {
    if (command.type === 'putRows') yield* putRowsLines(command);
    else if (command.type === 'transact') yield* transactLines(command);
    else yield command;
  }
}

function* putRowsLines({ type, table, onlyIfNew, rowIds, rows }: PutRows): Generator<CommandLine> {
  let at = 0;
  do {
    const packer = new RowPacker();
    for (; at < rows.length && !packer.isFull; at++) packer.add(rowIds?.[at], rows[at]!);
    const { shapes, cells } = packer.rows;
    const more = at < rows.length || undefined;
    yield { type, table, onlyIfNew, rowIds: rowIds && packIds(packer.rowIds), shapes, cells, more };
  } while (at < rows.length);
}

function* transactLines({ type, writes }: Transact): Generator<CommandLine> {
  let at = 0;
  do {
    const from = at;
    for (let bytes = 0; at < writes.length && bytes < LINE_BYTES; at++) bytes += roughBytesOf(writes[at]);
    yield { type, writes: writes.slice(from, at), more: at < writes.length || undefined };
  } while (at < writes.length);
}

/** Turns chunks back into commands. */
export class CommandReader {
  readonly #lines = new LineReader();
  #unfinished: Command | undefined;

  /** The commands that end in `chunk`. */
  read(chunk: Buffer): { command: Command }[] {
    const finished: { command: Command }[] = [];
    for (const line of this.#lines.read(chunk) as Iterable<CommandLine>) {
      const piece = commandOf(line);
      const command = this.#unfinished ? extend(this.#unfinished, piece) : piece;
      this.#unfinished = line.more ? command : undefined;
      if (!line.more) finished.push({ command });
    }
    return finished;
  }

  /** Throws if the chunks stopped short. */
  end(): void {
    if (this.#unfinished || !this.#lines.isBetweenLines) throw new Error('the last commit is cut short');
  }
}

function commandOf(line: CommandLine): Command {
  if (line.type === 'transact') return { type: line.type, writes: line.writes };
  if (line.type !== 'putRows') return line;
  const { type, table, onlyIfNew, rowIds } = line;
  const rows: PutRows['rows'] = [];
  visitRows(line, (row) => rows.push({ ...row }));
  return { type, table, onlyIfNew, rowIds: rowIds === null ? null : unpackIds(rowIds), rows };
}

function extend(command: Command, piece: Command): Command {
  if (command.type === 'putRows' && piece.type === 'putRows') {
    for (const rowId of piece.rowIds ?? []) command.rowIds!.push(rowId);
    for (const row of piece.rows) command.rows.push(row);
  } else if (command.type === 'transact' && piece.type === 'transact') {
    for (const write of piece.writes) command.writes.push(write);
  } else {
    throw new Error('a commit is cut short');
  }
  return command;
}
