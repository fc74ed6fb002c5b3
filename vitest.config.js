import { defineConfig } from 'vitest/config';
import { FLAGS } from './src/cli/tuning.js';

export default defineConfig({
  test: {
    include: ['test/**/*.test.ts'],
    testTimeout: 120_000,
    hookTimeout: 120_000,
    // A test often waits for its browser, so it takes three to keep two cores busy.
    maxWorkers: 3,
    execArgv: FLAGS,
  },
});
