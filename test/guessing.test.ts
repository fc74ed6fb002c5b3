/** No exploring can know the card that a visitor will name. */
import { expect, test } from 'vitest';
import { builtStrings, VARIABLE } from '../src/references/built-strings.js';
import { PageScripts } from '../src/references/page-scripts.js';
import { CHUNK } from '../src/storage/chunks.js';
import { archiveOf, archivePiece, countGreen, namesUnder } from './support/archives.js';
import { numbered } from './support/exploring.js';
import { folderOf } from './support/files.js';
import { CDN, GREEN_TILE, script, svg, TILE_PIXELS, withSquare } from './support/markup.js';
import { serve } from './support/server.js';
import { onDisk, visitor } from './support/visitor.js';

const oracle = (base: string) =>
  withSquare(
    script(`var BASE="${base}";onclick=()=>{var n=prompt("Which card?");if(n)new Image().src=BASE+"card"+n+".svg"}`),
  );
const cards = (prefix: string, count: number) =>
  Object.fromEntries(
    Array.from({ length: count }, (_, index) => [`${prefix}card${index + 1}.svg`, GREEN_TILE + index]),
  );

const formsIn = (...scripts: string[]) =>
  builtStrings(new PageScripts(scripts)).map((text) => text.replaceAll(VARIABLE, '…'));

test('a string is read with its constants filled in and its variables left open', () => {
  const scripts = [
    'const site = { base: "https://a.example/" }; let mood = "calm";',
    'show(`${site.base}${mood}-${x}${y}.png`)',
  ];
  expect(formsIn(...scripts)).toEqual(['https://a.example/', 'calm', 'https://a.example/…-….png']);
});

test.each([
  ['each way in which a condition can fall', '"a/"+(big?"l":"s")+n+".png"', ['a/l….png', 'a/s….png']],
  [
    'what each call gives its function',
    'function put(kind,name){show(`${kind}/${name}.png`)} put("birds",late?"owl":"lark"); put("maps/"+n)',
    ['…/….png', 'birds/owl.png', 'birds/lark.png', 'maps/…/….png'],
  ],
  [
    'a call of a method, whose sum stands in an inner function',
    'class Wall{hang(name){setTimeout(()=>show("art/"+name+".png"))}} wall.hang("dawn")',
    ['art/….png', 'art/dawn.png'],
  ],
  [
    'a call through another function, and a template that is filled by replacing',
    `var where="sky/KIND/NAME.png"; function address(k,n){return where.replace("KIND",k).replace("NAME",n)}
    function hang(kind,name){show(address(kind,name))} hang("days",day)`,
    ['sky/KIND/NAME.png', 'sky/…/….png', 'sky/days/….png'],
  ],
  ['a list that is joined', 'show(["art",room,"wall.png"].join("/"))', ['wall.png', 'art/…/wall.png']],
  [
    'the base of a URL',
    'var page="https://a.example/deck/a?b/c";new URL(n+".png",page);new URL("/top.png",page);new URL("own.png",base)',
    ['….png', 'https://a.example/deck/….png', '/top.png', 'https://a.example/top.png', 'own.png'],
  ],
  ['a function that calls itself', 'function dig(n){show(n+".png");dig(n)} dig("a")', ['….png', 'a.png']],
  ['no call of a name that two functions have', 'f=(n)=>n+".png"; f=(n)=>n; f("a")', ['….png']],
  ['too many conditions left open', `"a/"+(${'c?"x":'.repeat(20)}"y")+".png"`, ['a/….png']],
])('a string is read with %s', (_, code, expected) => {
  expect(formsIn(code).filter((form) => form.endsWith('.png'))).toEqual(expected);
});

test('a file is kept whose name only a rare call spells out', async () => {
  const code = `function put(folder,name){new Image().src=folder+"/"+name+".svg"}
    put("field","winter");onstorage=(event)=>put("guests",event.key?"owl":"heron")`;
  const names = ['field/winter.svg', 'guests/heron.svg', 'guests/owl.svg'];
  const files = Object.fromEntries(names.map((name) => [`/${name}`, GREEN_TILE + ' '.repeat(name.length)]));
  const { bag } = await archivePiece((await serve({ '/': withSquare(script(code)), ...files })).url);
  expect(namesUnder(bag, 'data/play/').filter((name) => name.endsWith('.svg'))).toEqual(names);
});

