import type { Command } from 'commander';
import { type Limits, defaultLimits } from '../service/limits.js';
import { byteCount, flag, wholeNumber } from './flag.js';

const DESCRIPTIONS: Record<keyof Limits, string> = {
  maxBodyBytes: 'body of a GraphQL request',
  maxFrameBytes: 'one WebSocket message',
  maxImportBytes: 'one file imported over HTTP',
  maxDocumentTokens: 'tokens in a document',
  maxDocumentDepth: 'levels of fields in a document',
  maxDocumentFields: 'fields in a document',
  maxAliases: 'aliases in an operation',
  maxValueDepth: 'levels of lists and objects in a cell',
  maxFilterDepth: 'levels of and, or and not in a filter',
  maxFilterParts: 'parts of a filter, and filters of a view',
  maxKeys: 'keys of an order or a grouping',
  maxAnswerRows: 'rows in one answer',
  maxEventRows: 'rows in one subscription event',
  maxAnswerGroups: 'groups in one answer or event',
  maxConnections: 'open WebSockets and requests',
  maxSubscriptions: 'open subscriptions',
  maxTables: 'tables',
  maxViews: 'named views of one table',
  maxIndexes: 'indexes in use at one time',
  maxIndexBytes: 'estimated size of the indexes in use',
  maxRequestBytes: 'estimated size of the GraphQL requests under way',
  maxAnswerBytes: 'estimated size of the answers and events under way',
  maxMemoryBytes: 'estimated size of all rows and indexes',
  maxStallMs: 'time that a reader or an upload may be silent',
};

const NAMES = Object.keys(DESCRIPTIONS) as (keyof Limits)[];

/** One flag for each limit: `maxBodyBytes` is `--max-body-bytes`. */
export function addLimitFlags(command: Command): void {
  const defaults = defaultLimits();
  command.optionsGroup('Limits:');
  for (const name of NAMES) {
    const isSize = name.endsWith('Bytes');
    const flags = `--${name.replaceAll(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)} ${isSize ? '<size>' : '<n>'}`;
    const shown = isSize ? `${Math.floor(defaults[name] / 2 ** 20)}MB` : String(defaults[name]);
    command.addOption(
      flag(flags, DESCRIPTIONS[name])
        .argParser(isSize ? byteCount : wholeNumber(1))
        .default(defaults[name], shown),
    );
  }
}

export function limitsFrom(flags: Limits): Partial<Limits> {
  return Object.fromEntries(NAMES.map((name) => [name, flags[name]]));
}
