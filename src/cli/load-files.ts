import { quote } from '../engine/errors.js';
import { asFlag, checkReadOptions } from '../files/read-options.js';
import type { Logger } from '../log/logger.js';
import { importFile } from '../files/import-file.js';
import { FULL_RIGHTS } from '../service/rights.js';
import type { Service } from '../service/service.js';
import { aboutFile, readChunks, tableNameOf } from './local-file.js';
import type { ReadFlags } from './read-flags.js';
import { terminalText } from './terminal-text.js';

/** Makes a table of each file. A table that the storage already holds is left as it is, unless it has only been defined. */
export async function loadFiles(
  service: Service,
  files: readonly string[],
  flags: ReadFlags,
  logger: Logger,
): Promise<void> {
  const options = checkReadOptions(flags, asFlag);
  for (const [table, file] of filesByTable(files)) {
    if (service.engine.tables.get(table)?.isBlank === false) {
      logger.info({ file, table }, 'The table is already stored, so its file was not read');
      continue;
    }
    const { rowCount, notes } = await aboutFile(file, () =>
      importFile(service, {
        table,
        options,
        rights: FULL_RIGHTS,
        maxUnpackedBytes: service.limits.maxMemoryBytes,
        onlyIfNew: true,
        receive: async (charge) => ({
          chunks: await readChunks(file, charge),
          filename: file,
          sharesOptions: files.length > 1,
        }),
      }),
    );
    for (const note of notes) logger.warn({ file }, terminalText(note));
    logger.info({ file, table, rowCount }, 'Loaded a file');
  }
}

function filesByTable(files: readonly string[]): Map<string, string> {
  const byTable = new Map<string, string>();
  for (const file of files) {
    const table = tableNameOf(file);
    const other = byTable.get(table);
    if (other !== undefined)
      throw new Error(
        terminalText(`${other} and ${file} would both become table ${quote(table)}. Rename one of them.`),
      );
    byTable.set(table, file);
  }
  return byTable;
}
