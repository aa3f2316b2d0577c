import type { ResolverFn } from './resolver.js';
import type { GraphQLResolveInfo, GraphQLScalarType, GraphQLScalarTypeConfig } from 'graphql';
import type { TableParent, ViewParent, RowParent, GroupParent, OutlineParent, LineParent } from './parents.js';
import type { Scope } from './scope.js';
export type Maybe<T> = T | null;
export type InputMaybe<T> = Maybe<T>;
export type Exact<T extends { [key: string]: unknown }> = { [K in keyof T]: T[K] };
export type MakeOptional<T, K extends keyof T> = Omit<T, K> & { [SubKey in K]?: Maybe<T[SubKey]> };
export type MakeMaybe<T, K extends keyof T> = Omit<T, K> & { [SubKey in K]: Maybe<T[SubKey]> };
export type MakeEmpty<T extends { [key: string]: unknown }, K extends keyof T> = { [_ in K]?: never };
export type Incremental<T> = T | { [P in keyof T]?: P extends ' $fragmentName' | '__typename' ? T[P] : never };
export type { ResolverFn };
export type Omit<T, K extends keyof T> = Pick<T, Exclude<keyof T, K>>;
export type RequireFields<T, K extends keyof T> = Omit<T, K> & { [P in K]-?: NonNullable<T[P]> };
/** All built-in and custom scalars, mapped to their actual values */
export type Scalars = {
  ID: { input: string; output: string; }
  String: { input: string; output: string; }
  Boolean: { input: boolean; output: boolean; }
  Int: { input: number; output: number; }
  Float: { input: number; output: number; }
  JSON: { input: unknown; output: unknown; }
  JSONObject: { input: object; output: object; }
  Version: { input: number; output: number; }
};

export type AccessRule = {
  readonly hide?: InputMaybe<ReadonlyArray<Scalars['String']['input']>>;
  readonly read?: InputMaybe<Scalars['String']['input']>;
  readonly role: Scalars['String']['input'];
  readonly write?: InputMaybe<Scalars['String']['input']>;
};

export type Affected = {
  readonly __typename?: 'Affected';
  readonly count: Scalars['Int']['output'];
  readonly version: Scalars['Version']['output'];
};

export type AuditDefinition = {
  readonly columns?: InputMaybe<ReadonlyArray<Scalars['String']['input']>>;
  readonly into: Scalars['String']['input'];
};

export type AutoNumber = {
  readonly within?: InputMaybe<ReadonlyArray<Scalars['String']['input']>>;
};

export type CheckDefinition = {
  readonly expression: Scalars['String']['input'];
  readonly message?: InputMaybe<Scalars['String']['input']>;
  readonly name: Scalars['String']['input'];
};

export type Column = {
  readonly __typename?: 'Column';
  readonly isComputed: Scalars['Boolean']['output'];
  readonly name: Scalars['String']['output'];
  readonly position: Scalars['Int']['output'];
  readonly type: ColumnType;
};

export type ColumnDefinition = {
  readonly autoNumber?: InputMaybe<AutoNumber>;
  readonly default?: InputMaybe<Scalars['String']['input']>;
  readonly expression?: InputMaybe<Scalars['String']['input']>;
  readonly format?: InputMaybe<Scalars['JSONObject']['input']>;
  readonly label?: InputMaybe<Scalars['String']['input']>;
  readonly name: Scalars['String']['input'];
  readonly required?: InputMaybe<Scalars['Boolean']['input']>;
  readonly style?: InputMaybe<Scalars['String']['input']>;
  readonly type?: InputMaybe<ColumnType>;
};

export type ColumnType =
  | 'BOOLEAN'
  | 'EMPTY'
  | 'JSON'
  | 'MIXED'
  | 'NUMBER'
  | 'TEXT';

export type Commit = {
  readonly __typename?: 'Commit';
  readonly version: Scalars['Version']['output'];
};

export type Comparison =
  | 'AUTO'
  | 'IGNORE_CASE'
  | 'NATURAL'
  | 'NUMBER'
  | 'TEXT';

export type ComputedColumn = {
  readonly expression: Scalars['String']['input'];
  readonly name: Scalars['String']['input'];
};

export type Filter = {
  readonly and?: InputMaybe<ReadonlyArray<Filter>>;
  readonly column?: InputMaybe<Scalars['String']['input']>;
  readonly contains?: InputMaybe<Scalars['String']['input']>;
  readonly eq?: InputMaybe<Scalars['JSON']['input']>;
  readonly expression?: InputMaybe<Scalars['String']['input']>;
  readonly gt?: InputMaybe<Scalars['JSON']['input']>;
  readonly gte?: InputMaybe<Scalars['JSON']['input']>;
  readonly hasValue?: InputMaybe<Scalars['Boolean']['input']>;
  readonly ignoreCase?: InputMaybe<Scalars['Boolean']['input']>;
  readonly in?: InputMaybe<ReadonlyArray<InputMaybe<Scalars['JSON']['input']>>>;
  readonly lt?: InputMaybe<Scalars['JSON']['input']>;
  readonly lte?: InputMaybe<Scalars['JSON']['input']>;
  readonly ne?: InputMaybe<Scalars['JSON']['input']>;
  readonly not?: InputMaybe<Filter>;
  readonly or?: InputMaybe<ReadonlyArray<Filter>>;
  readonly search?: InputMaybe<Scalars['String']['input']>;
  readonly startsWith?: InputMaybe<Scalars['String']['input']>;
};

export type Group = {
  readonly __typename?: 'Group';
  readonly count: Scalars['Int']['output'];
  readonly key: ReadonlyArray<Maybe<Scalars['JSON']['output']>>;
  readonly totals: Totals;
};


export type GroupTotalsArgs = {
  column: Scalars['String']['input'];
};

