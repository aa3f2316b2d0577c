import { GraphQLError } from 'graphql';

/** An answer lists at most this many errors, and one more to say that there are others. */
export const MOST_ERRORS = 20;
const LONGEST_MESSAGE = 1000;
const MOST_LOCATIONS = 10;

/** graphql-js quotes whole values and lists every place. This keeps a message's start and end, which say most. */
export function shortened(error: GraphQLError): GraphQLError {
  const { message, nodes, source, positions, path, extensions } = error;
  if (message.length <= LONGEST_MESSAGE && (positions?.length ?? 0) <= MOST_LOCATIONS) return error;
  const kept = LONGEST_MESSAGE / 2 - 1;
  // A slice would keep the whole of its text alive, and a copy does not.
  const short = Buffer.from(`${message.slice(0, kept)}…${message.slice(-kept)}`).toString();
  return new GraphQLError(message.length > LONGEST_MESSAGE ? short : message, {
    nodes: nodes?.slice(0, MOST_LOCATIONS),
    source,
    positions: positions?.slice(0, MOST_LOCATIONS),
    path,
    extensions,
  });
}
