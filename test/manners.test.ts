/** Controls that do something else when they are held, used with a key, or refused. */
import { describe, test } from 'vitest';
import { expectFound } from './support/exploring.js';

const PAD = '<button id="pad">pad</button>';
const CARDS = ['ace', 'two', 'six'];

describe('exploring finds what loads', () => {
  test.each([
    ['a press', 'mousedown', 'mouseup'],
    ['a hover', 'mouseenter', 'mouseleave'],
    ['a key', 'keydown', 'keyup'],
    ['a touch', 'touchstart', 'touchend'],
  ])('when %s is held', (_, begin, end) =>
    expectFound(
      '<p id="pad" tabindex="0">pad</p><p onclick="void 0">other</p>',
      `let since;pad.addEventListener("${begin}",()=>since=Date.now());
      pad.addEventListener("${end}",()=>{if(Date.now()-since>5000)load("long")})`,
      ['long'],
    ),
  );

  test('by each of several controls with Shift', () =>
    expectFound(
      CARDS.map((name) => `<i title="${name}" style="padding:9px"></i>`).join(''),
      'for(const card of document.querySelectorAll("i"))card.onclick=(e)=>{if(e.shiftKey)load(card.title)}',
      CARDS,
    ));

  test('by a chord', () => expectFound('', 'onkeydown=(e)=>{if(e.ctrlKey&&e.key=="q")load("chord")}', ['chord']));

  test('by either answer to a question', () =>
    expectFound(PAD, 'pad.onclick=()=>load(confirm("Stay?"))', ['true', 'false']));

  test('by a prompt, though the work would throw if that were cancelled', () =>
    expectFound(PAD, 'pad.onclick=()=>load(prompt("Name?").trim()||"nobody")', ['nobody']));
});
