import { existsSync } from 'node:fs';
import type { Command } from 'commander';
import { POSTGRES_HELP, postgresUrl } from './postgres-flags.js';
import { type StorageFlags, addStorageFlags, storageFrom } from './storage-flags.js';

export function addUnfollowCommand(program: Command): void {
  const command = program
    .command('unfollow')
    .description('stop following Postgres for good: remove the slot, and keep the rows')
    .option('--leave-slot', 'do not connect to Postgres, as when it is gone')
    .addHelpText('after', POSTGRES_HELP)
    .action(async (flags: StorageFlags & { readonly leaveSlot?: boolean }) => {
      if (flags.data !== undefined && !existsSync(flags.data))
        throw new Error(`${flags.data} does not exist. Give --data the server's directory.`);
      const { unfollow } = await import('../postgres/unfollow.js');
      const slot = await unfollow({
        ...storageFrom(flags),
        url: flags.leaveSlot ? null : postgresUrl('unfollow needs'),
      });
      const outcome = flags.leaveSlot ? `The slot ${slot} is left in Postgres.` : `Removed the slot ${slot}.`;
      process.stdout.write(
        slot === null ? 'No table follows Postgres.\n' : `${outcome} The tables are ordinary ones now.\n`,
      );
    });
  addStorageFlags(command);
}
