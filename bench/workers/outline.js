import { asRows, delayChanger, flights } from '../lib/flights.js';
import { medianMs, timeMs } from '../lib/measure.js';
import { offer } from '../lib/worker.js';

const BY = ['origin', 'destination', 'shift'];
const WARM_UP_TICKS = 200;
const WEEKDAYS = [0, 1, 2, 3, 4, 5, 6];
const SCHEMA = {
  id: 'integer',
  delay: 'integer',
  origin: 'string',
  destination: 'string',
  shift: 'integer',
  weekday: 'integer',
};

// Each engine gives `write`, `read` for a window of 100 lines, and `plain`, which turns a window into [path, sums by weekday].
const ENGINES = {
  async rowcast(rows) {
    const { Database } = await import('../../dist/index.js');
    const table = new Database().table('flights');
    table.addRows(asRows(rows));
    const view = table.view();
    return {
      write: (batch) => table.addRows(asRows(batch)),
      read: (options) =>
        view.outline(BY, { totals: ['delay'], figures: ['sum'], across: ['weekday'], ...options }).lines,
      plain: (lines) =>
        lines.map(({ path, across }) => [
          path,
          WEEKDAYS.map((day) => across.find(({ key }) => key[0] === day)?.totals.delay.sum ?? 0),
        ]),
    };
  },

  async perspective(rows) {
    const { default: perspective } = await import('@perspective-dev/client');
    const columnsOf = (batch) =>
      Object.fromEntries(Object.keys(SCHEMA).map((name) => [name, batch.map((row) => row[name])]));
    const table = await perspective.table(SCHEMA, { index: 'id' });
    await table.update(columnsOf(rows));
    await table.size();
    let view;
    return {
      write: (batch) => table.update(columnsOf(batch)),
      async read({ offset }) {
        view ??= await table.view({ group_by: BY, split_by: ['weekday'], columns: ['delay'] });
        return view.to_columns({ start_row: offset, end_row: offset + 100 });
      },
      plain: (columns) =>
        columns['__ROW_PATH__'].map((path, at) => [path, WEEKDAYS.map((day) => columns[`${day}|delay`][at] ?? 0)]),
    };
  },
};

let engine;
let rows;

offer({
  async load(name, count) {
    rows = flights(count).map(({ id, time, delay, origin, destination }) => {
      const date = new Date(time);
      return { id, delay, origin, destination, shift: Math.floor(date.getUTCHours() / 6), weekday: date.getUTCDay() };
    });
    engine = await ENGINES[name](rows);
  },

  firstRead: (options) => timeMs(() => engine.read(options)),

  /** The same writes in every engine, so that their answers can be compared. */
  async answerAfterWrites(options) {
    const change = delayChanger(rows, 1);
    for (let round = 0; round < 5; round++) await engine.write([change()]);
    return engine.plain(await engine.read(options));
  },

  async tick(options, writeCount, seed) {
    const change = delayChanger(rows, seed);
    const tick = async (batch) => {
      await engine.write(batch);
      await engine.read(options);
    };
    if (writeCount === 1) for (let turn = 0; turn < WARM_UP_TICKS; turn++) await tick([change()]);
    return medianMs(() => Array.from({ length: writeCount }, change), tick, { budgetMs: 400 });
  },
});
