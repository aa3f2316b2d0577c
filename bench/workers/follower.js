// A server on loopback that follows Postgres, or the driver alone reading the same table.
import { Client } from 'pg';
import { createServer } from '../../dist/server/index.js';
import { cpuMs } from '../lib/measure.js';
import { offer } from '../lib/worker.js';

let server;

offer({
  async start(options) {
    server = await createServer(options);
    return server.listen({ port: 0 });
  },

  stop: () => server.close(),

  async select(url, table) {
    const client = new Client(url);
    await client.connect();
    const { rowCount } = await client.query(`select * from ${table} order by id`);
    await client.end();
    return rowCount;
  },

  usage: () => ({ cpuMs: cpuMs(), peakMegabytes: process.resourceUsage().maxRSS / 1024 }),
});
