import { JetStreamApiError } from '@nats-io/jetstream';
import { errors } from '@nats-io/transport-node';
import { StorageError, messageOf } from '../storage-error.js';

/** JetStream's numbers for the errors that we tell apart. */
export const API_ERRORS = {
  accountLimit: 10_002,
  noLeader: 10_008,
  serverLimit: 10_023,
  notEnabledForAccount: 10_039,
  messageTooLarge: 10_054,
  streamNotFound: 10_059,
  notClustered: 10_074,
  storeFailed: 10_077,
} as const;

/** A fault that needs a person if it lasts. A cluster that is starting or electing can show it for a moment. */
export class SuspectedFault extends Error {}

export function apiErrorOf(error: unknown): number | undefined {
  return causeOfKind(error, JetStreamApiError)?.code;
}

/** Nothing in NATS listened, so the request had no effect. */
export function wasUnheard(error: unknown): boolean {
  return causeOfKind(error, errors.NoRespondersError) !== undefined;
}

/** The client takes every unheard request to mean that JetStream is off, when it may only be electing. */
export function reasonOf(error: unknown): string {
  return wasUnheard(error) ? 'JetStream has no leader' : messageOf(error);
}

/** A refusal for want of permission, with its fix. */
export function denialIn(error: unknown): StorageError | undefined {
  const denial = causeOfKind(error, errors.PermissionViolationError);
  return denial && new StorageError(`NATS denies this user the subject ${denial.subject}. Allow it in NATS.`);
}

/** Whether JetStream refused a message for its size. Other errors can come after some replicas have stored it. */
export function isOverLimit(error: unknown): boolean {
  const code = apiErrorOf(error);
  if (code === API_ERRORS.storeFailed) return /maximum (bytes|messages)/.test((error as Error).message);
  return code === API_ERRORS.accountLimit || code === API_ERRORS.serverLimit || code === API_ERRORS.messageTooLarge;
}

/** nats-server 2.9 stores such a message before it removes it, and a crash just then can bring it back. */
export function isOverAccountLimit(error: unknown): boolean {
  return apiErrorOf(error) === API_ERRORS.accountLimit;
}

function causeOfKind<Kind>(error: unknown, kind: new (...parts: never[]) => Kind): Kind | undefined {
  for (let cause = error; cause instanceof Error; cause = cause.cause) if (cause instanceof kind) return cause;
  return undefined;
}
