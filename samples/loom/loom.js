(() => {
  'use strict';

  const SIZE = 40;
  const COLUMNS = 19;
  const ROWS = 13;
  const LEFT = 120;
  const TOP = 90;
  const LINEN = '#e9dfc8';
  const SOOT = '#1d1c1f';
  const INDIGO = '#36526e';
  const GOLD = '#dba638';
  const MADDER = '#c4432b';

  // The draft: a letter for each warp band, and one for each square of weft.
  const WARP = 'llsiissllllsiiislls';
  const WARP_DYES = { l: '#c9bfa8', s: '#39383c', i: INDIGO };
  const DRAFT = [
    'TTTTTTTTTTTTTTTTTTT',
    'rrrrrSSSSpppppppttt',
    'iiiiiSSSSrrrrRRRRRR',
    'iiiiiPPPPrrrrRRRRRR',
    'iiiiittttttggSSSSpp',
    'RRRRRttttttggSSSSpp',
    'ppSSSSSiiiiiiPPPPPP',
    'ppSSSSSiiiiiirrrrrr',
    'ttttgggiiiiiiTTTiii',
    'ttttRRRRRppppTTTiii',
    'PPPPRRRRRSSSSSSSiii',
    'rrrrrrrrrSSSSSSSttt',
    'TTTTTTTTTTTTTTTTTTT',
  ];
  const STITCHES = {
    P: ['plain', LINEN],
    p: ['plain', SOOT],
    T: ['twill', LINEN],
    t: ['twill', SOOT],
    R: ['rib', LINEN],
    r: ['rib', SOOT],
    S: ['satin', LINEN],
    i: ['satin', INDIGO],
    g: ['satin', GOLD],
  };
  const WEAVES = ['twill', 'satin', 'plain', 'rib'];
  const SHUTTLE_DYES = [MADDER, INDIGO, LINEN, GOLD, SOOT];

  const loom = document.getElementById('loom');
  const shuttle = document.getElementById('shuttle');
  let throws = 0;
  let lastTouched;

  function add(layer, name, attributes) {
    const element = document.createElementNS(loom.namespaceURI, name);
    for (const [key, value] of Object.entries(attributes)) element.setAttribute(key, value);
    document.getElementById(layer).append(element);
    return element;
  }

  function weave(square, structure, dye) {
    square.setAttribute('href', `sprites.svg#${structure}`);
    square.setAttribute('color', dye);
  }

  /** The square nearest to the pointer, so that the margins answer too. */
  function locate({ clientX, clientY }) {
    const point = new DOMPoint(clientX, clientY).matrixTransform(loom.getScreenCTM().inverse());
    const nearest = (offset, count) => Math.max(0, Math.min(count - 1, Math.floor(offset / SIZE)));
    return { column: nearest(point.x - LEFT, COLUMNS), row: nearest(point.y - TOP, ROWS) };
  }

  function inlay({ column, row }) {
    const x = LEFT + (column + 0.5) * SIZE;
    const y = TOP + (row + 0.5) * SIZE;
    const earlier = loom.querySelectorAll(`#inlay [x="${x}"][y="${y}"]`).length;
    add('inlay', 'use', { href: 'sprites.svg#lozenge', x, y, color: earlier % 2 ? SOOT : MADDER });
  }

  function restShuttle(row) {
    shuttle.setAttribute('x', throws % 2 ? 930 : 70);
    shuttle.setAttribute('y', TOP + (row + 0.5) * SIZE);
  }

  [...WARP].forEach((letter, column) => {
    const x = LEFT + column * SIZE;
    add('warp', 'use', { href: 'sprites.svg#ends', x, y: 45, color: '#8f8878' });
    add('warp', 'rect', { x, y: TOP, width: SIZE, height: ROWS * SIZE, fill: WARP_DYES[letter], opacity: 0.85 });
  });

  const cloth = DRAFT.map((line, row) =>
    [...line].map((letter, column) => {
      const square = add('weft', 'use', { x: LEFT + column * SIZE, y: TOP + row * SIZE });
      weave(square, ...STITCHES[letter]);
      return square;
    }),
  );
  inlay({ column: 14, row: 4 });
  restShuttle(9);

  loom.addEventListener('pointermove', (event) => {
    const { column, row } = locate(event);
    const square = cloth[row][column];
    if (square === lastTouched) return;
    lastTouched = square;
    const isTwill = square.getAttribute('href').endsWith('#twill');
    weave(square, isTwill ? 'satin' : 'twill', GOLD);
  });

  loom.addEventListener('click', (event) => inlay(locate(event)));

  // A stride of five visits all thirteen rows before it returns to the first.
  document.addEventListener('keydown', ({ key = ' ' }) => {
    const row = (9 + throws * 5) % ROWS;
    const structure = WEAVES[key.charCodeAt(0) % WEAVES.length];
    const dye = SHUTTLE_DYES[throws % SHUTTLE_DYES.length];
    for (const square of cloth[row]) weave(square, structure, dye);
    throws += 1;
    restShuttle(row);
  });
})();
