import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { toChunks } from '../../src/log/format/chunks.js';
import { CommandReader, commandLines } from '../../src/log/format/command-lines.js';
import { LINE_BYTES } from '../../src/log/format/packed-rows.js';
import { EntryAssembler } from '../../src/log/nats/entry-assembler.js';
import { columns, seeded } from '../support/arbitraries.js';
import { putMany } from './support.js';

const linesOf = (commands) => commandLines(commands.map((command) => ({ command })));

function readBack(chunks) {
  const reader = new CommandReader();
  const commands = chunks.flatMap((chunk) => reader.read(chunk).map(({ command }) => command));
  reader.end();
  return commands;
}

describe('stored commands', () => {
  test('come back exactly, wherever the chunks are cut', () => {
    const text = fc.string({
      unit: fc.constantFrom('a', ',', '\n', '"', 'é', '🚀', '\ud83d', '\udc00'),
      maxLength: 14,
    });
    const row = fc.tuple(text, fc.oneof(columns, fc.dictionary(text, fc.jsonValue({ maxDepth: 2 }), { maxKeys: 3 })));
    const command = fc.tuple(text, fc.array(row), fc.boolean()).map(([table, rows, hasIds]) => ({
      type: 'putRows',
      table,
      rowIds: hasIds ? rows.map(([rowId]) => rowId) : null,
      rows: rows.map(([, cells]) => cells),
    }));
    fc.assert(
      fc.property(fc.array(command, { maxLength: 4 }), fc.integer({ min: 1, max: 300 }), (commands, chunkBytes) => {
        const chunks = [...toChunks(linesOf(commands), chunkBytes)];
        expect(chunks.filter((chunk) => chunk.length > chunkBytes)).toEqual([]);
        expect(JSON.stringify(readBack(chunks))).toBe(JSON.stringify(commands));
      }),
      seeded(200),
    );
  });

  const long = 'x'.repeat(2000);
  const writes = Array.from({ length: 500 }, (_, at) => ({
    table: 't',
    rowId: `${at}`,
    action: 'put',
    columns: { long },
  }));
  test.each([
    ['many rows', putMany(40_000)],
    ['long texts', putMany(500, 't', () => ({ long }))],
    ['long lists', putMany(500, 't', () => ({ list: [{ long }] }))],
    ['long column names', putMany(500, 't', (at) => ({ [long + at]: 1 }))],
    ['many writes', { type: 'transact', writes }],
  ])('with %s take many short lines, and count only when all are there', (_name, command) => {
    const lines = [...linesOf([command])];
    expect(Math.max(...lines.map((line) => JSON.stringify(line).length))).toBeLessThan(2 * LINE_BYTES);
    expect(JSON.stringify(readBack([...toChunks(lines, 50_000)]))).toBe(JSON.stringify([command]));
    expect(() => readBack([...toChunks(lines.slice(0, -1), 50_000)])).toThrow('cut short');
  });
});

describe('the assembler of entries', () => {
  function assemblerFor(assembler = new EntryAssembler()) {
    const add = (writer, entry, part, parts) =>
      assembler.add({ type: 'part', writer, entry, part, parts }, Buffer.from(`${writer}${entry}.${part}`))?.join(' ');
    return { assembler, add };
  }

  test('joins the parts of interleaved writers, and drops repeats however late', () => {
    const { add } = assemblerFor();
    expect([add('a', 1, 0, 2), add('b', 1, 0, 1), add('a', 1, 0, 2)]).toEqual([undefined, 'b1.0', undefined]);
    expect([add('a', 1, 1, 2), add('a', 1, 1, 2), add('b', 1, 0, 1)]).toEqual(['a1.0 a1.1', undefined, undefined]);
  });

  test('drops an entry that its writer gave up for a later one', () => {
    const { add } = assemblerFor();
    expect([add('a', 1, 0, 2), add('a', 2, 0, 1), add('a', 1, 1, 2)]).toEqual([undefined, 'a2.0', undefined]);
  });

  test('abandons an entry only where it stood, and for good', () => {
    const { assembler, add } = assemblerFor();
    add('slow', 1, 0, 3);
    add('dead', 1, 0, 2);
    const { awaited } = assembler;
    add('slow', 1, 1, 3);
    for (const head of awaited) assembler.abandon(head);
    expect(add('slow', 1, 2, 3)).toBe('slow1.0 slow1.1 slow1.2');
    expect([add('dead', 1, 0, 2), add('dead', 1, 1, 2), assembler.unfinishedBytes]).toEqual([undefined, undefined, 0]);
  });

  test('remembers only the latest writers', () => {
    const { assembler, add } = assemblerFor();
    for (let at = 0; at < 5000; at++) add(at % 2 ? 'steady' : `w${at}`, at + 1, 0, 1);
    for (let at = 0; at < 4000; at++) add(`x${at}`, 1, 0, 1);
    expect([...assembler.capture()]).toHaveLength(4096);
    expect(add('steady', 5000, 0, 1)).toBeUndefined();
  });

  test('carries on from a snapshot taken in the middle of an entry', () => {
    const first = assemblerFor();
    first.add('done', 3, 0, 1);
    first.add('a', 1, 0, 2);
    const lines = first.assembler.capture();
    first.add('a', 1, 1, 2);
    const { assembler, add } = assemblerFor();
    for (const line of lines) assembler.restore(line);
    expect([add('done', 3, 0, 1), add('a', 1, 1, 2)]).toEqual([undefined, 'a1.0 a1.1']);
  });
});
