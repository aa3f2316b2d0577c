import { StorageError } from '../storage-error.js';

/**
 * The version of all that is stored, as docs/stored-formats.md describes it. Raise it for anything that an
 * earlier release would misread, a new kind of command included, and go on reading every earlier one.
 */
export const FORMAT = 2;

export function checkFormat(format: number, holder: string): void {
  if (format <= FORMAT) return;
  throw new StorageError(
    `${holder} is in format ${format}, but this Rowcast reads only up to format ${FORMAT}. Upgrade Rowcast.`,
  );
}
