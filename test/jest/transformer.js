import swc from '@swc/jest';

/**
 * In Jest's sandbox each look-up of a global is a call into C++, which makes numeric code many times slower.
 * `sandboxInjectedGlobals` does nothing for ES modules, so each module looks these up once, on its first line.
 */
const GLOBALS =
  'Math, Number, NaN, Infinity, Object, Array, Float32Array, Float64Array, Uint8Array, Int16Array, ArrayBuffer, Boolean, String, Date, Map, Set';
const withGlobals = (source) => `const { ${GLOBALS} } = globalThis; ${source.replace(/^#!.*/, '')}`;

const compiler = swc.createTransformer({
  jsc: { target: 'es2023', parser: { syntax: 'typescript', decorators: true } },
});

export default {
  process: (source, ...rest) => compiler.process(withGlobals(source), ...rest),
  getCacheKey: (source, ...rest) => compiler.getCacheKey(withGlobals(source), ...rest),
};
