import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import globals from 'globals';
import typescript from 'typescript-eslint';

const TESTS = ['**/*.test.ts', 'test/**'];
const IN_EXPECT = 'CallExpression[callee.name="expect"]';
const impure = (name) => ({ name, message: 'The estimator has no IO, clock or randomness.' });

export default defineConfig(
  { ignores: ['dist', '**/generated', '.packwatch'] },
  js.configs.recommended,
  typescript.configs.recommended,
  { languageOptions: { globals: globals.node }, rules: { eqeqeq: 'error' } },
  {
    files: ['apps/**/*.{ts,tsx}', 'libs/**/*.ts', 'bench/**/*.ts'],
    ignores: TESTS,
    extends: [typescript.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
  },
  {
    files: ['libs/estimator/**'],
    ignores: TESTS,
    rules: {
      'no-restricted-globals': [
        'error',
        ...['process', 'console', 'fetch', 'performance', 'crypto', 'setTimeout', 'Buffer'].map(impure),
      ],
      'no-restricted-properties': [
        'error',
        { object: 'Date', property: 'now' },
        { object: 'Math', property: 'random' },
      ],
      'no-restricted-syntax': ['error', 'NewExpression[callee.name="Date"][arguments.length=0]'],
    },
  },
  {
    files: TESTS,
    languageOptions: { globals: globals.jest },
    rules: {
      'no-restricted-syntax': [
        'error',
        {
          selector: `${IN_EXPECT} BinaryExpression[operator=/^[<>]=?$/]:not(${IN_EXPECT} :function *, ConditionalExpression > .test)`,
          message: 'A failure would not show the number. Use toBeLessThan, or expect.below inside toEqual.',
        },
      ],
    },
  },
);