export type GroupCondition = {
  readonly column?: InputMaybe<Scalars['String']['input']>;
  readonly eq?: InputMaybe<Scalars['Float']['input']>;
  readonly gt?: InputMaybe<Scalars['Float']['input']>;
  readonly gte?: InputMaybe<Scalars['Float']['input']>;
  readonly lt?: InputMaybe<Scalars['Float']['input']>;
  readonly lte?: InputMaybe<Scalars['Float']['input']>;
  readonly total?: TotalKind;
};

export type GroupSortKey = {
  readonly ascending?: Scalars['Boolean']['input'];
  readonly column?: InputMaybe<Scalars['String']['input']>;
  readonly total?: TotalKind;
};

export type Inserted = {
  readonly __typename?: 'Inserted';
  readonly rowIds: ReadonlyArray<Scalars['ID']['output']>;
  readonly version: Scalars['Version']['output'];
};

export type KeyDefinition = {
  readonly columns: ReadonlyArray<Scalars['String']['input']>;
  readonly ignoreCase?: InputMaybe<Scalars['Boolean']['input']>;
  readonly name: Scalars['String']['input'];
};

export type LinkAction =
  | 'CASCADE'
  | 'CLEAR'
  | 'NONE'
  | 'RESTRICT';

export type LinkDefinition = {
  readonly children?: InputMaybe<Scalars['String']['input']>;
  readonly columns: ReadonlyArray<Scalars['String']['input']>;
  readonly mustExist?: InputMaybe<Scalars['Boolean']['input']>;
  readonly name: Scalars['String']['input'];
  readonly onDelete?: LinkAction;
  readonly onUpdate?: LinkAction;
  readonly parent: Scalars['String']['input'];
  readonly parentKey?: InputMaybe<Scalars['String']['input']>;
};

export type Match = {
  readonly columns?: InputMaybe<ReadonlyArray<Scalars['String']['input']>>;
  readonly text: Scalars['String']['input'];
  readonly typos?: Scalars['Boolean']['input'];
  readonly wholeWords?: Scalars['Boolean']['input'];
};

export type Mutation = {
  readonly __typename?: 'Mutation';
  readonly addRow: Commit;
  readonly addRows: Commit;
  readonly clearFilters: View;
  readonly define: Commit;
  readonly deleteRow: Commit;
  readonly deleteRows: Affected;
  readonly dropTable: Commit;
  readonly dropView: Commit;
  readonly filterWhere: View;
  readonly insertRows: Inserted;
  readonly setFilter: View;
  readonly setOrder: View;
  readonly sortBy: View;
  readonly transact: Commit;
  readonly updateRow: Commit;
  readonly updateRows: Affected;
};


export type MutationAddRowArgs = {
  columns: Scalars['JSONObject']['input'];
  rowId: Scalars['ID']['input'];
  table?: Scalars['String']['input'];
};


export type MutationAddRowsArgs = {
  rows: ReadonlyArray<RowInput>;
  table?: Scalars['String']['input'];
};


export type MutationClearFiltersArgs = {
  table?: Scalars['String']['input'];
  view?: Scalars['String']['input'];
};


export type MutationDefineArgs = {
  tables: ReadonlyArray<TableDefinition>;
};


export type MutationDeleteRowArgs = {
  rowId: Scalars['ID']['input'];
  table?: Scalars['String']['input'];
};


export type MutationDeleteRowsArgs = {
  table?: Scalars['String']['input'];
  where: Filter;
};


export type MutationDropTableArgs = {
  table: Scalars['String']['input'];
};


export type MutationDropViewArgs = {
  table?: Scalars['String']['input'];
  view: Scalars['String']['input'];
};


export type MutationFilterWhereArgs = {
  column: Scalars['String']['input'];
  table?: Scalars['String']['input'];
  value?: InputMaybe<Scalars['JSON']['input']>;
  view?: Scalars['String']['input'];
};


export type MutationInsertRowsArgs = {
  rows: ReadonlyArray<Scalars['JSONObject']['input']>;
  table?: Scalars['String']['input'];
};


export type MutationSetFilterArgs = {
  id: Scalars['ID']['input'];
  table?: Scalars['String']['input'];
  view?: Scalars['String']['input'];
  where?: InputMaybe<Filter>;
};


export type MutationSetOrderArgs = {
  keys: ReadonlyArray<SortKeyInput>;
  table?: Scalars['String']['input'];
  view?: Scalars['String']['input'];
};


export type MutationSortByArgs = {
  ascending?: Scalars['Boolean']['input'];
  column: Scalars['String']['input'];
  table?: Scalars['String']['input'];
  view?: Scalars['String']['input'];
};


export type MutationTransactArgs = {
  writes: ReadonlyArray<Write>;
};


export type MutationUpdateRowArgs = {
  compute?: InputMaybe<Scalars['JSONObject']['input']>;
  if?: InputMaybe<Filter>;
  rowId: Scalars['ID']['input'];
  set?: InputMaybe<Scalars['JSONObject']['input']>;
  table?: Scalars['String']['input'];
  unset?: InputMaybe<ReadonlyArray<Scalars['String']['input']>>;
};


export type MutationUpdateRowsArgs = {
  compute?: InputMaybe<Scalars['JSONObject']['input']>;
  set?: InputMaybe<Scalars['JSONObject']['input']>;
  table?: Scalars['String']['input'];
  unset?: InputMaybe<ReadonlyArray<Scalars['String']['input']>>;
  where: Filter;
};

export type NamedFilter = {
  readonly __typename?: 'NamedFilter';
  readonly filterId: Scalars['ID']['output'];
  readonly where: Scalars['JSONObject']['output'];
};

export type Outline = {
  readonly __typename?: 'Outline';
  readonly count: Scalars['Int']['output'];
  readonly lines: ReadonlyArray<OutlineLine>;
};

