import { type ASTNode, type FragmentDefinitionNode, Kind, type OperationDefinitionNode, visit } from 'graphql';

export interface VariableUses {
  /** The variables that `@skip` and `@include` read. */
  readonly conditions: readonly string[];
  /** The variables that are written more than once, and how many times more. */
  readonly repeats: readonly (readonly [name: string, count: number])[];
}

export function variableUsesOf(
  definition: OperationDefinitionNode,
  fragments: Readonly<Record<string, FragmentDefinitionNode>>,
): VariableUses {
  const conditions = new Set<string>();
  const counts = new Map<string, number>();
  const reached = new Set<ASTNode>(definition.variableDefinitions?.length ? [definition.selectionSet] : []);
  for (const selectionSet of reached) {
    visit(selectionSet, {
      FragmentSpread({ name }) {
        if (fragments[name.value]) reached.add(fragments[name.value]!.selectionSet);
      },
      Directive({ name, arguments: given = [] }) {
        if (name.value !== 'skip' && name.value !== 'include') return undefined;
        for (const { value } of given) if (value.kind === Kind.VARIABLE) conditions.add(value.name.value);
        return false;
      },
      Variable: ({ name }) => void counts.set(name.value, (counts.get(name.value) ?? 0) + 1),
    });
  }
  return {
    conditions: [...conditions],
    repeats: [...counts].filter(([, count]) => count > 1).map(([name, count]) => [name, count - 1]),
  };
}
