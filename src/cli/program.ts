import { readFileSync } from 'node:fs';
import { Command } from 'commander';
import { addBackupCommand } from './backup-command.js';
import { addFileCommands } from './file-commands.js';
import { readSwitchVariables } from './flag.js';
import { addServeCommand } from './serve-command.js';
import { addTokenCommand } from './token-command.js';
import { addUnfollowCommand } from './unfollow-command.js';

export async function run(argv: readonly string[]): Promise<void> {
  const { version, description } = JSON.parse(
    readFileSync(new URL('../../package.json', import.meta.url), 'utf8'),
  ) as Record<string, string>;
  const program = new Command('rowcast').description(description!).version(version!);
  addServeCommand(program);
  addFileCommands(program);
  addBackupCommand(program);
  addTokenCommand(program);
  addUnfollowCommand(program);
  try {
    readSwitchVariables(program);
    await program.parseAsync(argv);
  } catch (error) {
    process.stderr.write(
      `rowcast: ${(error instanceof Error ? error.message : String(error)).replaceAll(/\s*\n\s*/g, ' ')}\n`,
    );
    process.exitCode = 1;
  }
}
