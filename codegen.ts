import type { CodegenConfig } from '@graphql-codegen/cli';

const config: CodegenConfig = {
  schema: 'schema.graphql',
  emitLegacyCommonJSImports: false,
  generates: {
    'src/graphql/generated.ts': {
      plugins: ['typescript', 'typescript-resolvers'],
      config: {
        useTypeImports: true,
        enumsAsTypes: true,
        immutableTypes: true,
        disableDescriptions: true,
        strictScalars: true,
        contextType: './scope.js#Scope',
        customResolverFn: './resolver.js#ResolverFn',
        scalars: {
          JSON: 'unknown',
          JSONObject: 'object',
          Version: 'number',
        },
        mappers: {
          Table: './parents.js#TableParent',
          View: './parents.js#ViewParent',
          Row: './parents.js#RowParent',
          Group: './parents.js#GroupParent',
          Outline: './parents.js#OutlineParent',
          OutlineLine: './parents.js#LineParent',
        },
      },
    },
  },
};

export default config;