test("the mirror's files of the form that a script builds are kept, and no others", async () => {
  const mirror = {
    ...cards('cdn.example/deck/', 3),
    'cdn.example/deck/back.svg': GREEN_TILE,
    ...cards('cdn.example/', 1),
  };
  const { bag, result } = await archiveOf({ 'index.html': oracle(`${CDN}/deck/`) }, mirror);
  expect(namesUnder(bag, 'data/external/cdn.example/')).toEqual(Object.keys(cards('deck/', 3)));
  expect(result).toMatchObject({ passed: true, reach: 'complete' });
});

test("a host's are guessed, and then the work is not called whole", async () => {
  const { record, result } = await archivePiece((await serve({ '/': oracle('deck/'), ...cards('/deck/', 9) })).url);
  const kept = record.resources.map(({ url }: { url: string }) => new URL(url).pathname);
  expect(kept.filter((name: string) => name.startsWith('/deck/')).sort()).toEqual(Object.keys(cards('/deck/', 9)));
  expect(result).toMatchObject({
    passed: true,
    reach: 'partial',
    unreached: { reasons: [expect.stringContaining('9 files that exploring never met')] },
  });
});

test("a page that only a script names is kept with its files, if it is within the work's scope", async () => {
  const site = await serve({
    '/': withSquare(script('onstorage=({key})=>document.write(key?`<iframe src="cellar.html?dark">`:"shop.html")')),
    '/cellar.html': withSquare('<img src="lamp.svg">'),
    '/lamp.svg': GREEN_TILE,
    '/shop.html': withSquare(''),
  });
  const { bag, result } = await archivePiece(site.url, { exclude: ['shop'] });
  expect(namesUnder(bag, 'data/play/')).toEqual(expect.arrayContaining(['cellar.html', 'lamp.svg']));
  expect(site.asked('/shop.html')).toEqual([]);
  expect(result).toMatchObject({ reach: 'partial', unreached: { reasons: [expect.stringContaining('cellar.html')] } });
});

test('a live work that could go to pages of a form that was never met is not called whole', async () => {
  const site = await serve({ '/': withSquare(script('onstorage=({key})=>location="room"+key+".html"')) });
  const { result } = await archivePiece(site.url);
  expect(result).toMatchObject({ reach: 'partial', unreached: { reasons: [expect.stringContaining('room….html')] } });
});

test('a host that answers anything is asked once', async () => {
  const site = await serve({ '/': oracle('deck/'), '*': GREEN_TILE });
  await archivePiece(site.url);
  expect(site.asked('/deck/')).toHaveLength(1);
});

test.each([
  [
    'a series that goes up in strides',
    'show("0");onkeyup=e=>e.repeat&&show(e.timeStamp*35);function show(n){new Image().src=`sea/${n}m.svg`}',
    '',
    ['sea/0m.svg', 'sea/35m.svg', 'sea/70m.svg'],
  ],
  [
    'the rows of a list',
    'var rows=[{id:407},{id:9113}];show(rows[0]);onstorage=e=>show(rows[e.key]);function show(row){new Image().src=`rooms/${row.id}.svg`}',
    '',
    ['rooms/407.svg', 'rooms/9113.svg'],
  ],
  [
    'a template',
    'onstorage=()=>new Image().src=fill("plates/{name}.svg",["fern"]);function fill(t,v){return t.replace(/{.*}/,v[0])}',
    '',
    ['plates/fern.svg'],
  ],
  [
    'an attribute',
    'onstorage=()=>new Image().src=`dreams/${moth.getAttribute("species")}.svg`',
    '<moth-room id="moth" species="luna"></moth-room>',
    ['dreams/luna.svg'],
  ],
  [
    'a number in an attribute',
    'onstorage=()=>new Image().src=`years/${wall.dataset.year}.svg`',
    '<p id="wall" data-year="1998"></p>',
    ['years/1998.svg'],
  ],
  [
    'two answers in forms',
    'new Image().src="cards/"+[sessionStorage.a||"salt",sessionStorage.b||"north"].join("-")+".svg"',
    '<input type="hidden" value="wool"><input type="hidden" value="river">',
    ['cards/salt-north.svg', 'cards/salt-river.svg', 'cards/wool-north.svg', 'cards/wool-river.svg'],
  ],
  [
    'two answers in the name of a folder',
    'var folder=[sessionStorage.a||"sea",sessionStorage.b||"moon"].join("_");new Image().src=`post/${folder}/${sessionStorage.c||"news"}.svg`',
    '<input type="hidden" value="clerk">',
    ['post/clerk_moon/news.svg', 'post/sea_moon/news.svg'],
  ],
  [
    'a folder and a name in data attributes',
    'onstorage=()=>new Image().src=new URL(fare.dataset.plate,new URL(fare.dataset.album,location))',
    '<p id="fare" data-album="ferry/" data-plate="2003/bank.svg"></p>',
    ['ferry/2003/bank.svg'],
  ],
  [
    'a folder that is replaced in the address of a picture',
    'onstorage=(event)=>view.src=view.src.replace("dusk",event.key||"dawn")',
    '<img id="view" src="dusk/hall.svg">',
    ['dawn/hall.svg', 'dusk/hall.svg'],
  ],
  [
    'a label, and the address of a picture that is cut',
    'onstorage=()=>view.src=view.src.slice(0,-9)+lamp.ariaLabel+view.src.slice(-4)',
    '<img id="view" src="night/empty.svg"><p id="lamp" aria-label="ermine"></p>',
    ['night/empty.svg', 'night/ermine.svg'],
  ],
])('files are guessed from %s', async (_, code, markup, names) => {
  const files = Object.fromEntries(names.map((name) => [`/${name}`, GREEN_TILE + ' '.repeat(name.length)]));
  const { bag, result } = await archivePiece((await serve({ '/': withSquare(markup + script(code)), ...files })).url);
  expect(namesUnder(bag, 'data/play/').filter((name) => name.endsWith('.svg'))).toEqual(names);
  expect(result.reach).toBe('partial');
});

