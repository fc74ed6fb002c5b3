import { test } from 'vitest';
import { locateFirefox } from '../../src/browser/locate.js';

function isInstalled() {
  try {
    return Boolean(locateFirefox());
  } catch {
    return false;
  }
}

/** Firefox is optional for users, and so for their test run. CI installs it. */
export const withFirefox = test.runIf(process.env.CI || isInstalled());
