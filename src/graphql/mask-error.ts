import { GraphQLError } from 'graphql';
import { RowcastError } from '../engine/errors.js';
import { shortened } from './short-errors.js';

/** What a client is told of an error. Ours and its own mistakes pass; a bug is logged and hidden. */
export function maskError(error: unknown, onBug: (bug: unknown) => void): GraphQLError {
  let cause = error;
  while (cause instanceof GraphQLError && cause.originalError) cause = cause.originalError;
  const place = error instanceof GraphQLError ? { nodes: error.nodes, path: error.path } : {};
  const http = error instanceof GraphQLError ? error.extensions.http : undefined;

  if (cause instanceof RowcastError) {
    return shortened(
      new GraphQLError(cause.message, { ...place, extensions: { code: cause.code, ...cause.details, http } }),
    );
  }
  if (cause instanceof GraphQLError && error instanceof GraphQLError) {
    // graphql-js gives no code to a variable of the wrong type.
    error.extensions.code ??= 'BAD_USER_INPUT';
    return shortened(error);
  }
  onBug(cause);
  return new GraphQLError('Unexpected error.', {
    ...place,
    extensions: { code: 'INTERNAL_SERVER_ERROR', unexpected: true },
  });
}
