import { bedrock, between, deposit, dropStone, outline, pick } from './ground.js';

const FLOOR = 650;
const HIGHEST = 170;
const OPENING_LEVEL = 260;
const BED_INTERVAL = 450;

const response = await fetch(new URL('palette.json', import.meta.url));
const palette = await response.json();
const beds = document.getElementById('beds');
const silt = document.getElementById('silt');

const laid = [];
let surface = bedrock(FLOOR + 30);
let formation = Math.floor(between(0, palette.formations.length));
let count = 0;
let sunk = 0;

function draw(parent, name, attributes) {
  const element = document.createElementNS(beds.namespaceURI, name);
  for (const [key, value] of Object.entries(attributes)) element.setAttribute(key, value);
  parent.append(element);
  return element;
}

function layBed() {
  count += 1;
  if (count % 6 === 0) formation = (formation + pick([1, 2])) % palette.formations.length;
  const { stone, covered = surface } = count % 9 === 5 ? dropStone(surface) : {};
  const thickness = pick([2, 3, 3, 5, 7, 10, 15]);
  const top = deposit(covered, thickness);

  // Each bed goes behind the older ones, tucked under them so that no seam shows.
  const bed = draw(beds, 'g', { id: `bed-${count}` });
  beds.prepend(bed);
  const base = surface.map((y) => y + 2);
  draw(bed, 'polygon', {
    points: [...outline(top), ...outline(base).reverse()].join(' '),
    fill: pick(palette.formations[formation]),
  });
  for (const depth of thickness > 6 ? [0.3, 0.65] : [0.1]) {
    draw(bed, 'polyline', {
      points: outline(top.map((y, column) => y + (covered[column] - y) * depth)).join(' '),
      fill: 'none',
      stroke: pick([palette.ink, palette.chalk]),
      'stroke-width': thickness > 6 ? 1.4 : 0.6,
      'stroke-dasharray': thickness > 6 ? `1.4 ${between(3, 9)} 1 ${between(5, 14)}` : 'none',
      opacity: 0.55,
    });
  }
  const parts = stone ? [bed, draw(beds, 'circle', { ...stone, fill: palette.stone })] : [bed];
  laid.push({ parts, crest: Math.min(...top) });
  surface = top;
}

const headroom = (level) => Math.min(...surface) + sunk - level;

const grains = Array.from({ length: 130 }, () => ({
  x: between(50, 950),
  y: between(0, 400),
  speed: between(12, 36),
  element: draw(silt, 'circle', { r: between(0.6, 1.7), fill: palette.ink, opacity: 0.55 }),
}));

let previous;
let due = 0;

function frame(now) {
  // A hidden tab resumes where it stopped instead of catching up all at once.
  const elapsed = Math.min(now - (previous ?? now), 100);
  previous = now;
  due += elapsed;
  if (due >= BED_INTERVAL) {
    due -= BED_INTERVAL;
    layBed();
  }

  // The ground subsides under its own weight, and the oldest beds leave the record.
  sunk += (Math.max(0, -headroom(HIGHEST)) * elapsed) / 2000;
  beds.setAttribute('transform', `translate(0 ${sunk.toFixed(2)})`);
  while (laid[0].crest + sunk > FLOOR + 30) laid.shift().parts.forEach((part) => part.remove());

  for (const grain of grains) {
    grain.y = (grain.y + (grain.speed * elapsed) / 1000) % 400;
    place(grain);
  }
  requestAnimationFrame(frame);
}

function place({ element, x, y }) {
  element.setAttribute('cx', (x + 5 * Math.sin(y / 30 + x)).toFixed(1));
  element.setAttribute('cy', (38 + y).toFixed(1));
}

while (headroom(OPENING_LEVEL) > 0) layBed();
grains.forEach(place);
requestAnimationFrame(frame);