test('a file that was guessed may name others', async () => {
  const code = `fetch("tongues.json").then(r=>r.json()).then(async all=>{
    const lang=all.find(each=>navigator.language.startsWith(each));
    new Image().src=\`letters/\${lang}/\${(await (await fetch(\`letters/\${lang}/letter.json\`)).json()).hand}\`})`;
  const site = await serve({
    '/': withSquare(script(code)),
    '/tongues.json': '["en","pt"]',
    '/letters/en/letter.json': '{"hand":"rain.svg"}',
    '/letters/pt/letter.json': '{"hand":"chuva.svg"}',
    '/letters/en/rain.svg': GREEN_TILE,
    '/letters/pt/chuva.svg': GREEN_TILE,
  });
  expect(namesUnder((await archivePiece(site.url)).bag, 'data/play/')).toContain('letters/pt/chuva.svg');
});

test.each([
  ['language', 'navigator.language.slice(0,2)', 'en', 'de'],
  ['language and region', 'navigator.language.replace("-","_")', 'en_US', 'pt_PT'],
  ['time zone', 'Intl.DateTimeFormat().resolvedOptions().timeZone', 'UTC', 'Europe/Lisbon'],
])("files are guessed for another visitor's %s, though the fallback is written out", async (_, read, usual, other) => {
  const code = `var get=(name)=>fetch("poem/"+name+".txt");get(${read}).then(r=>r.ok||get("${usual}"))`;
  const site = await serve({ '/': withSquare(script(code)), [`/poem/${usual}.txt`]: 'a', [`/poem/${other}.txt`]: 'b' });
  const { bag, result } = await archivePiece(site.url);
  expect(namesUnder(bag, 'data/play/')).toContain(`poem/${other}.txt`);
  expect(result.reach).toBe('partial');
});

test.each([
  ['its number', 'e+"."+{117:"eb16",482:"f770",903:"aa16"}[e]', ['117.eb16', '482.f770', '903.aa16']],
  [
    'its name',
    '({117:"hall",482:"attic"}[e]||e)+"."+{117:"eb16",482:"f770",903:"aa16"}[e]',
    ['903.aa16', 'attic.f770', 'hall.eb16'],
  ],
])(
  "a bundler's chunks, each under %s and hash, are guessed at the place where one was met",
  async (_, name, chunks) => {
    const site = await serve(Object.fromEntries(chunks.map((chunk) => [`/v2/${chunk}.js`, `// ${chunk}`])));
    const code = `var n={p:["${site.url}","v2",""].map(String).join(String("/")),u:(e)=>${name}+".js"};
    (onstorage=({key})=>document.head.appendChild(document.createElement("script")).src=n.p+n.u(key))({key:117})`;
    const work = folderOf({ 'index.html': withSquare('<script src="vendor.min.js"></script>'), 'vendor.min.js': code });
    const { bag } = await archivePiece(work, { allowHosts: [site.host] });
    expect(namesUnder(bag, 'data/external/').map((file) => file.split('/').at(-1))).toEqual(
      chunks.map((chunk) => `${chunk}.js`),
    );
  },
);