export type OutlineLine = {
  readonly __typename?: 'OutlineLine';
  readonly across: ReadonlyArray<Group>;
  readonly count: Scalars['Int']['output'];
  readonly path: ReadonlyArray<Maybe<Scalars['JSON']['output']>>;
  readonly row?: Maybe<Row>;
  readonly runningSum?: Maybe<Scalars['Float']['output']>;
  readonly totals: Totals;
};


export type OutlineLineAcrossArgs = {
  by: ReadonlyArray<Scalars['String']['input']>;
  limit?: Scalars['Int']['input'];
};


export type OutlineLineRunningSumArgs = {
  column: Scalars['String']['input'];
};


export type OutlineLineTotalsArgs = {
  column: Scalars['String']['input'];
};

export type PlacedRow = {
  readonly __typename?: 'PlacedRow';
  readonly index: Scalars['Int']['output'];
  readonly row: Row;
};

export type Query = {
  readonly __typename?: 'Query';
  readonly canDefine: Scalars['Boolean']['output'];
  readonly canWrite: Scalars['Boolean']['output'];
  readonly getView: ReadonlyArray<Scalars['String']['output']>;
  readonly row?: Maybe<Row>;
  readonly rowByKey?: Maybe<Row>;
  readonly tables: ReadonlyArray<Table>;
  readonly validate: ReadonlyArray<Violation>;
  readonly view: View;
};


export type QueryCanDefineArgs = {
  table?: Scalars['String']['input'];
};


export type QueryCanWriteArgs = {
  table?: Scalars['String']['input'];
};


export type QueryGetViewArgs = {
  table?: Scalars['String']['input'];
  view?: Scalars['String']['input'];
};


export type QueryRowArgs = {
  rowId: Scalars['ID']['input'];
  table?: Scalars['String']['input'];
};


export type QueryRowByKeyArgs = {
  key: Scalars['String']['input'];
  table?: Scalars['String']['input'];
  values: ReadonlyArray<Scalars['JSON']['input']>;
};


export type QueryValidateArgs = {
  writes: ReadonlyArray<Write>;
};


export type QueryViewArgs = {
  computed?: InputMaybe<ReadonlyArray<ComputedColumn>>;
  match?: InputMaybe<Match>;
  orderBy?: InputMaybe<ReadonlyArray<SortKeyInput>>;
  table?: Scalars['String']['input'];
  view?: Scalars['String']['input'];
  where?: InputMaybe<Filter>;
};

export type Retention = {
  readonly column?: InputMaybe<Scalars['String']['input']>;
  readonly rows?: InputMaybe<Scalars['Int']['input']>;
  readonly seconds?: InputMaybe<Scalars['Int']['input']>;
};

export type Row = {
  readonly __typename?: 'Row';
  readonly children: View;
  readonly columns: Scalars['JSONObject']['output'];
  readonly line: Scalars['String']['output'];
  readonly parent?: Maybe<Row>;
  readonly rowId: Scalars['ID']['output'];
  readonly style?: Maybe<Scalars['String']['output']>;
  readonly value?: Maybe<Scalars['JSON']['output']>;
};


export type RowChildrenArgs = {
  link: Scalars['String']['input'];
  orderBy?: InputMaybe<ReadonlyArray<SortKeyInput>>;
  where?: InputMaybe<Filter>;
};


export type RowColumnsArgs = {
  only?: InputMaybe<ReadonlyArray<Scalars['String']['input']>>;
};


export type RowParentArgs = {
  link: Scalars['String']['input'];
};


export type RowStyleArgs = {
  column?: InputMaybe<Scalars['String']['input']>;
};


export type RowValueArgs = {
  column: Scalars['String']['input'];
};

export type RowInput = {
  readonly columns: Scalars['JSONObject']['input'];
  readonly rowId: Scalars['ID']['input'];
};

export type SortKey = {
  readonly __typename?: 'SortKey';
  readonly ascending: Scalars['Boolean']['output'];
  readonly column: Scalars['String']['output'];
  readonly compare: Comparison;
  readonly locale?: Maybe<Scalars['String']['output']>;
};

export type SortKeyInput = {
  readonly ascending?: Scalars['Boolean']['input'];
  readonly column: Scalars['String']['input'];
  readonly compare?: Comparison;
  readonly locale?: InputMaybe<Scalars['String']['input']>;
};

export type Subscription = {
  readonly __typename?: 'Subscription';
  readonly view: View;
  readonly viewChanged: ViewChange;
};


export type SubscriptionViewArgs = {
  computed?: InputMaybe<ReadonlyArray<ComputedColumn>>;
  match?: InputMaybe<Match>;
  orderBy?: InputMaybe<ReadonlyArray<SortKeyInput>>;
  table?: Scalars['String']['input'];
  throttleMs?: Scalars['Int']['input'];
  view?: Scalars['String']['input'];
  where?: InputMaybe<Filter>;
};


export type SubscriptionViewChangedArgs = {
  computed?: InputMaybe<ReadonlyArray<ComputedColumn>>;
  limit?: Scalars['Int']['input'];
  match?: InputMaybe<Match>;
  offset?: Scalars['Int']['input'];
  orderBy?: InputMaybe<ReadonlyArray<SortKeyInput>>;
  table?: Scalars['String']['input'];
  throttleMs?: Scalars['Int']['input'];
  view?: Scalars['String']['input'];
  where?: InputMaybe<Filter>;
};

export type Table = {
  readonly __typename?: 'Table';
  readonly columns: ReadonlyArray<Column>;
  readonly count: Scalars['Int']['output'];
  readonly definition: Scalars['JSONObject']['output'];
  readonly name: Scalars['String']['output'];
  readonly views: ReadonlyArray<View>;
};

