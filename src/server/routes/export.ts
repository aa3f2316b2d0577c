import contentDisposition from 'content-disposition';
import { checkChoice } from '../../engine/arguments.js';
import { MemoryLease } from '../../files/memory-lease.js';
import { BINARY_FORMATS } from '../../files/read-options.js';
import { COLUMN_ORDERS, EXPORT_FORMATS, type ExportFormat } from '../../files/write/export-plan.js';
import { tooLargeToExport, writeBinary } from '../../files/write/write-binary.js';
import { writeRows } from '../../files/write/write-rows.js';
import { openExport } from '../../report/open-export.js';
import { JSON_TYPE, sendChunks } from '../transport/respond.js';
import type { Route } from './route.js';
import { isOn } from './table-request.js';
import { admitViewRequest } from './view-request.js';

const MEDIA_TYPES: Record<ExportFormat, string> = {
  csv: 'text/csv; charset=utf-8',
  json: JSON_TYPE,
  ndjson: 'application/x-ndjson; charset=utf-8',
  xlsx: 'application/vnd.openxmlformats-officedocument.spreadsheetml.sheet',
  parquet: 'application/vnd.apache.parquet',
  arrow: 'application/vnd.apache.arrow.file',
};
const PARAMETERS = ['format', 'id', 'columnOrder', 'bom'] as const;
const LONGEST_STEM = 60;

export const exportRoute: Route = {
  kind: 'data',
  methods: ['GET'],
  path: /^\/tables\/([^/]*)\/export$/,
  async handle(exchange, { service }) {
    const { request, response, signal } = exchange;
    const asked = await admitViewRequest(exchange, service, PARAMETERS);
    const { given } = asked;
    const { table } = asked.query;
    const format = checkChoice(given.format ?? 'csv', 'format', EXPORT_FORMATS);
    const options = {
      ...asked.sheet,
      format,
      id: given.id,
      columnOrder:
        given.columnOrder === undefined ? undefined : checkChoice(given.columnOrder, 'columnOrder', COLUMN_ORDERS),
      bom: isOn(given, 'bom'),
    };
    const { snapshot, plan, version } = await asked.read((view) => openExport(view, options));
    const lease = new MemoryLease(service.memory, tooLargeToExport);
    try {
      const binary = BINARY_FORMATS.find((candidate) => candidate === format);
      const budget = { charge: lease.charge, maxMemoryBytes: service.limits.maxMemoryBytes, signal };
      const hasBody = request.method !== 'HEAD';
      // Made before the status is sent, since it may yet be refused.
      const pieces =
        binary && hasBody ? await writeBinary(snapshot, plan, { format: binary, table }, budget) : undefined;
      response.writeHead(200, {
        'content-type': MEDIA_TYPES[format],
        'content-disposition': dispositionOf(table, format),
        'cache-control': 'no-store',
        'rowcast-version': version,
      });
      if (hasBody) await sendChunks(response, pieces ?? writeRows(snapshot, plan));
      response.end();
    } finally {
      snapshot.release();
      lease.release();
    }
  },
};

/** A table's name is any text. What a file system would take for a path or a hidden file becomes `_`. */
function dispositionOf(table: string, format: ExportFormat): string {
  const safe = table.replaceAll(/[\p{C}/\\:*?"<>|]|^[.\s]/gu, '_');
  const filename = `${Array.from(safe).slice(0, LONGEST_STEM).join('') || 'table'}.${format}`;
  return contentDisposition(filename, { fallback: filename.replaceAll(/[^ -~]/gu, '_') });
}
