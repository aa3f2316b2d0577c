import contentDisposition from 'content-disposition';
import { checkChoice } from '../../engine/arguments.js';
import { DEFAULT_NAME, type ViewName } from '../../engine/commands/command-builder.js';
import { RowcastError, badInput, quote } from '../../engine/errors.js';
import type { Reading } from '../../engine/read/reading.js';
import { TableReader } from '../../engine/read/table-reader.js';
import { refineQuery, wholeView } from '../../engine/read/view-query.js';
import { EVERY_ROW, ViewReader } from '../../engine/read/view-reader.js';
import type { RowSnapshot } from '../../engine/storage/row-snapshot.js';
import type { TableState } from '../../engine/table.js';
import { compareText } from '../../engine/values/text.js';
import { MemoryLease } from '../../files/memory-lease.js';
import { BINARY_FORMATS } from '../../files/read-options.js';
import {
  COLUMN_ORDERS,
  EXPORT_FORMATS,
  type ExportFormat,
  type ExportPlan,
  planExport,
} from '../../files/write/export-plan.js';
import { tooLargeToExport, writeBinary } from '../../files/write/write-binary.js';
import { writeRows } from '../../files/write/write-rows.js';
import { requireRead, viewerOf } from '../../service/rights.js';
import { settle } from '../../service/settle.js';
import { JSON_TYPE, sendChunks } from '../transport/respond.js';
import type { Route } from './route.js';
import { isOn, parametersOf, tableOf } from './table-request.js';

const MEDIA_TYPES: Record<ExportFormat, string> = {
  csv: 'text/csv; charset=utf-8',
  json: JSON_TYPE,
  ndjson: 'application/x-ndjson; charset=utf-8',
  xlsx: 'application/vnd.openxmlformats-officedocument.spreadsheetml.sheet',
  parquet: 'application/vnd.apache.parquet',
  arrow: 'application/vnd.apache.arrow.file',
};
const PARAMETERS = ['format', 'view', 'where', 'orderBy', 'id', 'columnOrder', 'bom', 'mustExist'] as const;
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
    const given = parametersOf(exchange, PARAMETERS, ['column']);
    const format = checkChoice(given.format ?? 'csv', 'format', EXPORT_FORMATS);
    const options = {
      format,
      id: given.id,
      columns: exchange.query.getAll('column'),
      columnOrder:
        given.columnOrder === undefined ? undefined : checkChoice(given.columnOrder, 'columnOrder', COLUMN_ORDERS),
      bom: isOn(given, 'bom'),
    };
    const query = refineQuery(
      wholeView({ table, view: given.view ?? DEFAULT_NAME }),
      { where: parseJson(given.where, 'where'), orderBy: parseJson(given.orderBy, 'orderBy') },
      service.limits,
    );

    const open = (reading: Reading): { snapshot: RowSnapshot; plan: ExportPlan; version: number } => {
      const reader = new ViewReader(reading, query);
      if (isOn(given, 'mustExist')) requireView(service.engine.tables.get(table), query);
      const { columns } = new TableReader(reading, table);
      return {
        plan: planExport(options, { name: columns.toSorted((a, b) => compareText(a.name, b.name)), table: columns }),
        version: reader.version,
        snapshot: reader.snapshot(EVERY_ROW),
      };
    };
    const { result, reading } = await settle(service, open, signal, viewerOf(rights));
    reading.release();
    const { snapshot, plan, version } = result;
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

function requireView(state: TableState | undefined, { table, view }: ViewName): void {
  if (state && (view === DEFAULT_NAME || state.views.has(view))) return;
  const message = state ? `Table ${quote(table)} has no view ${quote(view)}.` : `There is no table ${quote(table)}.`;
  throw new RowcastError('NOT_FOUND', `${message} Check the name.`, { table });
}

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
