import {
  type FieldNode,
  type FragmentDefinitionNode,
  type GraphQLAbstractType,
  type GraphQLField,
  type GraphQLLeafType,
  type GraphQLObjectType,
  type GraphQLOutputType,
  type GraphQLSchema,
  Kind,
  type SelectionSetNode,
  getNullableType,
  isIntrospectionType,
  isLeafType,
  isListType,
  isNonNullType,
  isObjectType,
} from 'graphql';
import { collectSubfields } from 'graphql/execution/collectFields.js';
import { getFieldDef } from 'graphql/execution/execute.js';
import { BYTES_PER_MEMBER, BYTES_PER_OBJECT } from '../json/bytes-of.js';
import { type OwnResolver, ownResolverOf } from './own-resolver.js';

const FIELDS_PER_ROW = 10;

interface Surroundings {
  readonly schema: GraphQLSchema;
  readonly fragments: Record<string, FragmentDefinitionNode>;
  /** The variables that `@skip` and `@include` read. */
  readonly conditions: Record<string, unknown>;
}

/** One key of an object in the answer. */
export interface Field {
  readonly key: string;
  readonly nodes: readonly FieldNode[];
  readonly parentType: GraphQLObjectType;
  readonly definition: GraphQLField<unknown, unknown>;
  readonly own: OwnResolver | undefined;
  readonly output: Output;
  /** How many rows each item of this field counts as: one for every ten fields asked of it. */
  readonly weight: number;
}

/** How a resolver's value becomes part of the answer. */
export type Output = { readonly isRequired: boolean } & (
  | { readonly kind: 'leaf'; readonly of: GraphQLLeafType }
  | { readonly kind: 'list'; readonly of: Output }
  | { readonly kind: 'object'; readonly of: Selection }
  | { readonly kind: 'abstract'; readonly of: AbstractSelection }
);

interface AbstractSelection {
  readonly type: GraphQLAbstractType;
  selectionFor(type: GraphQLObjectType): Selection;
}

interface Collected {
  readonly fields: readonly Field[];
  /** What one such object takes, without its values. */
  readonly bytes: number;
  readonly hasProtoKey: boolean;
  /** Whether a resolver here takes the scope, and so may read more than its parent. */
  readonly usesScope: boolean;
}

/** What a document asks of one object type, with fragments spread and skipped fields left out. */
export class Selection {
  readonly isIntrospection: boolean;
  readonly #surroundings: Surroundings;
  readonly #type: GraphQLObjectType;
  readonly #holders: readonly { readonly selectionSet?: SelectionSetNode }[];
  #collected: Collected | undefined;

  constructor(
    surroundings: Surroundings,
    type: GraphQLObjectType,
    holders: readonly { readonly selectionSet?: SelectionSetNode }[],
  ) {
    this.isIntrospection = isIntrospectionType(type);
    this.#surroundings = surroundings;
    this.#type = type;
    this.#holders = holders;
  }

  /** Worked out on first use, so that a bad condition fails where graphql-js has it fail. */
  get collected(): Collected {
    return (this.#collected ??= this.#collect());
  }

  #collect(): Collected {
    const { schema, fragments, conditions } = this.#surroundings;
    const parentType = this.#type;
    const nodesByKey = collectSubfields(schema, fragments, conditions, parentType, this.#holders as FieldNode[]);
    const fields = [...nodesByKey].flatMap(([key, nodes]): Field[] => {
      const definition = getFieldDef(schema, parentType, nodes[0]!);
      if (!definition) return [];
      const asked = nodes.reduce((count, node) => count + countFields(node.selectionSet, fragments), 0);
      const output = this.#outputOf(definition.type, nodes);
      const weight = Math.max(1, Math.floor(asked / FIELDS_PER_ROW));
      return [{ key, nodes, parentType, definition, own: ownResolverOf(definition), output, weight }];
    });
    return {
      fields,
      bytes: fields.reduce((bytes, { key }) => bytes + BYTES_PER_MEMBER + key.length, BYTES_PER_OBJECT),
      hasProtoKey: nodesByKey.has('__proto__'),
      usesScope: fields.some(({ own }) => own?.usesScope),
    };
  }

  #outputOf(declared: GraphQLOutputType, nodes: readonly FieldNode[]): Output {
    const isRequired = isNonNullType(declared);
    const type = getNullableType(declared);
    if (isLeafType(type)) return { isRequired, kind: 'leaf', of: type };
    if (isListType(type)) return { isRequired, kind: 'list', of: this.#outputOf(type.ofType, nodes) };
    if (isObjectType(type)) return { isRequired, kind: 'object', of: new Selection(this.#surroundings, type, nodes) };
    const selections = new Map<GraphQLObjectType, Selection>();
    const selectionFor = (actual: GraphQLObjectType): Selection => {
      if (!selections.has(actual)) selections.set(actual, new Selection(this.#surroundings, actual, nodes));
      return selections.get(actual)!;
    };
    return { isRequired, kind: 'abstract', of: { type, selectionFor } };
  }
}

function countFields(selectionSet: SelectionSetNode | undefined, fragments: Surroundings['fragments']): number {
  let count = 0;
  for (const selection of selectionSet?.selections ?? []) {
    const holder = selection.kind === Kind.FRAGMENT_SPREAD ? fragments[selection.name.value] : selection;
    count += Number(selection.kind === Kind.FIELD) + countFields(holder?.selectionSet, fragments);
  }
  return count;
}
