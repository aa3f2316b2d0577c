import type { Command } from 'commander';
import type { StorageOptions } from '../log/open-log.js';

export interface StorageFlags {
  readonly data?: string;
}

export function addStorageFlags(_command: Command): void {}

export function storageFrom({ data }: StorageFlags): StorageOptions {
  return { data };
}
