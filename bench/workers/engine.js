// One engine at one size. A step answers with its figure, and with sort values for the engines to agree on.
import { delayChanger, flights } from '../lib/flights.js';
import { median, medianMs, settledMegabytes, timeMs } from '../lib/measure.js';
import { offer } from '../lib/worker.js';

let rows;
/** The rows as the engine's API takes them. They are kept, so that their memory counts for no one. */
let input;
let engine;
let megabytesBefore;

const valuesOf = (page, column) => page.map((flight) => flight[column]);

/** Reads only once a write has ended, without an await where the engine is synchronous. */
function thenRead(written, view) {
  return written instanceof Promise ? written.then(() => view.read()) : view.read();
}

offer({
  async load(name, count) {
    const { load, prepare = (objects) => objects } = await import(`../engines/${name}.js`);
    rows = flights(count);
    input = prepare(rows);
    megabytesBefore = await settledMegabytes();
    return { figure: await timeMs(async () => (engine = await load(input))) };
  },

  /** Each view is new to the engine. The figure is their median. */
  async firstPage(views) {
    const [times, values] = [[], []];
    for (const options of views) {
      const start = performance.now();
      const view = await engine.openView(options);
      const page = await view.read();
      times.push(performance.now() - start);
      values.push(valuesOf(page, options.column));
      await view.close();
    }
    return { figure: median(times), times, values };
  },

  async memory(options) {
    const view = await engine.openView(options);
    const values = valuesOf(await view.read(), options.column);
    const figure = (await settledMegabytes()) - megabytesBefore;
    await view.close();
    return { figure, values };
  },

  async tick(options, batchSize) {
    const view = await engine.openView(options);
    await view.read();
    const changedIds = new Set();
    const nextChange = delayChanger(rows, batchSize + options.offset);
    const prepare = () => {
      const batch = new Map();
      while (batch.size < batchSize) {
        const flight = nextChange();
        batch.set(flight.id, flight);
        changedIds.add(flight.id);
      }
      return [...batch.values()];
    };
    const tick = (batch) => thenRead(batchSize === 1 ? engine.upsert(batch[0]) : engine.upsertMany(batch), view);

    // The checked tick moves a row to the top, so an engine that read a stale page would disagree.
    const values = valuesOf(
      await tick(prepare().map((flight, at) => (at === 0 ? { ...flight, delay: 9999 } : flight))),
      options.column,
    );
    const figure = await medianMs(prepare, tick, { most: batchSize === 1 ? 5000 : 50 });
    await view.close();
    // Faster engines have run more ticks, so the rows are put back for the next step.
    await engine.upsertMany([...changedIds].map((id) => ({ ...rows[id] })));
    return { figure, values };
  },
});
