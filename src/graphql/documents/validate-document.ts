import {
  type ASTVisitor,
  type DocumentNode,
  GraphQLError,
  type GraphQLSchema,
  type OperationDefinitionNode,
  SingleFieldSubscriptionsRule,
  type ValidationContext,
  type ValidationRule,
  specifiedRules,
  validate,
} from 'graphql';
import { MOST_ERRORS, shortened } from '../short-errors.js';

/** An error costs time and memory in proportion to its document, so a long one gets few, with no suggestions. */
const LONG_DOCUMENT = 64 * 1024;

export function validateDocument(
  schema: GraphQLSchema,
  document: DocumentNode,
  rules: readonly ValidationRule[] = specifiedRules,
): GraphQLError[] {
  const isLong = (document.loc?.source.body.length ?? 0) > LONG_DOCUMENT;
  const ownRules = rules.map((rule) => (rule === SingleFieldSubscriptionsRule ? singleFieldIfKnown : rule));
  const options = { maxErrors: isLong ? 1 : MOST_ERRORS, hideSuggestions: isLong };
  return validate(schema, document, ownRules, options).map(shortened);
}

/**
 * graphql-js's rule evaluates `@skip` and `@include` with no variables, and throws if one is needed.
 * Such a subscription is checked when it starts instead.
 */
function singleFieldIfKnown(context: ValidationContext): ASTVisitor {
  const rule = SingleFieldSubscriptionsRule(context) as { OperationDefinition(node: OperationDefinitionNode): void };
  return {
    OperationDefinition(node) {
      try {
        rule.OperationDefinition(node);
      } catch (error) {
        if (!(error instanceof GraphQLError && error.nodes)) throw error;
      }
    },
  };
}
