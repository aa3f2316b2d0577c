import type { Command } from 'commander';
import { backUp } from '../log/back-up.js';

export function addBackupCommand(program: Command): void {
  program
    .command('backup')
    .description('copy a data directory, even while its server runs')
    .argument('<directory>', 'the directory that the server was given with --data')
    .argument('<target>', 'a new or empty directory')
    .addHelpText('after', '\nTo restore, start a server with --data on a copy of the target.')
    .action((directory: string, target: string) => backUp(directory, target));
}
