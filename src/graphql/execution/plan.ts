import {
  type DocumentNode,
  type FragmentDefinitionNode,
  type GraphQLObjectType,
  type GraphQLSchema,
  Kind,
  type OperationDefinitionNode,
  getOperationAST,
} from 'graphql';
import { Selection } from './selection.js';
import { type VariableUses, variableUsesOf } from './variable-uses.js';

/** Plans kept for one operation: one for each set of values that its `@skip` and `@include` have had. */
export const MOST_PLANS = 4;

export type Variables = Readonly<Record<string, unknown>>;

/** What can be worked out once for an operation of a valid document, whatever its variables are. */
export class Plan {
  readonly schema: GraphQLSchema;
  readonly definition: OperationDefinitionNode;
  readonly fragments: Record<string, FragmentDefinitionNode> = Object.create(null) as Plan['fragments'];
  readonly rootType: GraphQLObjectType;
  readonly uses: VariableUses;
  readonly #roots = new Map<string, Selection>();

  constructor(schema: GraphQLSchema, document: DocumentNode, definition: OperationDefinitionNode) {
    this.schema = schema;
    this.definition = definition;
    this.rootType = schema.getRootType(definition.operation)!;
    for (const node of document.definitions)
      if (node.kind === Kind.FRAGMENT_DEFINITION) this.fragments[node.name.value] = node;
    this.uses = variableUsesOf(definition, this.fragments);
  }

  rootFor(variables: Variables): Selection {
    let key = '';
    for (const name of this.uses.conditions) key += `${variables[name] as boolean},`;
    let root = this.#roots.get(key);
    if (root) return root;
    const given = this.uses.conditions.filter((name) => Object.hasOwn(variables, name));
    const conditions = Object.fromEntries(given.map((name) => [name, variables[name]]));
    const { schema, fragments } = this;
    root = new Selection({ schema, fragments, conditions }, this.rootType, [this.definition]);
    if (this.#roots.size >= MOST_PLANS) this.#roots.delete(this.#roots.keys().next().value!);
    this.#roots.set(key, root);
    return root;
  }
}

const plansByDocument = new WeakMap<DocumentNode, Map<string | undefined, Plan>>();

/** Undefined if the name picks no operation. */
export function planOf(schema: GraphQLSchema, document: DocumentNode, name: string | undefined): Plan | undefined {
  let plans = plansByDocument.get(document);
  const known = plans?.get(name);
  if (known?.schema === schema) return known;
  const definition = getOperationAST(document, name);
  if (!definition) return undefined;
  if (!plans) plansByDocument.set(document, (plans = new Map<string | undefined, Plan>()));
  const plan = new Plan(schema, document, definition);
  plans.set(name, plan);
  return plan;
}