export type TableDefinition = {
  readonly access?: InputMaybe<ReadonlyArray<AccessRule>>;
  readonly audit?: InputMaybe<AuditDefinition>;
  readonly checks?: InputMaybe<ReadonlyArray<CheckDefinition>>;
  readonly columns?: InputMaybe<ReadonlyArray<ColumnDefinition>>;
  readonly keep?: InputMaybe<Retention>;
  readonly keys?: InputMaybe<ReadonlyArray<KeyDefinition>>;
  readonly links?: InputMaybe<ReadonlyArray<LinkDefinition>>;
  readonly rowStyle?: InputMaybe<Scalars['String']['input']>;
  readonly table: Scalars['String']['input'];
};

export type TotalKind =
  | 'AVERAGE'
  | 'COUNT'
  | 'MAX'
  | 'MIN'
  | 'SUM';

export type Totals = {
  readonly __typename?: 'Totals';
  readonly average?: Maybe<Scalars['Float']['output']>;
  readonly count: Scalars['Int']['output'];
  readonly max?: Maybe<Scalars['Float']['output']>;
  readonly min?: Maybe<Scalars['Float']['output']>;
  readonly sum?: Maybe<Scalars['Float']['output']>;
};

export type View = {
  readonly __typename?: 'View';
  readonly count: Scalars['Int']['output'];
  readonly filters: ReadonlyArray<NamedFilter>;
  readonly groupCount: Scalars['Int']['output'];
  readonly groups: ReadonlyArray<Group>;
  readonly indexOf?: Maybe<Scalars['Int']['output']>;
  readonly locate?: Maybe<Scalars['Int']['output']>;
  readonly name: Scalars['String']['output'];
  readonly order: ReadonlyArray<SortKey>;
  readonly outline: Outline;
  readonly rows: ReadonlyArray<Row>;
  readonly table: Scalars['String']['output'];
  readonly totals: Totals;
  readonly version: Scalars['Version']['output'];
};


export type ViewGroupCountArgs = {
  by: ReadonlyArray<Scalars['String']['input']>;
  having?: InputMaybe<ReadonlyArray<GroupCondition>>;
};


export type ViewGroupsArgs = {
  by: ReadonlyArray<Scalars['String']['input']>;
  having?: InputMaybe<ReadonlyArray<GroupCondition>>;
  limit?: Scalars['Int']['input'];
  offset?: Scalars['Int']['input'];
  orderBy?: InputMaybe<ReadonlyArray<GroupSortKey>>;
};


export type ViewIndexOfArgs = {
  rowId: Scalars['ID']['input'];
};


export type ViewLocateArgs = {
  value: Scalars['JSON']['input'];
};


export type ViewOutlineArgs = {
  by: ReadonlyArray<Scalars['String']['input']>;
  depth?: InputMaybe<Scalars['Int']['input']>;
  limit?: Scalars['Int']['input'];
  offset?: Scalars['Int']['input'];
  toggled?: InputMaybe<ReadonlyArray<ReadonlyArray<InputMaybe<Scalars['JSON']['input']>>>>;
};


export type ViewRowsArgs = {
  limit?: Scalars['Int']['input'];
  offset?: Scalars['Int']['input'];
};


export type ViewTotalsArgs = {
  column: Scalars['String']['input'];
  where?: InputMaybe<Filter>;
};

export type ViewChange = {
  readonly __typename?: 'ViewChange';
  readonly count: Scalars['Int']['output'];
  readonly inserted: ReadonlyArray<PlacedRow>;
  readonly removed: ReadonlyArray<Scalars['Int']['output']>;
  readonly reset: Scalars['Boolean']['output'];
  readonly updated: ReadonlyArray<PlacedRow>;
  readonly version: Scalars['Version']['output'];
};

export type Violation = {
  readonly __typename?: 'Violation';
  readonly columns: ReadonlyArray<Scalars['String']['output']>;
  readonly constraint: Scalars['String']['output'];
  readonly message: Scalars['String']['output'];
  readonly rowId: Scalars['ID']['output'];
  readonly table: Scalars['String']['output'];
};

export type Write = {
  readonly columns?: InputMaybe<Scalars['JSONObject']['input']>;
  readonly compute?: InputMaybe<Scalars['JSONObject']['input']>;
  readonly delete?: InputMaybe<Scalars['Boolean']['input']>;
  readonly if?: InputMaybe<Filter>;
  readonly ifAbsent?: InputMaybe<Scalars['Boolean']['input']>;
  readonly rowId: Scalars['ID']['input'];
  readonly set?: InputMaybe<Scalars['JSONObject']['input']>;
  readonly table?: Scalars['String']['input'];
  readonly unset?: InputMaybe<ReadonlyArray<Scalars['String']['input']>>;
};



export type ResolverTypeWrapper<T> = Promise<T> | T;


export type ResolverWithResolve<TResult, TParent, TContext, TArgs> = {
  resolve: ResolverFn<TResult, TParent, TContext, TArgs>;
};
export type Resolver<TResult, TParent = Record<PropertyKey, never>, TContext = Record<PropertyKey, never>, TArgs = Record<PropertyKey, never>> = ResolverFn<TResult, TParent, TContext, TArgs> | ResolverWithResolve<TResult, TParent, TContext, TArgs>;

export type SubscriptionSubscribeFn<TResult, TParent, TContext, TArgs> = (
  parent: TParent,
  args: TArgs,
  context: TContext,
  info: GraphQLResolveInfo
) => AsyncIterable<TResult> | Promise<AsyncIterable<TResult>>;

export type SubscriptionResolveFn<TResult, TParent, TContext, TArgs> = (
  parent: TParent,
  args: TArgs,
  context: TContext,
  info: GraphQLResolveInfo
) => TResult | Promise<TResult>;

export interface SubscriptionSubscriberObject<TResult, TKey extends string, TParent, TContext, TArgs> {
  subscribe: SubscriptionSubscribeFn<{ [key in TKey]: TResult }, TParent, TContext, TArgs>;
  resolve?: SubscriptionResolveFn<TResult, { [key in TKey]: TResult }, TContext, TArgs>;
}

