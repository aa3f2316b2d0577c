import type { Command, PutRows, Stamp } from '../../engine/commands/command.js';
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

/**
 * A long command takes several lines, each with some of its rows, writes or parts. All but the last
 * have `more`, and the first has the command's other fields.
 */
type CommandLine = (Exclude<Command, PutRows> | PutRowsLine) & { stamp?: Stamp; more?: true };

export function* commandLines(commands: Iterable<{ readonly command: Command }>): Generator<CommandLine> {
  for (const { command } of commands) {
    if (command.type === 'putRows') yield* putRowsLines(command);
    else if (command.type === 'transact')
      yield* listLines(command, command.writes, (writes) => ({ type: 'transact', writes }));
    else if (command.type === 'restore')
      yield* listLines(command, command.parts, (parts) => ({ type: 'restore', parts }));
    else yield command;
  }
}

function* putRowsLines({ rowIds, rows, ...others }: PutRows): Generator<CommandLine> {
  let at = 0;
  do {
    const fields = at === 0 ? others : { type: others.type, table: others.table };
    const packer = new RowPacker();
    for (; at < rows.length && !packer.isFull; at++) packer.add(rowIds?.[at], rows[at]!);
    yield { ...fields, rowIds: rowIds && packIds(packer.rowIds), ...packer.rows, more: at < rows.length || undefined };
  } while (at < rows.length);
}

function* listLines<Item>(
  { stamp }: Command,
  items: Item[],
  lineOf: (some: Item[]) => CommandLine,
): Generator<CommandLine> {
  let at = 0;
  do {
    const from = at;
    for (let bytes = 0; at < items.length && bytes < LINE_BYTES; at++) bytes += roughBytesOf(items[at]);
    yield {
      ...lineOf(items.slice(from, at)),
      stamp: from === 0 ? stamp : undefined,
      more: at < items.length || undefined,
    };
  } while (at < items.length);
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

function commandOf({ more: _more, ...line }: CommandLine): Command {
  if (line.type !== 'putRows') return line;
  const { rowIds, shapes: _shapes, cells: _cells, ...others } = line;
  const rows: PutRows['rows'] = [];
  visitRows(line, (row) => rows.push({ ...row }));
  return { ...others, rowIds: rowIds === null ? null : unpackIds(rowIds), rows };
}

function extend(command: Command, piece: Command): Command {
  if (command.type === 'putRows' && piece.type === 'putRows') {
    for (const rowId of piece.rowIds ?? []) command.rowIds!.push(rowId);
    for (const row of piece.rows) command.rows.push(row);
  } else if (command.type === 'transact' && piece.type === 'transact') {
    for (const write of piece.writes) command.writes.push(write);
  } else if (command.type === 'restore' && piece.type === 'restore') {
    for (const part of piece.parts) command.parts.push(part);
  } else {
    throw new Error('a commit is cut short');
  }
  return command;
}
