import type { Command } from 'commander';
import type { Limits } from '../service/limits.js';
import { commaList, flag, wholeNumber } from './flag.js';
import { addLimitFlags } from './limit-flags.js';
import { type ReadFlags, addReadFlags } from './read-flags.js';
import { type StorageFlags, addStorageFlags } from './storage-flags.js';

export interface ServeFlags extends Limits, ReadFlags, StorageFlags {
  readonly port: number;
  readonly host: string;
  readonly demo?: boolean;
  readonly allowOrigin?: string[];
  readonly allowHost?: string[];
  readonly allowUnauthenticated?: boolean;
  readonly heartbeatMs: number;
  readonly logLevel: string;
  readonly logFormat?: 'json' | 'pretty';
}

const TOKEN_HELP = `
Tokens come from the environment alone, where other users cannot see them:
  ROWCAST_TOKEN       may read and write
  ROWCAST_READ_TOKEN  may only read`;

export function addServeCommand(program: Command): void {
  const command = program
    .command('serve')
    .description('serve a database over GraphQL')
    .argument('[files...]', 'each becomes a table, named after the file')
    .addOption(flag('--port <n>', '0 picks a free port').argParser(wholeNumber(0, 65_535)).default(4000))
    .addOption(flag('--host <address>', 'beyond loopback, it needs a token').default('127.0.0.1'))
    .addOption(flag('--demo', 'add a table of generated, ticking rows'))
    .addOption(flag('--allow-origin <origins>', 'admit web pages from these origins').argParser(commaList))
    .addOption(flag('--allow-host <names>', 'admit requests made to these host names').argParser(commaList))
    .addOption(flag('--allow-unauthenticated', 'listen beyond loopback with no token'))
    .addOption(
      flag('--heartbeat-ms <n>', 'time between keep-alives on subscriptions').argParser(wholeNumber(1)).default(15_000),
    )
    .addOption(
      flag('--log-level <level>', 'what to log').choices(['debug', 'info', 'warn', 'error', 'silent']).default('info'),
    )
    .addOption(flag('--log-format <format>', 'pretty on a terminal, else json').choices(['json', 'pretty']))
    .addHelpText('after', TOKEN_HELP)
    .action(async (files: string[], flags: ServeFlags) => {
      // The other commands need none of the server, and start faster without it.
      const { serve } = await import('./serve.js');
      await serve(files, flags);
    });
  addStorageFlags(command.optionsGroup('Storage:'));
  addReadFlags(command.optionsGroup('Reading files:'));
  addLimitFlags(command);
}