export interface SubscriptionResolverObject<TResult, TParent, TContext, TArgs> {
  subscribe: SubscriptionSubscribeFn<any, TParent, TContext, TArgs>;
  resolve: SubscriptionResolveFn<TResult, any, TContext, TArgs>;
}

export type SubscriptionObject<TResult, TKey extends string, TParent, TContext, TArgs> =
  | SubscriptionSubscriberObject<TResult, TKey, TParent, TContext, TArgs>
  | SubscriptionResolverObject<TResult, TParent, TContext, TArgs>;

export type SubscriptionResolver<TResult, TKey extends string, TParent = Record<PropertyKey, never>, TContext = Record<PropertyKey, never>, TArgs = Record<PropertyKey, never>> =
  | ((...args: any[]) => SubscriptionObject<TResult, TKey, TParent, TContext, TArgs>)
  | SubscriptionObject<TResult, TKey, TParent, TContext, TArgs>;

export type TypeResolveFn<TTypes, TParent = Record<PropertyKey, never>, TContext = Record<PropertyKey, never>> = (
  parent: TParent,
  context: TContext,
  info: GraphQLResolveInfo
) => Maybe<TTypes> | Promise<Maybe<TTypes>>;

export type IsTypeOfResolverFn<T = Record<PropertyKey, never>, TContext = Record<PropertyKey, never>> = (obj: T, context: TContext, info: GraphQLResolveInfo) => boolean | Promise<boolean>;

export type NextResolverFn<T> = () => Promise<T>;

export type DirectiveResolverFn<TResult = Record<PropertyKey, never>, TParent = Record<PropertyKey, never>, TContext = Record<PropertyKey, never>, TArgs = Record<PropertyKey, never>> = (
  next: NextResolverFn<TResult>,
  parent: TParent,
  args: TArgs,
  context: TContext,
  info: GraphQLResolveInfo
) => TResult | Promise<TResult>;





/** Mapping between all available schema types and the resolvers types */
export type ResolversTypes = {
  AccessRule: AccessRule;
  Affected: ResolverTypeWrapper<Affected>;
  AuditDefinition: AuditDefinition;
  AutoNumber: AutoNumber;
  Boolean: ResolverTypeWrapper<Scalars['Boolean']['output']>;
  CheckDefinition: CheckDefinition;
  Column: ResolverTypeWrapper<Column>;
  ColumnDefinition: ColumnDefinition;
  ColumnType: ColumnType;
  Commit: ResolverTypeWrapper<Commit>;
  Comparison: Comparison;
  ComputedColumn: ComputedColumn;
  Filter: Filter;
  Float: ResolverTypeWrapper<Scalars['Float']['output']>;
  Group: ResolverTypeWrapper<GroupParent>;
  GroupCondition: GroupCondition;
  GroupSortKey: GroupSortKey;
  ID: ResolverTypeWrapper<Scalars['ID']['output']>;
  Inserted: ResolverTypeWrapper<Inserted>;
  Int: ResolverTypeWrapper<Scalars['Int']['output']>;
  JSON: ResolverTypeWrapper<Scalars['JSON']['output']>;
  JSONObject: ResolverTypeWrapper<Scalars['JSONObject']['output']>;
  KeyDefinition: KeyDefinition;
  LinkAction: LinkAction;
  LinkDefinition: LinkDefinition;
  Match: Match;
  Mutation: ResolverTypeWrapper<Record<PropertyKey, never>>;
  NamedFilter: ResolverTypeWrapper<NamedFilter>;
  Outline: ResolverTypeWrapper<OutlineParent>;
  OutlineLine: ResolverTypeWrapper<LineParent>;
  PlacedRow: ResolverTypeWrapper<Omit<PlacedRow, 'row'> & { row: ResolversTypes['Row'] }>;
  Query: ResolverTypeWrapper<Record<PropertyKey, never>>;
  Retention: Retention;
  Row: ResolverTypeWrapper<RowParent>;
  RowInput: RowInput;
  SortKey: ResolverTypeWrapper<SortKey>;
  SortKeyInput: SortKeyInput;
  String: ResolverTypeWrapper<Scalars['String']['output']>;
  Subscription: ResolverTypeWrapper<Record<PropertyKey, never>>;
  Table: ResolverTypeWrapper<TableParent>;
  TableDefinition: TableDefinition;
  TotalKind: TotalKind;
  Totals: ResolverTypeWrapper<Totals>;
  Version: ResolverTypeWrapper<Scalars['Version']['output']>;
  View: ResolverTypeWrapper<ViewParent>;
  ViewChange: ResolverTypeWrapper<Omit<ViewChange, 'inserted' | 'updated'> & { inserted: ReadonlyArray<ResolversTypes['PlacedRow']>, updated: ReadonlyArray<ResolversTypes['PlacedRow']> }>;
  Violation: ResolverTypeWrapper<Violation>;
  Write: Write;
};

