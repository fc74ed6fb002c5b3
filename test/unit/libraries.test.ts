import { expect, test } from 'vitest';
import { findLibraries, isLibraryCode } from '../../src/capture/libraries.js';

const named = (name: string, text: string) => {
  const url = `https://cdn.example/${name}`;
  return findLibraries({ texts: new Map([[url, { url, text, syntax: 'js' }]]) }).map(({ name, version }) => [
    name,
    version,
  ]);
};

const LOTTIE = `(function (global, factory) { global.lottie = factory(); })(this, (function () {
  var lottie = {};
  lottie.version = '5.12.2';
  return lottie;
}));
`;

test.each([
  [
    'a.js',
    '/**\n * @license\n * dash <https://dash.example/>\n * Based on Underscore.js 1.8.3\n */\n;var VERSION = "4.13.1";',
    [['dash', '4.13.1']],
  ],
  ['a.js', '// https://d3js.org Version 4.13.0. Copyright 2018.', [['d3', '4.13.0']]],
  ['a.js', '/*! jQuery v3.3.1 | (c) JS Foundation */', [['jQuery', '3.3.1']]],
  ['d3.v3.min.js', '!function(){}()', [['d3', undefined]]],
  ['player.js', LOTTIE, [['lottie-web', '5.12.2']]],
  ['player-and-work.js', `${LOTTIE}onclick = (function () { lottie.play(); });`, []],
  ['work-and-player.js', `${'draw();'.repeat(99)}${LOTTIE}`, []],
  ['sketch.js', '// Inspired by Processing 1.5\n// Requires Snap 0.4', []],
])('%s that begins %j', (name, text, expected) => expect(named(name, text)).toEqual(expected));

test.each([
  ['var door = document.getElementById("door");', false],
  ["$('#door').click(open);", false],
  ['box.innerHTML = \'<p id="help">\'; document.getElementById("help");', true],
  ['document.getElementById(id); $("#" + id); colour("#fade00"); make("#text");', true],
])('under a banner, %j is only a library: %s', (code, expected) => {
  expect(isLibraryCode('https://cdn.example/a.js', `/*! Snap.svg 0.5.1 */${code}`)).toBe(expected);
});
