// Rowcast alone, on data that is awkward for it. Each function runs in a process of its own.
import { Database } from '../../dist/index.js';
import { asRows, delayChanger, flights, randomFrom } from '../lib/flights.js';
import { median, medianMs, settledMegabytes, timeMs } from '../lib/measure.js';
import { offer } from '../lib/worker.js';

const MILLION = 1_000_000;
const random = randomFrom(1);
const hex = () =>
  random(2 ** 32)
    .toString(16)
    .padStart(8, '0');

const OPTIONAL = Array.from({ length: 20 }, (_, at) => [`optional ${at}`, at]);

const SHAPES = {
  'Flights by delay, for comparison': { order: ['a'], cells: (flight) => ({ a: flight.delay }) },
  'Random strings for row ids': {
    order: ['a'],
    cells: (flight) => ({ a: flight.delay }),
    idOf: () => [hex(), hex()].join('-'),
  },
  'Distinct fractions': { order: ['a'], cells: () => ({ a: random(2 ** 32) / 7 }) },
  'Distinct strings': { order: ['a'], cells: () => ({ a: [hex(), hex()].join('-') }) },
  'Distinct strings with a long common prefix': {
    order: ['a'],
    cells: () => ({ a: ['https://example.com/users/profile', hex()].join('/') }),
  },
  'Two keys, text and number': { order: ['a', 'b'], cells: (flight) => ({ a: flight.origin, b: flight.delay }) },
  'Two values': { order: ['a'], cells: () => ({ a: random(2) === 0 }) },
  'Switching between numeric and mixed on every write': {
    order: ['a'],
    cells: (flight) => ({ a: flight.delay }),
    flips: true,
  },
  'Twenty columns, each missing at random': {
    order: ['a'],
    cells: (flight) => Object.fromEntries([['a', flight.delay], ...OPTIONAL.filter(() => random(2) === 0)]),
  },
  '100,000 rows, a column each of their own': {
    order: ['a'],
    count: 100_000,
    cells: (flight) => ({ a: flight.delay, [`own ${flight.id}`]: 1 }),
  },
};

offer({
  names: () => Object.keys(SHAPES),

  async shape(name) {
    const { order, cells, count = MILLION, flips, idOf = String } = SHAPES[name];
    const source = flights(count);
    const rows = source.map((flight) => ({ rowId: idOf(flight.id), columns: cells(flight) }));
    const megabytes = await settledMegabytes();
    const table = new Database().table();
    const view = table.view().setOrder(order.map((column) => ({ column })));
    const middle = () => view.rows({ offset: count / 2 });
    const figures = [await timeMs(() => table.addRows(rows)), await timeMs(() => view.rows()), await timeMs(middle)];
    let writes = 0;
    const prepare = () => {
      if (flips) return ['0', { a: writes++ % 2 === 0 ? 'text' : 0 }];
      const id = random(count);
      return [rows[id].rowId, { ...rows[id].columns, a: cells(source[random(count)]).a }];
    };
    figures.push(await medianMs(prepare, (row) => (table.addRow(...row), middle())));
    figures.push((await settledMegabytes()) - megabytes);
    // One more tick keeps the table and its source alive through the measurement.
    table.addRow(...prepare());
    return figures;
  },

  /** Ten million writes on a million rows. Ids and texts never come again. */
  async churn() {
    const database = new Database();
    const table = database.table();
    const cellsOf = (id) => ({ value: random(MILLION), label: `row ${id}`, kind: `kind ${Math.floor(id / 1000)}` });
    for (let id = 0; id < MILLION; id++) table.addRow(String(id), cellsOf(id));
    table
      .view()
      .sortBy('value')
      .onChange(() => {}, { offset: MILLION / 2, limit: 100 });
    const megabytes = [await settledMegabytes()];
    for (let next = MILLION; next < 6 * MILLION;) {
      const writes = [];
      for (const end = next + 500; next < end; next++)
        writes.push({ rowId: String(next - MILLION), delete: true }, { rowId: String(next), columns: cellsOf(next) });
      database.transact(writes);
      if (next % MILLION === 0) megabytes.push(await settledMegabytes());
    }
    return megabytes;
  },

  /** The median tick at each size, measured alternately, so that a slow moment of the machine hits both. */
  async growth(sizes, withTotals) {
    const cases = sizes.map((count) => {
      const rows = flights(count);
      const table = new Database().table();
      table.addRows(asRows(rows));
      const view = table.view().sortBy('delay', false);
      const busiest = { orderBy: [{ ascending: false }], limit: 10, totals: ['delay'] };
      const tick = (flight) => {
        table.addRow(String(flight.id), flight);
        return [
          view.rows({ offset: count / 2 }),
          withTotals && view.totals('delay'),
          withTotals && view.groups(['origin'], busiest),
        ];
      };
      return { prepare: delayChanger(rows, 1), tick, medians: [] };
    });
    for (let round = 0; round < 9; round++) {
      for (const { prepare, tick, medians } of cases) medians.push(await medianMs(prepare, tick, { most: 2000 }));
    }
    return cases.map(({ medians }) => median(medians));
  },
});
