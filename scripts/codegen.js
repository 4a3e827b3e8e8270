// What GraphQL Code Generator makes of the schema and of the console's operations.
import { codegen } from '@graphql-codegen/core';
import * as typedDocuments from '@graphql-codegen/typed-document-node';
import * as schemaTypes from '@graphql-codegen/typescript';
import * as operationTypes from '@graphql-codegen/typescript-operations';
import { buildASTSchema, concatAST, isInputObjectType, isObjectType, parse, Source, validate } from 'graphql';

const HEADER = '// Generated from schema.graphql by "npm run generate". Do not edit.\n';

/** A plugin that lists types and arguments by name, so that apps/api/graphql/contract can go through them all. */
const schemaIndex = {
  plugin(schema) {
    const types = Object.values(schema.getTypeMap()).filter(({ name }) => !name.startsWith('__'));
    const block = (lines, indent = '') => `{\n${lines.map((line) => `${indent}  ${line};\n`).join('')}${indent}}`;
    const byName = (chosen) => block(chosen.map(({ name }) => `${name}: ${name}`));
    const argumentsOf = (type) =>
      Object.values(type.getFields())
        .filter(({ args }) => args.length > 0)
        .map(({ name }) => `${name}: ${type.name}${name[0].toUpperCase()}${name.slice(1)}Args`);
    const withArguments = types.filter((type) => isObjectType(type) && argumentsOf(type).length > 0);
    return `
export interface ObjectTypes ${byName(types.filter(isObjectType))}

export interface InputTypes ${byName(types.filter(isInputObjectType))}

export interface FieldArguments ${block(withArguments.map((type) => `${type.name}: ${block(argumentsOf(type), '  ')}`))}
`;
  },
};

const SHARED = { strictScalars: true, useTypeImports: true, disableDescriptions: true };

const API = {
  path: 'apps/api/graphql/generated/schema.ts',
  plugins: { schemaTypes, schemaIndex },
  // An optional property may be missing without an error, so a renamed one would go unnoticed. `avoidOptionals` sees
  // to all but the arguments that have a default.
  amend: (text) => text.replace(/^( +\w+)\?:/gm, '$1:'),
  config: {
    enumsAsTypes: true,
    nonOptionalTypename: true,
    avoidOptionals: true,
    inputMaybeValue: 'T | null | undefined',
    scalars: {
      DateTime: { input: 'Date', output: 'Date | string | number' },
      JSON: { input: 'unknown', output: 'object | string | number | boolean' },
    },
  },
};

const CONSOLE = {
  path: 'apps/console/data/generated/operations.ts',
  plugins: { schemaTypes, operationTypes, typedDocuments },
  config: {
    // Operations stay text, so the browser needs no GraphQL printer to send them.
    documentMode: 'string',
    pureMagicComment: true,
    avoidOptionals: { field: true },
    onlyOperationTypes: true,
    enumsAsConst: true,
    skipTypename: true,
    namingConvention: { enumValues: 'keep' },
    scalars: { DateTime: { input: 'string | number', output: 'string' }, JSON: 'unknown' },
  },
};

async function generate({ path, plugins, config, amend = (text) => text }, schema, documents) {
  const text = await codegen({
    filename: path,
    schema,
    documents,
    config: { ...SHARED, ...config },
    plugins: Object.keys(plugins).map((name) => ({ [name]: {} })),
    pluginMap: plugins,
  });
  return { path, text: `${HEADER}${amend(text).trimEnd()}\n` };
}

const parseFile = ({ path, text }) => parse(new Source(text, path));

/** The API's types come first, so that they are written even while an operation of the console is out of date. */
export async function* outputsOf(schemaFile, operationFiles) {
  const schema = parseFile(schemaFile);
  yield await generate(API, schema, []);
  const operations = concatAST(operationFiles.map(parseFile));
  const errors = validate(buildASTSchema(schema), operations);
  if (errors.length > 0) throw new AggregateError(errors);
  yield await generate(CONSOLE, schema, [{ document: operations }]);
}
