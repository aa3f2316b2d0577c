import type { Command } from 'commander';
import { DEFAULT_NAMESPACE, MOST_REPLICAS, type NatsOptions } from '../log/nats-options.js';
import type { StorageOptions } from '../log/open-log.js';
import { commaList, flag, wholeNumber } from './flag.js';

export interface StorageFlags {
  readonly data?: string;
  readonly nats?: string[];
  readonly natsCredentials?: string;
  readonly natsReplicas?: number;
  readonly natsNamespace?: string;
}

const SECRETS_HELP = `
So do the secrets for NATS, unless --nats-credentials names a file:
  ROWCAST_NATS_USER with ROWCAST_NATS_PASSWORD, or ROWCAST_NATS_TOKEN`;

export function addStorageFlags(command: Command): void {
  command
    .addOption(flag('--data <directory>', 'keep the data here, across restarts'))
    .addOption(flag('--nats <urls>', 'share the data with other servers, through NATS JetStream').argParser(commaList))
    .addOption(flag('--nats-credentials <file>', 'a .creds file, or one with an NKey seed'))
    .addOption(
      flag('--nats-replicas <n>', 'copies of a new namespace (default: 3 on a cluster, else 1)').argParser(
        wholeNumber(1, MOST_REPLICAS),
      ),
    )
    .addOption(flag('--nats-namespace <name>', `which database to share (default: "${DEFAULT_NAMESPACE}")`))
    .addHelpText('after', SECRETS_HELP);
}

export function storageFrom(flags: StorageFlags): StorageOptions {
  const { data, nats: servers, natsCredentials: file, natsReplicas: replicas, natsNamespace: namespace } = flags;
  if (servers) return { data, nats: { servers, credentials: credentialsFrom(file), replicas, namespace } };
  // Whoever gives one of these expects the data to be kept.
  const stray = Object.entries({ credentials: file, replicas, namespace }).find(([, value]) => value !== undefined);
  if (stray) throw new Error(`--nats-${stray[0]} does nothing without --nats. Give --nats the servers' URLs.`);
  return { data };
}

function credentialsFrom(file: string | undefined): NatsOptions['credentials'] {
  const { ROWCAST_NATS_USER: user, ROWCAST_NATS_PASSWORD: password, ROWCAST_NATS_TOKEN: token } = process.env;
  if (!user !== !password) throw new Error('ROWCAST_NATS_USER and ROWCAST_NATS_PASSWORD go together. Set both.');
  if ([file, user, token].filter(Boolean).length > 1) {
    throw new Error(
      'NATS takes one kind of credentials. Keep one of --nats-credentials, ROWCAST_NATS_USER and ROWCAST_NATS_TOKEN.',
    );
  }
  if (user && password) return { user, password };
  if (token) return { token };
  return file === undefined ? undefined : { file };
}
