import { defineConfig } from 'vitest/config';
import { FLAGS } from './src/cli/tuning.js';

/** A mocked module would stay so for the files after it. */
const WITH_MOCKS = ['test/dead-sites.test.ts', 'test/unit/systems.test.ts'];

export default defineConfig({
  test: {
    testTimeout: 120_000,
    hookTimeout: 120_000,
    // A test often waits for its browser, so it takes three to keep two cores busy.
    maxWorkers: 3,
    execArgv: FLAGS,
    unstubEnvs: true,
    projects: [
      {
        extends: true,
        // Loading the libraries anew for each file would take a twentieth of the suite's time.
        test: {
          name: 'main',
          include: ['test/**/*.test.ts'],
          exclude: WITH_MOCKS,
          isolate: false,
          setupFiles: ['test/support/fresh-modules.ts'],
        },
      },
      { extends: true, test: { name: 'mocked', include: WITH_MOCKS } },
    ],
  },
});
