import { RowcastError, quote } from '../../engine/errors.js';
import { DatabaseSnapshot } from '../../engine/snapshot.js';
import { restoreDump } from '../../files/dump/restore-dump.js';
import { writeDump } from '../../files/dump/write-dump.js';
import { FULL_RIGHTS, type Rights } from '../../service/rights.js';
import { sendChunks, sendJson } from '../transport/respond.js';
import { receiveFile } from './receive-file.js';
import type { Exchange, Route } from './route.js';
import { parametersOf } from './table-request.js';

export const dumpRoute: Route = {
  kind: 'data',
  methods: ['GET'],
  path: /^\/dump$/,
  async handle(exchange, { service }) {
    await admitFully(exchange);
    const { request, response, query } = exchange;
    parametersOf(exchange, [], ['table']);
    const tables = new Set(query.getAll('table'));
    const table = [...tables].find((name) => !service.engine.tables.has(name));
    if (table !== undefined)
      throw new RowcastError('NOT_FOUND', `There is no table ${quote(table)}. Check the name.`, { table });
    const snapshot = new DatabaseSnapshot(service.engine);
    try {
      response.writeHead(200, {
        'content-type': 'application/x-ndjson; charset=utf-8',
        'content-disposition': 'attachment; filename="rowcast.dump"',
        'cache-control': 'no-store',
        'rowcast-version': snapshot.version,
      });
      if (request.method !== 'HEAD')
        await sendChunks(
          response,
          writeDump(snapshot, (name) => tables.size === 0 || tables.has(name)),
        );
      response.end();
    } finally {
      snapshot.release();
    }
  },
};

export const restoreRoute: Route = {
  kind: 'data',
  methods: ['POST'],
  path: /^\/restore$/,
  async handle(exchange, { service, logger }) {
    const rights = await admitFully(exchange);
    const { request, response, signal } = exchange;
    parametersOf(exchange, []);
    const upload = {
      maxUnpackedBytes: service.limits.maxImportBytes,
      signal,
      receive: async (charge: (bytes: number) => void) => ({ chunks: await receiveFile(request, service, charge) }),
    };
    const result = await restoreDump(service, upload, rights);
    logger.info({ tableCount: result.tables.length }, 'Restored a dump');
    sendJson(response, 200, result);
  },
};

/** A dump holds every row and every access rule, so no narrower rights will do, however wide they seem. */
async function admitFully(exchange: Exchange): Promise<Rights> {
  const rights = await exchange.admit();
  if (rights === FULL_RIGHTS) return rights;
  throw new RowcastError('FORBIDDEN', "A dump or a restore needs full rights. Use the server's ROWCAST_TOKEN.");
}
