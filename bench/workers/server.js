// A server on loopback, with flights in its default table: Rowcast, or the baseline for fan-out.
import { Database } from '../../dist/index.js';
import { createServer } from '../../dist/server/index.js';
import { startBaseline } from '../lib/baseline-server.js';
import { asRows, flights, randomFrom } from '../lib/flights.js';
import { cpuMs } from '../lib/measure.js';
import { offer } from '../lib/worker.js';

const database = new Database();
const table = database.table();
const random = randomFrom(1);

offer({
  async start(kind, count, { withLabels } = {}) {
    const label = () => random(2 ** 32).toString(36);
    table.addRows(asRows(flights(count).map((flight) => (withLabels ? { ...flight, label: label() } : flight))));
    globalThis.gc();
    return kind === 'baseline' ? startBaseline(table.view()) : (await createServer({ database })).listen({ port: 0 });
  },

  changeTenOfTheFirstRows() {
    const first = random(90);
    database.transact(
      Array.from({ length: 10 }, (_, at) => ({ rowId: String(first + at), set: { delay: 2000 + database.version } })),
    );
  },

  usage: () => ({
    cpuMs: cpuMs(),
    megabytes: process.memoryUsage.rss() / 2 ** 20,
    peakMegabytes: process.resourceUsage().maxRSS / 1024,
  }),
});