/** Mapping between all available schema types and the resolvers parents */
export type ResolversParentTypes = {
  AccessRule: AccessRule;
  Affected: Affected;
  AuditDefinition: AuditDefinition;
  AutoNumber: AutoNumber;
  Boolean: Scalars['Boolean']['output'];
  CheckDefinition: CheckDefinition;
  Column: Column;
  ColumnDefinition: ColumnDefinition;
  Commit: Commit;
  ComputedColumn: ComputedColumn;
  Filter: Filter;
  Float: Scalars['Float']['output'];
  Group: GroupParent;
  GroupCondition: GroupCondition;
  GroupSortKey: GroupSortKey;
  ID: Scalars['ID']['output'];
  Inserted: Inserted;
  Int: Scalars['Int']['output'];
  JSON: Scalars['JSON']['output'];
  JSONObject: Scalars['JSONObject']['output'];
  KeyDefinition: KeyDefinition;
  LinkDefinition: LinkDefinition;
  Match: Match;
  Mutation: Record<PropertyKey, never>;
  NamedFilter: NamedFilter;
  Outline: OutlineParent;
  OutlineLine: LineParent;
  PlacedRow: Omit<PlacedRow, 'row'> & { row: ResolversParentTypes['Row'] };
  Query: Record<PropertyKey, never>;
  Retention: Retention;
  Row: RowParent;
  RowInput: RowInput;
  SortKey: SortKey;
  SortKeyInput: SortKeyInput;
  String: Scalars['String']['output'];
  Subscription: Record<PropertyKey, never>;
  Table: TableParent;
  TableDefinition: TableDefinition;
  Totals: Totals;
  Version: Scalars['Version']['output'];
  View: ViewParent;
  ViewChange: Omit<ViewChange, 'inserted' | 'updated'> & { inserted: ReadonlyArray<ResolversParentTypes['PlacedRow']>, updated: ReadonlyArray<ResolversParentTypes['PlacedRow']> };
  Violation: Violation;
  Write: Write;
};

export type AffectedResolvers<ContextType = Scope, ParentType extends ResolversParentTypes['Affected'] = ResolversParentTypes['Affected']> = {
  count?: Resolver<ResolversTypes['Int'], ParentType, ContextType>;
  version?: Resolver<ResolversTypes['Version'], ParentType, ContextType>;
};

export type ColumnResolvers<ContextType = Scope, ParentType extends ResolversParentTypes['Column'] = ResolversParentTypes['Column']> = {
  isComputed?: Resolver<ResolversTypes['Boolean'], ParentType, ContextType>;
  name?: Resolver<ResolversTypes['String'], ParentType, ContextType>;
  position?: Resolver<ResolversTypes['Int'], ParentType, ContextType>;
  type?: Resolver<ResolversTypes['ColumnType'], ParentType, ContextType>;
};

export type CommitResolvers<ContextType = Scope, ParentType extends ResolversParentTypes['Commit'] = ResolversParentTypes['Commit']> = {
  version?: Resolver<ResolversTypes['Version'], ParentType, ContextType>;
};

export type GroupResolvers<ContextType = Scope, ParentType extends ResolversParentTypes['Group'] = ResolversParentTypes['Group']> = {
  count?: Resolver<ResolversTypes['Int'], ParentType, ContextType>;
  key?: Resolver<ReadonlyArray<Maybe<ResolversTypes['JSON']>>, ParentType, ContextType>;
  totals?: Resolver<ResolversTypes['Totals'], ParentType, ContextType, RequireFields<GroupTotalsArgs, 'column'>>;
};

export type InsertedResolvers<ContextType = Scope, ParentType extends ResolversParentTypes['Inserted'] = ResolversParentTypes['Inserted']> = {
  rowIds?: Resolver<ReadonlyArray<ResolversTypes['ID']>, ParentType, ContextType>;
  version?: Resolver<ResolversTypes['Version'], ParentType, ContextType>;
};

export interface JsonScalarConfig extends GraphQLScalarTypeConfig<ResolversTypes['JSON'], any> {
  name: 'JSON';
}

export interface JsonObjectScalarConfig extends GraphQLScalarTypeConfig<ResolversTypes['JSONObject'], any> {
  name: 'JSONObject';
}

export type MutationResolvers<ContextType = Scope, ParentType extends ResolversParentTypes['Mutation'] = ResolversParentTypes['Mutation']> = {
  addRow?: Resolver<ResolversTypes['Commit'], ParentType, ContextType, RequireFields<MutationAddRowArgs, 'columns' | 'rowId' | 'table'>>;
  addRows?: Resolver<ResolversTypes['Commit'], ParentType, ContextType, RequireFields<MutationAddRowsArgs, 'rows' | 'table'>>;
  clearFilters?: Resolver<ResolversTypes['View'], ParentType, ContextType, RequireFields<MutationClearFiltersArgs, 'table' | 'view'>>;
  define?: Resolver<ResolversTypes['Commit'], ParentType, ContextType, RequireFields<MutationDefineArgs, 'tables'>>;
  deleteRow?: Resolver<ResolversTypes['Commit'], ParentType, ContextType, RequireFields<MutationDeleteRowArgs, 'rowId' | 'table'>>;
  deleteRows?: Resolver<ResolversTypes['Affected'], ParentType, ContextType, RequireFields<MutationDeleteRowsArgs, 'table' | 'where'>>;
  dropTable?: Resolver<ResolversTypes['Commit'], ParentType, ContextType, RequireFields<MutationDropTableArgs, 'table'>>;
  dropView?: Resolver<ResolversTypes['Commit'], ParentType, ContextType, RequireFields<MutationDropViewArgs, 'table' | 'view'>>;
  filterWhere?: Resolver<ResolversTypes['View'], ParentType, ContextType, RequireFields<MutationFilterWhereArgs, 'column' | 'table' | 'view'>>;
  insertRows?: Resolver<ResolversTypes['Inserted'], ParentType, ContextType, RequireFields<MutationInsertRowsArgs, 'rows' | 'table'>>;
  setFilter?: Resolver<ResolversTypes['View'], ParentType, ContextType, RequireFields<MutationSetFilterArgs, 'id' | 'table' | 'view'>>;
  setOrder?: Resolver<ResolversTypes['View'], ParentType, ContextType, RequireFields<MutationSetOrderArgs, 'keys' | 'table' | 'view'>>;
  sortBy?: Resolver<ResolversTypes['View'], ParentType, ContextType, RequireFields<MutationSortByArgs, 'ascending' | 'column' | 'table' | 'view'>>;
  transact?: Resolver<ResolversTypes['Commit'], ParentType, ContextType, RequireFields<MutationTransactArgs, 'writes'>>;
  updateRow?: Resolver<ResolversTypes['Commit'], ParentType, ContextType, RequireFields<MutationUpdateRowArgs, 'rowId' | 'table'>>;
  updateRows?: Resolver<ResolversTypes['Affected'], ParentType, ContextType, RequireFields<MutationUpdateRowsArgs, 'table' | 'where'>>;
};

