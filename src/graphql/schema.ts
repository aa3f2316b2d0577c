import { readFileSync } from 'node:fs';
import type { GraphQLSchema } from 'graphql';
import { createSchema } from 'graphql-yoga';
import { resolvers } from './resolvers.js';

/** A new one for each server, since plugins may wrap its resolvers. */
export function buildSchema(): GraphQLSchema {
  const typeDefs = readFileSync(new URL('../../schema.graphql', import.meta.url), 'utf8');
  return createSchema({ typeDefs, resolvers });
}
