import type { Command } from 'commander';
import type { PostgresOptions } from '../postgres/options.js';
import { commaList, flag } from './flag.js';

export interface PostgresFlags {
  readonly follow?: string[];
}

export const POSTGRES_HELP = `
The URL of Postgres comes from the environment, since it holds a password:
  ROWCAST_POSTGRES    postgres://user:password@host:5432/database`;

export function addPostgresFlags(command: Command): void {
  command
    .addOption(flag('--follow <tables>', 'copy these tables from Postgres, and keep them current').argParser(commaList))
    .addHelpText('after', POSTGRES_HELP);
}

export function postgresFrom({ follow: tables }: PostgresFlags): PostgresOptions | undefined {
  return tables && { url: postgresUrl('--follow needs'), tables };
}

export function postgresUrl(whoNeeds: string): string {
  const url = process.env.ROWCAST_POSTGRES;
  if (url) return url;
  throw new Error(
    `${whoNeeds} the URL of Postgres. Set ROWCAST_POSTGRES to postgres://user:password@host:5432/database.`,
  );
}
