import { expect, test } from 'vitest';
import { usualPlaces } from '../../src/browser/locate.js';

test('looks for a browser where each system installs one', () => {
  expect(usualPlaces('darwin', { HOME: '/Users/a' })).toContain(
    '/Users/a/Applications/Google Chrome.app/Contents/MacOS/Google Chrome',
  );
  expect(usualPlaces('win32', { 'PROGRAMFILES(X86)': 'C:\\P' })).toContain(
    'C:\\P\\Microsoft\\Edge\\Application\\msedge.exe',
  );
  expect(usualPlaces('linux', { PATH: '/bin' }).map((place) => place.replaceAll('\\', '/'))).toContain('/bin/chromium');
});
