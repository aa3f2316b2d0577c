import type { Command } from 'commander';
import { flag } from './flag.js';

export interface ReadFlags {
  readonly id?: string;
}

export function addReadFlags(command: Command): void {
  command.addOption(flag('--id <column>', 'take row ids from this column; without it they count from 1'));
}
