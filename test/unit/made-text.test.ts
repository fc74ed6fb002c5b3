import { expect, test } from 'vitest';
import { builtStrings, VARIABLE } from '../../src/references/built-strings.js';
import { withMadeParts } from '../../src/references/made-text.js';
import { PageScripts } from '../../src/references/page-scripts.js';

const FORM = `art/${VARIABLE}.png`;
const SHOW = 'function show(name){img.src="art/"+name+".png"}';

function isMade(...texts: string[]) {
  const scripts = new PageScripts(texts);
  expect(builtStrings(scripts)).toContain(FORM);
  return withMadeParts(scripts, new Set([FORM])).has(FORM);
}

test.each([
  ['in place', ['img.src=`art/${title.toLowerCase()}.png`']],
  ['in one branch', ['var face=isLate?hour+"h":"closed";img.src="art/"+face+".png"']],
  ['by a later assignment', [SHOW, 'var word="blank";if(line)word=line.replace(/ /g,"_");show(word)']],
  ['before the folder is put to it', ['var stem="art/"+name.toLowerCase();img.src=stem+".png"']],
  ['bit by bit', [SHOW, 'var path="";onclick=(e)=>{path+=e.target.id;show(path)}']],
  ['by a function of its own', [SHOW, 'function slug(s){return s.trim().toLowerCase()};show(slug(who))']],
  ['in a field', [SHOW, 'var state={sky:bodies.join("-")};show(state.sky)']],
  ['for each item of a list', [SHOW, 'var all=titles.map((t)=>t.toLowerCase());show(all[n])']],
  ['inside a call that passes it on', [SHOW, 'show(encodeURIComponent(`${a}-${b}`))']],
  ['for a template', ['img.src="art/NAME.png".replace("NAME",word.slice(1))']],
])('a word is made %s', (_, texts) => {
  expect(isMade(...texts)).toBe(true);
});

test.each([
  ['from a list', [SHOW, 'var all=["owl","wren"];show(all[(n+1)%2])']],
  ['from the page', [SHOW, 'onclick=(e)=>show(e.target.dataset.name||"owl")']],
  ['by counting', [SHOW, 'var n=0;n+=1;show(n+1)']],
  ['beside a namesake that is made', [SHOW, 'function label(){var name=a+"!"};show(bird)']],
  ['in a function that calls itself', ['function show(name){img.src="art/"+name+".png";show(name)}']],
  ['after a folder that was put together', ['var stem="art/"+name;img.src=stem+".png"']],
  ['for a list that is joined', ['img.src=["art",name+".png"].join("/")']],
  ['for a template', ['img.src="art/NAME.png".replace("NAME",word)']],
])('a word is only picked %s', (_, texts) => {
  expect(isMade(...texts)).toBe(false);
});
