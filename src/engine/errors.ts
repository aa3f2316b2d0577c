/** Why a call was refused. Over GraphQL this is the error's `extensions.code`. */
export type ErrorCode =
  | 'BAD_USER_INPUT'
  | 'NOT_FOUND'
  | 'CONFLICT'
  | 'CONSTRAINT_FAILED'
  | 'LIMIT_EXCEEDED'
  | 'UNAUTHENTICATED'
  | 'FORBIDDEN'
  | 'UNAVAILABLE';

/** A refusal: the message names what is at fault and how to fix it. */
export class RowcastError extends Error {
  override readonly name: string = 'RowcastError';
  readonly code: ErrorCode;
  /** Facts for programs, such as the name of a limit. GraphQL sends them as extensions. */
  readonly details: Readonly<Record<string, string | number | boolean | readonly string[]>>;

  constructor(code: ErrorCode, message: string, details: RowcastError['details'] = {}) {
    super(message);
    this.code = code;
    this.details = details;
  }
}

export function badInput(message: string): RowcastError {
  return new RowcastError('BAD_USER_INPUT', message);
}

export function limitExceeded(limit: string, message: string): RowcastError {
  return new RowcastError('LIMIT_EXCEEDED', `${message} (limit: ${limit})`, { limit });
}

/** Users' text for a message: quoted, escaped and short. */
export function quote(text: string): string {
  return JSON.stringify(text.length > 80 ? `${text.slice(0, 80)}…` : text);
}

export function nameRow(table: string, rowId: string): string {
  return `Row ${quote(rowId)} of table ${quote(table)}`;
}
