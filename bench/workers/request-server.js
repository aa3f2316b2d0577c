// One of the servers whose requests are compared, on loopback, with sorted flights in its default table.
import { Database } from '../../dist/index.js';
import { createServer } from '../../dist/server/index.js';
import { asRows, flights } from '../lib/flights.js';
import { cpuMs } from '../lib/measure.js';
import { startBare, startMercurius } from '../lib/request-servers.js';
import { offer } from '../lib/worker.js';

const startRowcast = (options) => async (database) =>
  (await createServer({ database, ...options })).listen({ port: 0 });

const SERVERS = {
  Rowcast: startRowcast({}),
  'Rowcast with a plugin': startRowcast({ plugins: [{ onParams() {} }] }),
  Mercurius: startMercurius,
  Bare: startBare,
};

offer({
  start(kind, count) {
    const database = new Database();
    database.table().addRows(asRows(flights(count)));
    database.sortBy('distance');
    return SERVERS[kind](database);
  },
  cpuMs,
});