test('a script for another browser is read for the files that it names from its own address', async () => {
  const code = `document.head.appendChild(document.createElement("script")).src=/Firefox/.test(navigator.userAgent)?"${CDN}/gecko/a.js":"${CDN}/blink/a.js"`;
  const showing = (name: string) => `new Image().src=new URL("${name}",document.currentScript.src)`;
  const mirror = {
    'cdn.example/gecko/a.js': showing('ferns.svg'),
    'cdn.example/gecko/ferns.svg': GREEN_TILE,
    'cdn.example/blink/a.js': showing('roses.svg'),
    'cdn.example/blink/roses.svg': GREEN_TILE,
  };
  const { bag } = await archiveOf({ 'index.html': withSquare(script(code)) }, mirror);
  expect(namesUnder(bag, 'data/external/')).toEqual(Object.keys(mirror).sort());
});

test('files are guessed from a table and from XML that the work reads', async () => {
  const code = `fetch("things.csv");fetch("hotel.xml");function show(name){new Image().src="art/"+name+".svg"}
    show(String("flour"));onstorage=(event)=>show(event.key)`;
  const names = ['art/dough.svg', 'art/flour.svg', 'art/lobby.svg'];
  const site = await serve({
    '/': withSquare(script(code)),
    '/things.csv': 'flour,water,dough',
    '/hotel.xml': '<floor mural="lobby"/>',
    ...Object.fromEntries(names.map((name) => [`/${name}`, GREEN_TILE])),
  });
  const kept = namesUnder((await archivePiece(site.url)).bag, 'data/play/');
  expect(kept.filter((name) => name.endsWith('.svg'))).toEqual(names);
});

const bestiary = (code: string) => ({
  '/': withSquare(script(`var at=new URL("set/list.json",location);fetch(at).then(r=>r.json()).then(list=>{${code}})`)),
  '/set/list.json': '{"moth":"night/moth.svg","lark":"../day/lark.svg?v=2","dodo":"gone/dodo.svg"}',
  '/set/night/moth.svg': GREEN_TILE,
  '/day/lark.svg': `${GREEN_TILE} `,
});

test.each([
  [
    'has loaded one of them',
    'onload=onstorage=show;show({key:"moth"});function show({key}){if(key)new Image().src=new URL(list[key],at)}',
  ],
  [
    'has loaded another file in their place',
    '(onstorage=({key})=>new Image().src=new URL(list[key]||"data:,",at))({})',
  ],
  ['might load them', 'onstorage=({key})=>new Image().src=new URL(list[key],at)'],
])('the files that a list names from its own address are kept if the work %s', async (_, code) => {
  const site = await serve(bestiary(code));
  const { bag, result } = await archivePiece(site.url);
  expect(result).toMatchObject({ passed: true, health: 'intact', reach: 'complete' });
  const copy = await (await visitor()).newPage();
  await copy.goto(onDisk(bag), { waitUntil: 'networkidle0' });
  const loading = copy.waitForResponse((response) => response.url().includes('lark'));
  await copy.evaluate('onstorage({key:"lark"})');
  expect([(await loading).ok(), (await loading).url().split(':')[0]]).toEqual([true, 'file']);
});

test.each([
  ['no code could load them', '["a/moth.svg","b/lark.svg"]', 'document.title=list'],
  ['no code names their column', '[{"poster":"a/moth.svg"},{"poster":"b/lark.svg"}]', 'onstorage=(e)=>fetch(e.key)'],
])('the files of a list are not asked for if %s', async (_, list, code) => {
  const work = withSquare(script(`fetch("list.json").then(r=>r.json()).then(list=>{${code}})`));
  const site = await serve({ '/': work, '/list.json': list });
  await archivePiece(site.url);
  expect(site.requests.map(({ url }) => url).filter((url) => url!.includes('.svg'))).toEqual([]);
});

test.each([
  ['in use', () => 'fetch("list.txt").then(r=>r.text()).then(list=>fetch(list.split("\\n")[0]))'],
  ['in a script', (names) => `onstorage=({key})=>fetch(${JSON.stringify(names)}[key])`],
])('a list %s that is longer than may be asked for fails the copy', async (_, codeFor) => {
  const names = numbered('', 1100).map((number) => `${number}/plate.mid`);
  const site = await serve({
    '/': withSquare(script(codeFor(names))),
    '/list.txt': names.join('\n'),
    ...Object.fromEntries([...names.slice(0, 2), names.at(-1)!].map((name) => [`/${name}`, name])),
  });
  const { result } = await archivePiece(site.url);
  expect(result).toMatchObject({ passed: false, reach: 'partial', unreached: { copyLacks: true } });
});

