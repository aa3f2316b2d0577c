import { readFileSync } from 'node:fs';
import { type GraphQLSchema, isIntrospectionType, isObjectType } from 'graphql';
import { createSchema } from 'graphql-yoga';
import { standardise } from './execution/own-resolver.js';
import { resolvers } from './resolvers.js';

/** A new one for each server, since plugins may wrap its resolvers. */
export function buildSchema(): GraphQLSchema {
  const typeDefs = readFileSync(new URL('../../schema.graphql', import.meta.url), 'utf8');
  const schema = createSchema({ typeDefs, resolvers });
  for (const type of Object.values(schema.getTypeMap())) {
    if (isObjectType(type) && !isIntrospectionType(type)) Object.values(type.getFields()).forEach(standardise);
  }
  return schema;
}
