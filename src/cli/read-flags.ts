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
    .addOption(flag('--format <format>', 'csv, tsv, json or ndjson'))
    .addOption(flag('--encoding <name>', 'such as windows-1251 or shift_jis'))
    .addOption(flag('--delimiter <character>', 'comma, semicolon, tab, pipe or any one character'))
    .addOption(flag('--quote <character>', 'what encloses a cell, or none'))
    .addOption(flag('--header <line>', 'the line that names the columns, or none'))
    .addOption(flag('--decimal <mark>', 'point or comma'))
    .addOption(flag('--date-order <order>', 'dmy, mdy or ymd'))
    .addOption(
      flag('--type <column=type>', 'text, number, boolean or date; repeat it, or give a type alone for all').argParser(
        repeated,
      ),
    );
}
