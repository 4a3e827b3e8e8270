// Every field needs a resolver, or else a property of the right type on its parent. An error here names those with neither.
import type { RESOLVERS } from '../../resolvers/index.js';
import type { ObjectTypes } from '../generated/schema.js';
import type { None } from './none.js';
import type { FieldOf, Parents, Supplied } from './results.js';

type Classes = typeof RESOLVERS;
type NamesIn<Class> = Class extends { prototype: infer Instance } ? keyof Instance : never;
type MethodOf<Group extends keyof Classes> = NamesIn<Classes[Group][number]>;

type PropertyOf<Type extends keyof Parents> = {
  [Field in FieldOf<Type>]: Field extends keyof Parents[Type]
    ? Parents[Type][Field] extends Supplied<ObjectTypes[Type][Field]>
      ? Field
      : never
    : never;
}[FieldOf<Type>];

type RootMethod = MethodOf<'root'> | { [Type in keyof Parents]: Exclude<MethodOf<Type>, FieldOf<Type>> }[keyof Parents];

type Lacking<Type extends keyof ObjectTypes, Found> = `${Type}.${Exclude<FieldOf<Type>, Found> & string}`;

type Root = 'Query' | 'Mutation' | 'Subscription';

export type EveryRootFieldIsSupplied = None<{ [Type in Root]: Lacking<Type, RootMethod> }[Root]>;

export type EveryFieldIsSupplied = None<
  { [Type in keyof Parents]: Lacking<Type, MethodOf<Type> | PropertyOf<Type>> }[keyof Parents]
>;
