import fc from 'fast-check';
import initSqlJs from 'sql.js';
import { afterAll, expect, test } from 'vitest';
import { seeded } from '../support/arbitraries.js';
import { evaluateAll } from './evaluate.js';

// The same text goes to both. It keeps to what the two share: operands are of the right kind, every number is a
// REAL so that SQLite's division keeps fractions, and only ASCII letters have a case.

const TEXTS = ['', 'a', 'ab', 'Ab', 'abab', ' b ', "it's", '10', '9', '🚀a', '日本', '\uffee'];
const cell = (values) => fc.option(values, { freq: 6 });
const quarters = fc.integer({ min: -20, max: 20 }).map((count) => count / 4);
const words = fc.constantFrom(...TEXTS);
const rows = fc.sample(
  fc.record({
    x: cell(quarters),
    y: cell(quarters),
    i: cell(fc.integer({ min: -6, max: 6 })),
    s: cell(words),
    t: cell(words),
    p: cell(fc.boolean()),
  }),
  { ...seeded(1), numRuns: 60 },
);

const sqlite = new (await initSqlJs({ useOldExtensionFunctions: false })).Database();
afterAll(() => sqlite.close());
sqlite.run('create table cells (x real, y real, i real, s text, t text, p integer)');
for (const { x, y, i, s, t, p } of rows) sqlite.run('insert into cells values (?, ?, ?, ?, ?, ?)', [x, y, i, s, t, p]);

/** Each ${…} is drawn from its arbitrary. No brackets are added, so precedence is compared too. */
const sql = (texts, ...parts) => fc.tuple(...parts).map((drawn) => String.raw({ raw: texts }, ...drawn));
const oneOf = (spellings) => fc.constantFrom(...spellings.split(','));

const expressions = fc.letrec<Record<string, string>>((tie) => {
  const [number, text, condition] = [tie('number'), tie('text'), tie('condition')];
  const whole = oneOf('i,1.0,2.0,-3.0,0.0');
  const not = oneOf(',not');
  const ofKind = (same, leaves, ...forms) =>
    fc.oneof(
      { maxDepth: 4, depthIdentifier: 'expression' },
      leaves,
      ...forms,
      sql`(${same})`,
      sql`coalesce(${same}, ${same})`,
      sql`nullif(${same}, ${same})`,
      sql`case when ${condition} then ${same} when ${condition} then ${same} end`,
      sql`case ${number} when ${number} then ${same} else ${same} end`,
    );
  const testsOf = (same) =>
    fc.oneof(
      sql`${same} ${oneOf('=,<>,!=,<,<=,>,>=')} ${same}`,
      sql`${same} is ${not} null`,
      sql`${same} ${not} in (${same}, ${same}, ${same})`,
      sql`${same} ${not} between ${same} and ${same}`,
    );
  return {
    number: ofKind(
      number,
      fc.oneof(
        oneOf('x,y,i,"x",null'),
        quarters.map((value) => value.toFixed(2)),
      ),
      { weight: 4, arbitrary: sql`${number} ${oneOf('+,-,*,/')} ${number}` },
      sql`(${whole} % ${whole})`,
      sql`- ${number}`,
      sql`${oneOf('abs,round')}(${number})`,
      sql`(1.0 * ${oneOf('floor,ceil')}(${number}))`,
      sql`sqrt(abs(${number}))`,
      sql`(1.0 * length(${text}))`,
    ),
    text: ofKind(
      text,
      fc.oneof(
        oneOf('s,t,s,t,null'),
        words.map((word) => `'${word.replaceAll("'", "''")}'`),
      ),
      sql`${text} || ${text}`,
      sql`${oneOf('lower,upper,trim')}(${text})`,
      sql`substr(${text}, ${whole})`,
      sql`substr(${text}, ${whole}, abs(${whole}))`,
      // With an empty `old`, SQLite overlooks a null `new`.
      sql`replace(${text}, ${text}, coalesce(${text}, 'z'))`,
    ),
    condition: ofKind(
      condition,
      oneOf('p,true,false,null,x > y,s < t'),
      { weight: 3, arbitrary: sql`${condition} ${oneOf('and,or')} ${condition}` },
      sql`not ${condition}`,
      { weight: 2, arbitrary: testsOf(number) },
      { weight: 2, arbitrary: testsOf(text) },
    ),
  };
});

/** SQLite has 1 and 0 for booleans, and it has -0. */
const comparable = (value) => (typeof value === 'boolean' || typeof value === 'number' ? Number(value) + 0 : value);

test.for(['number', 'text', 'condition'])('a generated %s is what SQLite makes it', (kind) => {
  let varying = 0;
  const property = fc.property(expressions[kind], (text) => {
    const [{ values }] = sqlite.exec(`select ${text} from cells order by rowid`);
    const results = evaluateAll(text, rows).map(comparable);
    expect(results).toEqual(values.flat().map(comparable));
    if (new Set(results).size > 1) varying++;
  });
  fc.assert(property, seeded(2000));
  expect(varying).toBeGreaterThan(700);
});
