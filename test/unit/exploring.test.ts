import fc from 'fast-check';
import { expect, test } from 'vitest';
import { awaitedNumber, couldLoad, keysIn, loadsByChoice, mannersFor, measuresSteps } from '../../src/explore/clues.js';
import { OccasionNames } from '../../src/explore/occasion-names.js';
import { outlineScript } from '../../src/explore/outline.js';
import { TimerQueue, type Queued } from '../../src/page/clock/timer-queue.js';

test.each([
  ['image.src = next', true],
  ['use.setAttribute("href", name)', true],
  ['fetch(feed)', true],
  ['box.innerHTML = `<object data="${name}">`', true],
  ['plate.setAttribute("data", name)', true],
  ['parent.advance()', true],
  ['slides.push("b.jpg")', true],
  ['use.setAttribute("href", "#star")', false],
  ['shape.style.fill = "url(#sky)"', false],
  ['createElementNS("http://www.w3.org/2000/svg", "g")', false],
])('%s could load something: %s', (code, expected) => {
  expect(couldLoad(code)).toBe(expected);
});

test.each([
  ['key', 'if (e.ctrlKey && e.key == "q") quit()', ['ctrlKey']],
  ['key', 'if (!e.shiftKey) return; turn()', ['shiftKey']],
  ['key', 'if (e.altKey) return turn();', ['altKey']],
  ['key', 'if (e.metaKey || e.ctrlKey || busy) return; turn(e.shiftKey)', ['shiftKey']],
  ['click', 'if (e.shiftKey) return; chosen = []', ['shiftKey']],
  ['click', 'voice = sounds.altKeysB', []],
] as const)('a %s that runs %s is also tried with %j', (kind, code, expected) => {
  expect(mannersFor(kind, code, '')).toEqual(expected);
});

test.each([
  ['const step = now - last; last = now', true],
  ['dt=t-this.then,this.then=t', true],
  ['if (Date.now() - start > limit) end()', false],
  ['const half = width / 2; x = width - half', false],
])('%s may measure the time between its rounds: %s', (code, expected) => {
  expect(measuresSteps(code)).toBe(expected);
});

test('an address that is written out is no choice', () => {
  expect(loadsByChoice('image.src = "a.png";')).toBe(false);
  expect(loadsByChoice('image.src = "a" + width + ".png";')).toBe(true);
});

test.each([
  ['Math.random() < 0.1', '', '', true],
  ['h > 22', 'var h = now.getHours();', 'var h = 0, h = 1;', true],
  ['score > 22', 'var hour = now.getHours(), score = 0;', '', false],
  ['bad', '', 'const bad = Math.random() < 0.25;', true],
  ['r < 0.2', '', 'onload = function () { var r = Math.random(); }', true],
  ['isRare', '', 'function roll() { return Math.random() } let luck = roll(), isRare = luck < 0.1', true],
  ['state.night', '', 'if (now.getHours() > 22) { state.night = true }', true],
  ['traits.gold', '', 'const traits = { size: 3, gold: Math.random() < 0.1 }', true],
  ['traits.size', '', 'const traits = { size: 3, gold: Math.random() < 0.1 }', false],
  ['t', '', 'function a() { var t = Math.random() } function b() { var t = 2 }', false],
])('the condition %s, after "%s", in a work with "%s": decided by the occasion is %s', (condition, code, text, is) => {
  const names = new OccasionNames();
  names.learn(text, outlineScript(text).slice(1));
  expect(names.decide(`if (${condition}) {`, code)).toBe(is);
});

test('a handler names its keys by key, by code or by number, and what it counts to', () => {
  expect(keysIn('if (e.key == "q" || e.code == "Digit7" || e.keyCode == 27) go()')).toEqual(
    expect.arrayContaining(['q', '7', 'Escape']),
  );
  expect(keysIn('go()')).toEqual([]);
  expect(awaitedNumber('if (++presses == 40)')).toBe(40);
});

test('an outline gives each stretch of a script to the innermost function', () => {
  const outline = outlineScript('one; function outer() { two; work.inner = () => three; } ({ method() {} });');
  expect(outline.map(({ name, ownText }) => [name, ownText])).toEqual([
    ['', 'one;  ({ method });'],
    ['outer', 'function outer() { two; work.inner = ; }'],
    ['inner', '() => three'],
    ['method', '() {}'],
  ]);
  expect(outlineScript('not (a script')).toHaveLength(1);
});

test('timers leave the queue by time, and then in the order in which they were set', () => {
  const property = fc.property(fc.array(fc.nat(20)), (times) => {
    const [queue, timers] = [new TimerQueue<Queued>(), times.map((at, order) => ({ at, order }))];
    for (const timer of timers) queue.add(timer);
    const taken = [];
    for (; queue.soonest; queue.removeSoonest()) taken.push(queue.soonest);
    expect(taken).toEqual(timers.toSorted((a, b) => a.at - b.at));
  });
  fc.assert(property, { seed: 1 });
});
