// The process that `runHelper` starts. Only here are the formats' libraries loaded.
import { RowcastError, badInput } from '../../engine/errors.js';
import type { Json } from '../../engine/values/json.js';
import type { FromHelper, HelperOutput, HelperTask, ReadTask, ToHelper, WriteTask } from './helper-protocol.js';

const FORMAT_NAMES = { xlsx: 'an Excel workbook', parquet: 'Parquet', arrow: 'Arrow' };
const PIECE_BYTES = 2 ** 20;

const pieces: (Uint8Array | string)[] = [];
let onNext = (): void => undefined;

process.on('message', (message: ToHelper) => {
  if (message.type === 'input') pieces.push(message.piece);
  else if (message.type === 'next') onNext();
  else void perform(message.task);
});

async function perform(task: HelperTask): Promise<void> {
  const send = (message: FromHelper): void => void process.send!(message);
  try {
    let taken = Promise.resolve();
    for await (const output of task.action === 'read' ? read(task) : write(task)) {
      await taken;
      taken = new Promise((resolve) => (onNext = resolve));
      send(output);
    }
    await taken;
    send({ type: 'end' });
  } catch (error) {
    const { code, message, details } = error instanceof RowcastError ? error : failureOf(task, error);
    send({ type: 'refusal', code, message, details });
  }
}

function failureOf({ action, format }: HelperTask, error: unknown): RowcastError {
  const reason = String(error instanceof Error ? error.message : error).slice(0, 200);
  return badInput(
    action === 'read'
      ? `The file cannot be read as ${FORMAT_NAMES[format]} (${reason}). Check that it was saved in full, or save its rows as CSV.`
      : `The rows cannot be written as ${FORMAT_NAMES[format]} (${reason}). Export fewer of them, or use CSV.`,
  );
}

async function* read(task: ReadTask): AsyncGenerator<HelperOutput> {
  const chunks = pieces.splice(0) as Uint8Array[];
  // A buffer of its own, since the libraries take offsets from its start.
  const file = Buffer.allocUnsafeSlow(chunks.reduce((sum, chunk) => sum + chunk.length, 0));
  let offset = 0;
  for (const chunk of chunks.splice(0)) {
    file.set(chunk, offset);
    offset += chunk.length;
  }
  if (task.format === 'xlsx') yield* (await import('./xlsx/read-xlsx.js')).readXlsx(file, task);
  else if (task.format === 'parquet') yield* (await import('./parquet/read-parquet.js')).readParquet(file, task);
  else yield* (await import('./arrow/read-arrow.js')).readArrow(file, task);
}

async function* write({ format, names, table }: WriteTask): AsyncGenerator<HelperOutput> {
  const columns = names.map((name) => ({ name, values: [] as Json[] }));
  for (const piece of pieces.splice(0)) {
    for (const row of JSON.parse(`[${(piece as string).slice(0, -1)}]`) as Json[][])
      row.forEach((value, at) => columns[at]!.values.push(value));
  }
  const file =
    format === 'xlsx'
      ? await (await import('./xlsx/write-xlsx.js')).writeXlsx(columns, table)
      : format === 'parquet'
        ? await (await import('./parquet/write-parquet.js')).writeParquet(columns)
        : (await import('./arrow/write-arrow.js')).writeArrow(columns);
  for (let from = 0; from < file.length; from += PIECE_BYTES)
    yield { type: 'bytes', bytes: file.subarray(from, from + PIECE_BYTES) };
}