export type NamedFilterResolvers<ContextType = Scope, ParentType extends ResolversParentTypes['NamedFilter'] = ResolversParentTypes['NamedFilter']> = {
  filterId?: Resolver<ResolversTypes['ID'], ParentType, ContextType>;
  where?: Resolver<ResolversTypes['JSONObject'], ParentType, ContextType>;
};

export type OutlineResolvers<ContextType = Scope, ParentType extends ResolversParentTypes['Outline'] = ResolversParentTypes['Outline']> = {
  count?: Resolver<ResolversTypes['Int'], ParentType, ContextType>;
  lines?: Resolver<ReadonlyArray<ResolversTypes['OutlineLine']>, ParentType, ContextType>;
};

export type OutlineLineResolvers<ContextType = Scope, ParentType extends ResolversParentTypes['OutlineLine'] = ResolversParentTypes['OutlineLine']> = {
  across?: Resolver<ReadonlyArray<ResolversTypes['Group']>, ParentType, ContextType, RequireFields<OutlineLineAcrossArgs, 'by' | 'limit'>>;
  count?: Resolver<ResolversTypes['Int'], ParentType, ContextType>;
  path?: Resolver<ReadonlyArray<Maybe<ResolversTypes['JSON']>>, ParentType, ContextType>;
  row?: Resolver<Maybe<ResolversTypes['Row']>, ParentType, ContextType>;
  runningSum?: Resolver<Maybe<ResolversTypes['Float']>, ParentType, ContextType, RequireFields<OutlineLineRunningSumArgs, 'column'>>;
  totals?: Resolver<ResolversTypes['Totals'], ParentType, ContextType, RequireFields<OutlineLineTotalsArgs, 'column'>>;
};

export type PlacedRowResolvers<ContextType = Scope, ParentType extends ResolversParentTypes['PlacedRow'] = ResolversParentTypes['PlacedRow']> = {
  index?: Resolver<ResolversTypes['Int'], ParentType, ContextType>;
  row?: Resolver<ResolversTypes['Row'], ParentType, ContextType>;
};

export type QueryResolvers<ContextType = Scope, ParentType extends ResolversParentTypes['Query'] = ResolversParentTypes['Query']> = {
  canDefine?: Resolver<ResolversTypes['Boolean'], ParentType, ContextType, RequireFields<QueryCanDefineArgs, 'table'>>;
  canWrite?: Resolver<ResolversTypes['Boolean'], ParentType, ContextType, RequireFields<QueryCanWriteArgs, 'table'>>;
  getView?: Resolver<ReadonlyArray<ResolversTypes['String']>, ParentType, ContextType, RequireFields<QueryGetViewArgs, 'table' | 'view'>>;
  row?: Resolver<Maybe<ResolversTypes['Row']>, ParentType, ContextType, RequireFields<QueryRowArgs, 'rowId' | 'table'>>;
  rowByKey?: Resolver<Maybe<ResolversTypes['Row']>, ParentType, ContextType, RequireFields<QueryRowByKeyArgs, 'key' | 'table' | 'values'>>;
  tables?: Resolver<ReadonlyArray<ResolversTypes['Table']>, ParentType, ContextType>;
  validate?: Resolver<ReadonlyArray<ResolversTypes['Violation']>, ParentType, ContextType, RequireFields<QueryValidateArgs, 'writes'>>;
  view?: Resolver<ResolversTypes['View'], ParentType, ContextType, RequireFields<QueryViewArgs, 'table' | 'view'>>;
};

export type RowResolvers<ContextType = Scope, ParentType extends ResolversParentTypes['Row'] = ResolversParentTypes['Row']> = {
  children?: Resolver<ResolversTypes['View'], ParentType, ContextType, RequireFields<RowChildrenArgs, 'link'>>;
  columns?: Resolver<ResolversTypes['JSONObject'], ParentType, ContextType, Partial<RowColumnsArgs>>;
  line?: Resolver<ResolversTypes['String'], ParentType, ContextType>;
  parent?: Resolver<Maybe<ResolversTypes['Row']>, ParentType, ContextType, RequireFields<RowParentArgs, 'link'>>;
  rowId?: Resolver<ResolversTypes['ID'], ParentType, ContextType>;
  style?: Resolver<Maybe<ResolversTypes['String']>, ParentType, ContextType, Partial<RowStyleArgs>>;
  value?: Resolver<Maybe<ResolversTypes['JSON']>, ParentType, ContextType, RequireFields<RowValueArgs, 'column'>>;
};

export type SortKeyResolvers<ContextType = Scope, ParentType extends ResolversParentTypes['SortKey'] = ResolversParentTypes['SortKey']> = {
  ascending?: Resolver<ResolversTypes['Boolean'], ParentType, ContextType>;
  column?: Resolver<ResolversTypes['String'], ParentType, ContextType>;
  compare?: Resolver<ResolversTypes['Comparison'], ParentType, ContextType>;
  locale?: Resolver<Maybe<ResolversTypes['String']>, ParentType, ContextType>;
};

export type SubscriptionResolvers<ContextType = Scope, ParentType extends ResolversParentTypes['Subscription'] = ResolversParentTypes['Subscription']> = {
  view?: SubscriptionResolver<ResolversTypes['View'], "view", ParentType, ContextType, RequireFields<SubscriptionViewArgs, 'table' | 'throttleMs' | 'view'>>;
  viewChanged?: SubscriptionResolver<ResolversTypes['ViewChange'], "viewChanged", ParentType, ContextType, RequireFields<SubscriptionViewChangedArgs, 'limit' | 'offset' | 'table' | 'throttleMs' | 'view'>>;
};

