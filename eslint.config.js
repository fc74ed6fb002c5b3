import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import globals from 'globals';
import ts from 'typescript-eslint';

export default defineConfig(
  { ignores: ['dist/', 'test/fixtures/', 'test/.browsers/'] },
  js.configs.recommended,
  {
    ignores: ['samples/**'],
    rules: { curly: ['error', 'multi-line'], 'no-useless-rename': 'error', 'object-shorthand': 'error' },
  },
  { files: ['**/*.js'], ignores: ['samples/**'], languageOptions: { globals: globals.node } },
  { files: ['samples/**/*.js'], languageOptions: { globals: globals.browser } },
  { files: ['test/**/*.ts'], extends: [ts.configs.recommended] },
  {
    files: ['src/**/*.{ts,tsx}'],
    extends: [ts.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      // Browser globals that are easily taken for a local variable.
      'no-restricted-globals': ['error', 'event', 'frames', 'length', 'name', 'origin', 'status'],
    },
  },
  // Code in the page keeps the browser's own methods and calls them on the right receiver later.
  { files: ['src/**/page/**'], rules: { '@typescript-eslint/unbound-method': 'off' } },
);
