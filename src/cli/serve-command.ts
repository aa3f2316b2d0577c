import type { Command } from 'commander';
import { commaList, flag, wholeNumber } from './flag.js';
import { addJwtFlags } from './jwt-flags.js';
import { addLimitFlags } from './limit-flags.js';
import { addPostgresFlags } from './postgres-flags.js';
import { addReadFlags } from './read-flags.js';
import type { ServeFlags } from './serve.js';
import { addStorageFlags } from './storage-flags.js';

const TOKEN_HELP = `
Tokens come from the environment alone, where other users cannot see them:
  ROWCAST_TOKEN       may read and write
  ROWCAST_READ_TOKEN  may only read
  ROWCAST_JWT_SECRET  checks signed tokens, which carry a role; 32 bytes or more`;

export function addServeCommand(program: Command): void {
  const command = program
    .command('serve')
    .description('serve a database over GraphQL')
    .argument('[files...]', 'each becomes a table, named after the file')
    .addOption(flag('--port <n>', '0 picks a free port').argParser(wholeNumber(0, 65_535)).default(4000))
    .addOption(flag('--host <address>', 'beyond loopback, it needs a token').default('127.0.0.1'))
    .addOption(flag('--define <file>', 'define tables from a JSON file, before other files are loaded'))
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
  addJwtFlags(command.optionsGroup('Signed tokens:'));
  addStorageFlags(command.optionsGroup('Storage:'));
  addPostgresFlags(command.optionsGroup('Following Postgres:'));
  addReadFlags(command.optionsGroup('Reading files:'));
  addLimitFlags(command);
}
