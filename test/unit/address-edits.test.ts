import { expect, test } from 'vitest';
import { editedAddresses } from '../../src/inventory/edited-addresses.js';
import { findAddressEdits } from '../../src/references/address-edits.js';
import { VARIABLE } from '../../src/references/built-strings.js';
import { PageScripts } from '../../src/references/page-scripts.js';

const HOST = 'https://a1.example/';
const editsIn = (code: string) => findAddressEdits(new PageScripts([code]));
const derive = (code: string, path: string, patience?: number) =>
  editedAddresses([HOST + path], editsIn(code).chains, patience).map((url) =>
    url.replace(HOST, '').replaceAll(VARIABLE, '…'),
  );

test.each([
  ['a word', 'name.replace("_off","_on")', ['small/door3_on.gif']],
  ['each way of a condition', 'name.replace("off",lit?"on":"dim")', ['small/door3_on.gif', 'small/door3_dim.gif']],
  ['a variable', 'name.replace("small",size)', ['…/door3_off.gif']],
  ['a chain', 'name.replace("small/","large/").replace(/gif$/,"png")', ['large/door3_off.png']],
  ['a pattern with a group', 'this.src.replace(/(\\.\\w+)$/,"2$1")', ['small/door3_off2.gif']],
  [
    'a number, which is not the one in the host',
    'var a=$(door).attr("src");a.replace(/\\d/,n)',
    ['small/door…_off.gif'],
  ],
  [
    'a host that is set',
    'link.hostname="b.example";location.host="c.example"',
    ['https://b.example/small/door3_off.gif'],
  ],
  ['a part of the host', 'this.src.replace("example","test")', ['https://a1.test/small/door3_off.gif']],
  ['no host that is not spelled out', 'this.src.replace("example",name).replace("1","2");link.host=name', []],
  ['no host in a string that may be anything', 'name.replace("example","test")', []],
  ['nothing that is not there', 'this.src.replace("_on","_off")', []],
  ['no letter or pattern in a string that may be anything', 'name.replace("a",b);name.replace(/\\d/,n)', []],
  ['nothing that leaves the host', 'this.src.replace("/",".evil.example/")', []],
])('an address is edited by %s', (_, code, expected) => {
  expect(derive(code, 'small/door3_off.gif')).toEqual(expected);
});

test('a pattern that never ends, or grows without end, does not hold up the others', () => {
  const growing = `b.src${'.replace(/o/g,"oooooooooo")'.repeat(30)}`;
  const edited = derive(
    `a.src.replace(/(o+)+x/,"");${growing};c.src.replace(".gif",".png")`,
    `${'o'.repeat(60)}.gif`,
    500,
  );
  expect(edited.map(({ length }) => length)).toEqual([1999, 64]);
});

test.each([
  ['door.src.slice(0,-5)', true],
  ['var shut=door.getAttributeNS(XLINK,"href"),same=shut;same.split("/")', true],
  ['new URL(name,door.href.baseVal)', true],
  ['location.pathname.split("/");link.href.split("#");title.slice(1);new URL(name,location)', false],
  ['var a=b,b=a;a.slice(1)', false],
])('whether "%s" cuts an address: %s', (code, expected) => {
  expect(editsIn(code).cutsAddresses).toBe(expected);
});
