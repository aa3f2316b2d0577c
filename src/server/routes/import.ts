import { importFile } from '../../files/import-file.js';
import {
  COMMAND_AGENT,
  REPEATED_OPTIONS,
  SINGLE_OPTIONS,
  SWITCHES,
  asFlag,
  asParameter,
  checkReadOptions,
} from '../../files/read-options.js';
import { sendJson } from '../transport/respond.js';
import { receiveFile } from './receive-file.js';
import type { Route } from './route.js';
import { isOn, parametersOf, tableOf } from './table-request.js';

/** What a body's media type tells, in the form of a file's name. Many clients send a default that tells nothing. */
const FILENAME_BY_TYPE: readonly (readonly [type: RegExp, filename: string])[] = [
  [/^text\/csv\b/i, '.csv'],
  [/^text\/tab-separated-values\b/i, '.tsv'],
  [/^application\/geo\+json\b/i, '.geojson'],
  [/^application\/(x-)?(ndjson|jsonl)/i, '.ndjson'],
];

export const importRoute: Route = {
  kind: 'data',
  methods: ['POST'],
  path: /^\/tables\/([^/]*)\/import$/,
  async handle(exchange, { service, logger }) {
    const rights = await exchange.admit();
    const { request, response, query, signal } = exchange;
    const { filename, ...given } = parametersOf(
      exchange,
      [...SINGLE_OPTIONS, ...SWITCHES, 'replace', 'filename'],
      REPEATED_OPTIONS,
    );
    const options = {
      ...Object.fromEntries(SINGLE_OPTIONS.map((name) => [name, given[name]])),
      ...Object.fromEntries(SWITCHES.map((name) => [name, isOn(given, name)])),
      ...Object.fromEntries(REPEATED_OPTIONS.map((name) => [name, query.getAll(name)])),
    };
    const spelling = request.headers['user-agent'] === COMMAND_AGENT ? asFlag : asParameter;
    const result = await importFile(service, {
      table: tableOf(exchange),
      options: checkReadOptions(options, spelling),
      rights,
      replace: isOn(given, 'replace'),
      maxUnpackedBytes: service.limits.maxImportBytes,
      signal,
      receive: async (charge) => ({
        chunks: await receiveFile(request, service, charge),
        filename: filename ?? FILENAME_BY_TYPE.find(([type]) => type.test(request.headers['content-type'] ?? ''))?.[1],
      }),
    });
    logger.info({ table: result.table, rowCount: result.rowCount }, 'Imported a file');
    sendJson(response, 200, result);
  },
};
