// A server with tickets, which the role "member" reads by owner, and the read token whole.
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
  async start(rowCount, options) {
    database.define([{ table: 'default', access: [{ role: 'member', read: "owner = claim('sub')" }] }]);
    table.addRows(tickets(rowCount));
    return (await createServer({ database, ...options })).listen({ port: 0 });
  },

  /** Changes some users' views once, with each write a commit of its own. */
  async write(first, count) {
    for (let user = first; user < first + count; user++) {
      const id = VIEW_KINDS.eq.rowOf(user, table.count, random);
      table.addRow(String(id), ticket(id, table.count, random).columns);
      await nextTurn();
    }
  },

  cpuMs,

  liveMegabytes() {
    globalThis.gc();
    const { heapUsed, arrayBuffers } = process.memoryUsage();
    return (heapUsed + arrayBuffers) / 2 ** 20;
  },
});
