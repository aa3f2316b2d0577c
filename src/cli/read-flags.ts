import type { Command } from 'commander';
import type { GivenOptions } from '../files/read-options.js';
import { flag } from './flag.js';

export type ReadFlags = GivenOptions;

/** For an option that may be repeated, and whose values may hold commas. */
export function repeated(text: string, earlier: readonly string[] = []): string[] {
  return [...earlier, text];
}

export function addReadFlags(command: Command): void {
  command
    .addOption(flag('--id <column>', 'take row ids from this column; without it they count from 1'))
    .addOption(flag('--drop-id', 'do not also keep the id as a cell'))
    .addOption(flag('--format <format>', 'csv, tsv, json, ndjson, xlsx, parquet or arrow'))
    .addOption(flag('--encoding <name>', 'such as windows-1251 or shift_jis'))
    .addOption(flag('--delimiter <character>', 'comma, semicolon, tab, pipe, spaces or any one character'))
    .addOption(flag('--quote <character>', 'what encloses a cell, or none'))
    .addOption(flag('--header <line>', 'the line that names the columns, or none'))
    .addOption(flag('--skip-lines <lines>', 'leave out lines such as 2,5..7,-1, where -1 is the last'))
    .addOption(flag('--sheet <name>', 'the sheet of a workbook, by name or number'))
    .addOption(flag('--rows-at <path>', 'where the rows are in a JSON object, such as result.items'))
    .addOption(flag('--flatten', 'make columns such as req.ms of nested fields'))
    .addOption(flag('--null <text>', 'read this text as null; may be repeated').argParser(repeated))
    .addOption(flag('--keep-apostrophes', "keep the ' that guards text such as '=1+1 in CSV"))
    .addOption(flag('--decimal <mark>', 'point or comma'))
    .addOption(flag('--date-order <order>', 'dmy, mdy or ymd'))
    .addOption(
      flag('--type <column=type>', 'text, number, boolean or date; repeat it, or give a type alone for all').argParser(
        repeated,
      ),
    );
}