test('a list is followed to sounds, fonts and data of the less common kinds', async () => {
  const names = ['a/rain.opus', 'b/wind.flac', 'c/hand.otf', 'd/coast.geojson'];
  const site = await serve({
    '/': withSquare(script('fetch("list.json").then(r=>r.json()).then(list=>onstorage=({key})=>fetch(list[key]))')),
    '/list.json': JSON.stringify(names),
    ...Object.fromEntries(names.map((name) => [`/${name}`, name])),
  });
  expect(namesUnder((await archivePiece(site.url)).bag, 'data/play/')).toEqual(expect.arrayContaining(names));
});

test.each([
  ['names a file', 'night/moth.svg', [expect.stringMatching(/^Too large to be searched .*list\.json\./)]],
  ['names none', 'night/moth', []],
])('data that is too large to be read as a list %s', async (_, name, reasons) => {
  const site = await serve({
    '/': withSquare(script('fetch("list.json").then(r=>r.json()).then(list=>onstorage=({key})=>fetch(list[key]))')),
    // The extension lies across two chunks.
    '/list.json': `["${name}"]`.padStart(9 * CHUNK + 4),
  });
  expect((await archivePiece(site.url)).result).toMatchObject({ passed: true, unreached: { reasons } });
});

test.each([
  [2, /could be guessed/],
  [5, /^Too large to be searched .*main\.js\./],
])('a bundle of %d MB that builds addresses keeps the work from being called whole', async (megabytes, reason) => {
  const code = `onclick=()=>{var n=prompt("Which card?");if(n)new Image().src="deck/card"+n+".svg"}`;
  const site = await serve({
    '/': withSquare('<script src="main.js"></script>'),
    '/main.js': code.padEnd(megabytes * 2 ** 20),
    ...cards('/deck/', 2),
  });
  expect((await archivePiece(site.url)).result.unreached.reasons).toEqual([expect.stringMatching(reason)]);
});

test('a form of address is in doubt though there are too many before it to follow', async () => {
  const sets = numbered('set', 50);
  const files = Object.fromEntries(sets.map((set) => [`/${set}/1.svg`, GREEN_TILE]));
  const code = `var n=0;n++;${sets.map((set) => `new Image().src="${set}/"+n+".svg";`).join('')}
    onstorage=({key})=>new Image().src="last/"+key+".svg"`;
  const { result } = await archivePiece((await serve({ '/': withSquare(script(code)), ...files })).url);
  expect(result.unreached.reasons).toContainEqual(expect.stringContaining('last/….svg'));
});

test('a form of address of which no file is found keeps the work from being called whole', async () => {
  const { result } = await archivePiece(
    (await serve({ '/': oracle('deck/'), '/deck/card-of-wands.svg': GREEN_TILE })).url,
  );
  expect(result).toMatchObject({
    reach: 'partial',
    unreached: { reasons: [expect.stringContaining('deck/card….svg')] },
  });
});

test.each([
  ['works out', 'show(2**11-50)', ['1998'], true],
  ['falls back on', 'show(window.name||"blank")', ['blank'], true],
  ['can also make', 'show("blank");show(window.name?window.name.toLowerCase():"plain")', ['blank', 'plain'], true],
  ['writes out', 'show("blank");show("plain")', ['blank', 'plain'], false],
  ['has in a list, with a folder', '["old/damask"].forEach(show)', ['old/damask'], false],
])('files are met whose names a script %s', async (_, calls, names, isInDoubt) => {
  const code = `function show(name){new Image().src="papers/"+name+".svg"}${calls}`;
  const files = Object.fromEntries(names.map((name) => [`/papers/${name}.svg`, GREEN_TILE]));
  const { result } = await archivePiece((await serve({ '/': withSquare(script(code)), ...files })).url);
  const reasons = isInDoubt ? [expect.stringContaining('works out addresses of the form')] : [];
  expect(result).toMatchObject({ passed: true, unreached: { reasons } });
});

