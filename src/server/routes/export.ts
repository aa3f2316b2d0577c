import contentDisposition from 'content-disposition';
import { checkChoice } from '../../engine/arguments.js';
import { DEFAULT_NAME } from '../../engine/commands/command-builder.js';
import { badInput } from '../../engine/errors.js';
import { refineQuery, wholeView } from '../../engine/read/view-query.js';
import { EVERY_ROW, ViewReader } from '../../engine/read/view-reader.js';
import { EXPORT_FORMATS, type ExportFormat, writeRows } from '../../files/write/write-rows.js';
import { requireRead } from '../../service/rights.js';
import { JSON_TYPE, sendChunks } from '../transport/respond.js';
import type { Route } from './route.js';
import { parametersOf, tableOf } from './table-request.js';

const MEDIA_TYPES: Record<ExportFormat, string> = {
  csv: 'text/csv; charset=utf-8',
  json: JSON_TYPE,
  ndjson: 'application/x-ndjson; charset=utf-8',
};
const LONGEST_STEM = 60;

export const exportRoute: Route = {
  kind: 'data',
  methods: ['GET'],
  path: /^\/tables\/([^/]*)\/export$/,
  async handle(exchange, { service }) {
    const rights = await exchange.admit();
    const { request, response, signal } = exchange;
    const table = tableOf(exchange);
    requireRead(rights, table);
    const given = parametersOf(exchange, ['format', 'view', 'where', 'orderBy']);
    const format = checkChoice(given.format ?? 'csv', 'format', EXPORT_FORMATS);
    const query = refineQuery(
      wholeView({ table, view: given.view ?? DEFAULT_NAME }),
      { where: parseJson(given.where, 'where'), orderBy: parseJson(given.orderBy, 'orderBy') },
      service.limits,
    );

    const { snapshot, names, version } = await service.read((reading) => {
      const reader = new ViewReader(reading, query);
      const columns = format === 'csv' ? service.engine.tables.get(table)?.columns : undefined;
      return {
        names: columns?.map(({ name }) => name) ?? [],
        version: reader.version,
        snapshot: reader.snapshot(EVERY_ROW),
      };
    }, signal);
    try {
      response.writeHead(200, {
        'content-type': MEDIA_TYPES[format],
        'content-disposition': dispositionOf(table, format),
        'cache-control': 'no-store',
        'rowcast-version': version,
      });
      if (request.method !== 'HEAD') await sendChunks(response, writeRows(snapshot, names, format));
      response.end();
    } finally {
      snapshot.release();
    }
  },
};

function parseJson(text: string | undefined, name: 'where' | 'orderBy'): unknown {
  try {
    return text === undefined ? undefined : JSON.parse(text);
  } catch {
    const example = name === 'where' ? '{"column":"age","gte":18}' : '[{"column":"age","ascending":false}]';
    throw badInput(`${name} is not JSON. Give one like ${example}, percent-encoded.`);
  }
}

/** A table's name is any text. What a file system would take for a path or a hidden file becomes `_`. */
function dispositionOf(table: string, format: ExportFormat): string {
  const safe = table.replaceAll(/[\p{C}/\\:*?"<>|]|^[.\s]/gu, '_');
  const filename = `${Array.from(safe).slice(0, LONGEST_STEM).join('') || 'table'}.${format}`;
  return contentDisposition(filename, { fallback: filename.replaceAll(/[^ -~]/gu, '_') });
}
