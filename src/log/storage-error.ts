/** A fault in what is stored or how it is set up. It needs a person, so trying again will not help. */
export class StorageError extends Error {
  override readonly name: string = 'StorageError';
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