test.each([
  ['a variable', `var store="${CDN}/office/";`, 'store', ''],
  ['markup, if a file came from there', '', `"${CDN}/office/"`, `<img src="${CDN}/office/desk.svg">`],
])("a script's names are read from a folder that it has in %s", async (_, before, folder, markup) => {
  const code = `${before}onstorage=()=>document.write("<base href="+${folder}+"><body background=stars.svg><img src=toaster.svg>")`;
  const names = ['desk.svg', 'stars.svg', 'toaster.svg'];
  const mirror = Object.fromEntries(names.map((name) => [`cdn.example/office/${name}`, GREEN_TILE + name]));
  const { bag } = await archiveOf({ 'index.html': withSquare(markup + script(code)) }, mirror);
  expect(namesUnder(bag, 'data/external/cdn.example/office/')).toEqual(markup ? names : names.slice(1));
});

test.each([
  ['only a style sheet has', '', [expect.stringContaining('plot/….svg')]],
  ['the page has too', '<p data-plant="soil"></p>', []],
])('a file is met whose name %s', async (_, markup, reasons) => {
  const code = 'new Image().src=JSON.parse(getComputedStyle(square).getPropertyValue("--plant"))';
  const work = withSquare(`<style>#square{--plant:"plot/soil.svg"}</style>${markup}${script(code)}`);
  const { result } = await archivePiece((await serve({ '/': work, '/plot/soil.svg': GREEN_TILE })).url);
  expect(result).toMatchObject({ passed: true, unreached: { reasons } });
});

test.each([
  [
    'a variable',
    `var store={scans:"${CDN}/scans"};onstorage=(e)=>{new Image().src=[store.scans].concat(e.key).join("/")}`,
    '',
    'partial',
  ],
  [
    'an attribute',
    'onstorage=(e)=>{new Image().src=new URL(e.key,album.dataset.store)}',
    `<p id="album" data-store="${CDN}/scans"></p>`,
    'partial',
  ],
  ['a URL object', `var store=new URL("${CDN}/scans");onstorage=(e)=>{store.pathname=e.key}`, '', 'partial'],
  [
    'a link or a namespace',
    `var homepage="${CDN}/scans",svg="http://www.w3.org/2000/svg";onstorage=()=>{}`,
    '',
    'complete',
  ],
  ['code that has all run', `var store="${CDN}/scans";(function(){})()`, '', 'complete'],
])('a place from which nothing was loaded, in %s', async (_, code, markup, reach) => {
  const { result } = await archiveOf({ 'index.html': withSquare(markup + script(code)) });
  const reasons = reach === 'partial' ? [expect.stringContaining(`names ${CDN}/scans, from which nothing`)] : [];
  expect(result).toMatchObject({ passed: true, reach, unreached: { reasons } });
});

test("a drawing in the folder that no visit asked for has its host's picture and its sprite from disk", async () => {
  const code = `onstorage=async({key})=>{document.body.innerHTML=await(await fetch("made/"+key+".svg")).text()}`;
  const { bag } = await archiveOf(
    {
      'index.html': withSquare(script(code)),
      'made/sea.svg': svg(`<image href="${CDN}/plate.svg"/><use x="40" href="seals.svg#tile"/>`),
      'seals.svg': GREEN_TILE,
      'notes.svg': svg(`<image href="${CDN}/other.svg"/>`),
    },
    { 'cdn.example/plate.svg': GREEN_TILE, 'cdn.example/other.svg': GREEN_TILE },
  );
  expect(namesUnder(bag, 'data/external/cdn.example/')).toEqual(['plate.svg']);
  const tab = await (await visitor()).newPage();
  await tab.goto(onDisk(bag));
  await tab.evaluate('onstorage({key:"sea"})');
  await expect.poll(async () => countGreen(await tab.screenshot()), { timeout: 20_000 }).toBe(2 * TILE_PIXELS);
});

test('an address is found inside a cue, and inside markup that JSON holds', async () => {
  const code = 'fetch("a.vtt");fetch("a.json");onstorage=({key})=>new Image().src=key';
  const { bag } = await archiveOf(
    {
      'index.html': withSquare(script(code)),
      'a.vtt': `WEBVTT\n\n00:01.000 --> 00:02.000\n{"words": "A dog.", "picture": "${CDN}/dog.svg"}\n`,
      'a.json': JSON.stringify([`<img src="${CDN}/owl.svg">`]).replaceAll('/', '\\/'),
    },
    { 'cdn.example/dog.svg': GREEN_TILE, 'cdn.example/owl.svg': GREEN_TILE },
  );
  expect(namesUnder(bag, 'data/external/cdn.example/')).toEqual(['dog.svg', 'owl.svg']);
});
