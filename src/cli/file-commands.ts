import type { Command } from 'commander';
import type { DumpFlags } from './dump.js';
import type { ExportFlags } from './export.js';
import { flag, wholeNumber } from './flag.js';
import type { ImportFlags } from './import.js';
import { addReadFlags, repeated } from './read-flags.js';
import type { ServerFlags } from './remote-server.js';
import type { TypesFlags } from './types.js';
import type { ViewFlags } from './view.js';

const FILE_HELP = 'CSV, TSV, JSON, NDJSON, xlsx, Parquet or Arrow, also in gzip; - is standard input';

/** Each command loads its code only when it runs, so that the others start fast. */
export function addFileCommands(program: Command): void {
  const view = program
    .command('view')
    .description('print the rows of a file, sorted and filtered, with no server')
    .argument('<file>', FILE_HELP)
    .addOption(flag('--sort <column>', 'sort by this column'))
    .addOption(flag('--desc', 'sort in descending order'))
    .addOption(flag('--compare <rule>', 'auto, number, text, ignore-case or natural; by default, auto'))
    .addOption(flag('--locale <tag>', 'sort in the natural order of this language, such as sv'))
    .addOption(flag('--where <column=value>', 'keep the rows with this value; may be repeated').argParser(repeated))
    .action(async (file: string, flags: ViewFlags) => (await import('./view.js')).viewFile(file, flags));

  const upload = serverCommand(program, 'import')
    .description('add the rows of a file to a table of a running server')
    .argument('<file>', FILE_HELP)
    .addOption(flag('--table <name>', "by default, the file's name without its extension"))
    .addOption(flag('--replace', "delete the table's other rows, in the same commit"))
    .action(async (file: string, flags: ImportFlags) => (await import('./import.js')).importIntoServer(file, flags));

  serverCommand(program, 'export')
    .description('save the rows of a table of a running server')
    .argument('<table>')
    .addOption(flag('-o, --output <file>', 'by default, standard output'))
    .addOption(
      flag('--format <format>', "csv, json, ndjson, xlsx, parquet or arrow; by default, from the file's name, or csv"),
    )
    .addOption(flag('--view <name>', 'a named view of the table'))
    .addOption(flag('--where <column=value>', 'or a filter as JSON; may be repeated').argParser(repeated))
    .addOption(flag('--sort <column>', 'sort by this column'))
    .addOption(flag('--desc', 'sort in descending order'))
    .addOption(flag('--id <name>', 'add the row ids, as a first column of this name'))
    .addOption(flag('--column <name>', 'only these columns, in this order; may be repeated').argParser(repeated))
    .addOption(flag('--column-order <order>', "name, or table for the table's own order"))
    .addOption(flag('--by <column>', 'group by this column, with subtotals; may be repeated').argParser(repeated))
    .addOption(flag('--total <column>', 'total only these columns; may be repeated').argParser(repeated))
    .addOption(flag('--depth <levels>', 'only this many levels of groups, and no rows').argParser(wholeNumber(0)))
    .addOption(flag('--bom', 'start CSV with a byte-order mark, as Excel on Windows needs'))
    .action(async (table: string, flags: ExportFlags) => (await import('./export.js')).exportFromServer(table, flags));

  serverCommand(program, 'dump')
    .description('save a whole database of a running server, with row ids, views and definitions')
    .addOption(flag('-o, --output <file>', 'by default, standard output'))
    .addOption(flag('--only <table>', 'only this table; may be repeated').argParser(repeated))
    .action(async (flags: DumpFlags) => (await import('./dump.js')).dumpServer(flags));

  serverCommand(program, 'restore')
    .description('add the tables of a dump to a running server')
    .argument('<file>', 'what rowcast dump saved, also in gzip; - is standard input')
    .action(async (file: string, flags: ServerFlags) => (await import('./dump.js')).restoreServer(file, flags));

  serverCommand(program, 'types')
    .description('print TypeScript types for the rows of the tables of a running server')
    .addOption(flag('-o, --output <file>', 'by default, standard output'))
    .action(async (flags: TypesFlags) => (await import('./types.js')).printTypes(flags));

  for (const command of [view, upload]) addReadFlags(command.optionsGroup('Reading the file:'));
}

function serverCommand(program: Command, name: string): Command {
  return program
    .command(name)
    .addOption(flag('--url <url>', 'the URL that rowcast serve printed').makeOptionMandatory())
    .addOption(
      flag('--timeout <seconds>', 'give up when the server is silent for this long')
        .argParser(wholeNumber(1, 86_400))
        .default(600),
    )
    .addHelpText('after', '\nIf the server asks for a token, set ROWCAST_TOKEN.');
}
