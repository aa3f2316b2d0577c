// A server on loopback with default limits, and tickets in its default table.
import { setImmediate as nextTurn } from 'node:timers/promises';
import { Database } from '../../dist/index.js';
import { createServer } from '../../dist/server/index.js';
import { randomFrom } from '../lib/flights.js';
import { cpuMs } from '../lib/measure.js';
import { VIEW_KINDS, ticket, tickets } from '../lib/tickets.js';
import { offer } from '../lib/worker.js';

const database = new Database();
const table = database.table();
const random = randomFrom(2);

offer({
  async start(rowCount) {
    table.addRows(tickets(rowCount));
    globalThis.gc();
    return (await createServer({ database })).listen({ port: 0 });
  },

  /** Each write is a commit of its own, changes one of the first `viewCount` views, and is served before the next. */
  async write(kind, viewCount, writeCount) {
    for (let at = 0; at < writeCount; at++) {
      const id = VIEW_KINDS[kind].rowOf(at % viewCount, table.count, random);
      table.addRow(String(id), ticket(id, table.count, random).columns);
      await nextTurn();
    }
  },

  usage: () => ({ cpuMs: cpuMs(), megabytes: process.memoryUsage.rss() / 2 ** 20 }),

  liveMegabytes() {
    globalThis.gc();
    const { heapUsed, arrayBuffers } = process.memoryUsage();
    return (heapUsed + arrayBuffers) / 2 ** 20;
  },
});
