import { defineConfig } from 'vitest/config';
import { FLAGS } from './src/util/tuning.js';

/** A mocked module would stay so for the files after it. */
const WITH_MOCKS = ['test/input/dead-sites.test.ts', 'test/browser/systems.test.ts'];

/** The embedded browser has a fixed version, and takes a fifth less processor time than Debian's. */
const HAS_EMBEDDED = process.platform === 'linux' && process.arch === 'x64';

export default defineConfig({
  test: {
    testTimeout: 120_000,
    hookTimeout: 120_000,
    // A test often waits for its browser, so it takes four to keep two cores busy.
    maxWorkers: 4,
    execArgv: FLAGS,
    unstubEnvs: true,
    env: { NETART_PRESERVE_BROWSER: process.env.NETART_PRESERVE_BROWSER ?? (HAS_EMBEDDED ? 'embedded' : '') },
    setupFiles: ['test/support/setup.ts'],
    projects: [
      {
        extends: true,
        // Loading all modules anew for each file would take a tenth of the suite's time.
        test: {
          name: 'main',
          include: ['test/**/*.test.ts'],
          exclude: WITH_MOCKS,
          isolate: false,
        },
      },
      { extends: true, test: { name: 'mocked', include: WITH_MOCKS } },
    ],
  },
});