export type TableResolvers<ContextType = Scope, ParentType extends ResolversParentTypes['Table'] = ResolversParentTypes['Table']> = {
  columns?: Resolver<ReadonlyArray<ResolversTypes['Column']>, ParentType, ContextType>;
  count?: Resolver<ResolversTypes['Int'], ParentType, ContextType>;
  definition?: Resolver<ResolversTypes['JSONObject'], ParentType, ContextType>;
  name?: Resolver<ResolversTypes['String'], ParentType, ContextType>;
  views?: Resolver<ReadonlyArray<ResolversTypes['View']>, ParentType, ContextType>;
};

export type TotalsResolvers<ContextType = Scope, ParentType extends ResolversParentTypes['Totals'] = ResolversParentTypes['Totals']> = {
  average?: Resolver<Maybe<ResolversTypes['Float']>, ParentType, ContextType>;
  count?: Resolver<ResolversTypes['Int'], ParentType, ContextType>;
  max?: Resolver<Maybe<ResolversTypes['Float']>, ParentType, ContextType>;
  min?: Resolver<Maybe<ResolversTypes['Float']>, ParentType, ContextType>;
  sum?: Resolver<Maybe<ResolversTypes['Float']>, ParentType, ContextType>;
};

export interface VersionScalarConfig extends GraphQLScalarTypeConfig<ResolversTypes['Version'], any> {
  name: 'Version';
}

export type ViewResolvers<ContextType = Scope, ParentType extends ResolversParentTypes['View'] = ResolversParentTypes['View']> = {
  count?: Resolver<ResolversTypes['Int'], ParentType, ContextType>;
  filters?: Resolver<ReadonlyArray<ResolversTypes['NamedFilter']>, ParentType, ContextType>;
  groupCount?: Resolver<ResolversTypes['Int'], ParentType, ContextType, RequireFields<ViewGroupCountArgs, 'by'>>;
  groups?: Resolver<ReadonlyArray<ResolversTypes['Group']>, ParentType, ContextType, RequireFields<ViewGroupsArgs, 'by' | 'limit' | 'offset'>>;
  indexOf?: Resolver<Maybe<ResolversTypes['Int']>, ParentType, ContextType, RequireFields<ViewIndexOfArgs, 'rowId'>>;
  locate?: Resolver<Maybe<ResolversTypes['Int']>, ParentType, ContextType, RequireFields<ViewLocateArgs, 'value'>>;
  name?: Resolver<ResolversTypes['String'], ParentType, ContextType>;
  order?: Resolver<ReadonlyArray<ResolversTypes['SortKey']>, ParentType, ContextType>;
  outline?: Resolver<ResolversTypes['Outline'], ParentType, ContextType, RequireFields<ViewOutlineArgs, 'by' | 'limit' | 'offset'>>;
  rows?: Resolver<ReadonlyArray<ResolversTypes['Row']>, ParentType, ContextType, RequireFields<ViewRowsArgs, 'limit' | 'offset'>>;
  table?: Resolver<ResolversTypes['String'], ParentType, ContextType>;
  totals?: Resolver<ResolversTypes['Totals'], ParentType, ContextType, RequireFields<ViewTotalsArgs, 'column'>>;
  version?: Resolver<ResolversTypes['Version'], ParentType, ContextType>;
};

export type ViewChangeResolvers<ContextType = Scope, ParentType extends ResolversParentTypes['ViewChange'] = ResolversParentTypes['ViewChange']> = {
  count?: Resolver<ResolversTypes['Int'], ParentType, ContextType>;
  inserted?: Resolver<ReadonlyArray<ResolversTypes['PlacedRow']>, ParentType, ContextType>;
  removed?: Resolver<ReadonlyArray<ResolversTypes['Int']>, ParentType, ContextType>;
  reset?: Resolver<ResolversTypes['Boolean'], ParentType, ContextType>;
  updated?: Resolver<ReadonlyArray<ResolversTypes['PlacedRow']>, ParentType, ContextType>;
  version?: Resolver<ResolversTypes['Version'], ParentType, ContextType>;
};

export type ViolationResolvers<ContextType = Scope, ParentType extends ResolversParentTypes['Violation'] = ResolversParentTypes['Violation']> = {
  columns?: Resolver<ReadonlyArray<ResolversTypes['String']>, ParentType, ContextType>;
  constraint?: Resolver<ResolversTypes['String'], ParentType, ContextType>;
  message?: Resolver<ResolversTypes['String'], ParentType, ContextType>;
  rowId?: Resolver<ResolversTypes['ID'], ParentType, ContextType>;
  table?: Resolver<ResolversTypes['String'], ParentType, ContextType>;
};

export type Resolvers<ContextType = Scope> = {
  Affected?: AffectedResolvers<ContextType>;
  Column?: ColumnResolvers<ContextType>;
  Commit?: CommitResolvers<ContextType>;
  Group?: GroupResolvers<ContextType>;
  Inserted?: InsertedResolvers<ContextType>;
  JSON?: GraphQLScalarType;
  JSONObject?: GraphQLScalarType;
  Mutation?: MutationResolvers<ContextType>;
  NamedFilter?: NamedFilterResolvers<ContextType>;
  Outline?: OutlineResolvers<ContextType>;
  OutlineLine?: OutlineLineResolvers<ContextType>;
  PlacedRow?: PlacedRowResolvers<ContextType>;
  Query?: QueryResolvers<ContextType>;
  Row?: RowResolvers<ContextType>;
  SortKey?: SortKeyResolvers<ContextType>;
  Subscription?: SubscriptionResolvers<ContextType>;
  Table?: TableResolvers<ContextType>;
  Totals?: TotalsResolvers<ContextType>;
  Version?: GraphQLScalarType;
  View?: ViewResolvers<ContextType>;
  ViewChange?: ViewChangeResolvers<ContextType>;
  Violation?: ViolationResolvers<ContextType>;
};

