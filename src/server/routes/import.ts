import type { IncomingMessage } from 'node:http';
import { badInput } from '../../engine/errors.js';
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
import type { Service } from '../../service/service.js';
import { readBody } from '../transport/read-body.js';
import { HttpError, sendJson } from '../transport/respond.js';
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
      [...SINGLE_OPTIONS, ...SWITCHES, 'filename'],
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

function receiveFile(request: IncomingMessage, service: Service, charge: (bytes: number) => void): Promise<Buffer[]> {
  const { 'content-type': type = '', 'content-encoding': coding = 'identity' } = request.headers;
  if (/^multipart\//i.test(type)) {
    const message = 'The body is a multipart form. Send the file itself as the body, as curl --data-binary @FILE does.';
    throw new HttpError(415, badInput(message));
  }
  // The reader knows gzip by its first bytes.
  if (!/^(identity|(x-)?gzip)$/i.test(coding))
    throw new HttpError(
      415,
      badInput('The only Content-Encoding that is read is gzip. Use that, or send the file as it is.'),
    );
  if (request.readableEnded && !isRaw((request as { body?: unknown }).body) && !/^application\/json\b/i.test(type))
    throw badInput('The application that mounts Rowcast has parsed the body as a form. Send it as text/csv.');

  const body = readBody(request, service.limits, 'maxImportBytes');
  // The size limit bounds one body. Only the memory limit bounds many at once.
  const overflow = new Promise<never>((_resolve, reject) => {
    request.on('data', (chunk: Buffer) => {
      try {
        charge(chunk.length);
      } catch (error) {
        reject(error as Error);
      }
    });
  });
  // What is left of a refused body flows on, neither kept nor charged.
  return Promise.race([body, overflow]).finally(() => request.removeAllListeners('data'));
}

function isRaw(body: unknown): boolean {
  return body === undefined || typeof body === 'string' || Buffer.isBuffer(body);
}
