import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import globals from 'globals';
import ts from 'typescript-eslint';
import { layers } from './scripts/layers.js';

export default defineConfig(
  { ignores: ['dist/', 'test/fixtures/'] },
  js.configs.recommended,
  { ignores: ['samples/**'], rules: { curly: ['error', 'multi-line'] } },
  { files: ['**/*.js'], ignores: ['samples/**'], languageOptions: { globals: globals.node } },
  { files: ['samples/**/*.js'], languageOptions: { globals: globals.browser } },
  { files: ['test/**/*.ts'], extends: [ts.configs.recommended] },
  {
    files: ['src/**/*.ts'],
    extends: [ts.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    plugins: { own: { rules: { layers } } },
    rules: {
      'own/layers': 'error',
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      'no-restricted-imports': ['error', { name: 'puppeteer-core', message: 'Only src/browser knows Puppeteer.' }],
    },
  },
  { files: ['src/browser/**'], rules: { 'no-restricted-imports': 'off' } },
  // Code in the page keeps the browser's own methods and calls them on the right receiver later.
  { files: ['src/page/**'], rules: { '@typescript-eslint/unbound-method': 'off' } },
);
