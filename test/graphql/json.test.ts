import fc from 'fast-check';
import { expect, test } from 'vitest';
import { runNow } from '../../src/engine/steps.js';
import { jsonChunks } from '../../src/graphql/json/json-chunks.js';
import { parseInSteps } from '../../src/graphql/json/parse-json.js';

// Node 24's own JSON.parse can take the key `"` for a lone backslash that it has met before, so none stands alone.
const key = fc.constantFrom('', 'a', 'b', '1', '__proto__', 'é', '"', 'z\\', '[{,:');
const space = fc.constantFrom('', '', ' ', '\n\t');
const { text } = fc.letrec<any>((tie) => ({
  text: fc
    .tuple(
      space,
      fc.oneof(
        { maxDepth: 5 },
        fc.oneof(key, fc.integer(), fc.constantFrom(null, true, '😀')).map((value) => JSON.stringify(value)),
        fc.array(tie('text'), { maxLength: 4 }).map((items) => `[${items.join()}]`),
        fc
          .array(fc.tuple(key, space, tie('text')), { maxLength: 4 })
          .map(
            (members) => `{${members.map(([name, gap, value]) => `${JSON.stringify(name)}${gap}:${value}`).join()}}`,
          ),
      ),
      space,
    )
    .map((parts) => parts.join('')),
}));
const edit = fc.tuple(
  fc.nat(),
  fc.nat(1),
  fc.constantFrom('', ',', ':', '[', ']', '{', '}', '"', '\\', '1', ' ', '\f'),
);

function outcomeOf(parse) {
  try {
    return JSON.stringify(parse());
  } catch (error: any) {
    return error.name;
  }
}

test('parsing in steps gives what JSON.parse does, for valid and broken texts, wherever the steps end', () => {
  const memory: any = { bytes: 0, resize() {} };
  fc.assert(
    fc.property(
      text,
      fc.array(edit, { maxLength: 2 }),
      fc.integer({ min: 1, max: 12 }),
      (valid: string, edits, step) => {
        const edited = edits.reduce((before, [place, cut, added]) => {
          const at = place % (before.length + 1);
          return before.slice(0, at) + added + before.slice(at + cut);
        }, valid);
        const bytes = Buffer.from(edited);
        expect(outcomeOf(() => runNow(parseInSteps(bytes, memory, step)).value)).toBe(
          outcomeOf(() => JSON.parse(bytes.toString())),
        );
      },
    ),
    { seed: 1, numRuns: Number(process.env.SEEDS ?? 5000) },
  );
});

test('a large value is written in short chunks, whatever part of it is large', () => {
  const long = 'x😀"'.repeat(400_000);
  const many = Array.from({ length: 100_000 }, (_, at) => ({ at, none: undefined }));
  const value = { none: undefined, list: [1, long, [], many, { [long]: [long] }], date: new Date(0) };
  const chunks = [...jsonChunks(value)];
  expect(JSON.stringify(JSON.parse(chunks.join(''))) === JSON.stringify(value)).toBe(true);
  expect(Math.max(...chunks.map((chunk) => chunk.length))).toBeLessThan(500_000);
});
