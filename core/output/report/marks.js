// Degrees of freedom, drawn with the usual symbols.

const ring = r => svg('circle', {r, fill: 'none', stroke: INK, 'stroke-width': 1.2});
const arrow = (d, colour) =>
  svg('path', {d, fill: 'none', stroke: colour, 'stroke-width': 1.7, 'stroke-linecap': 'round'});
const OUTWARD = 'M0 0V17M-3.5 12L0 17L3.5 12';

// In the order of Glyph in marks.c. Those that turn are drawn for an edge that runs to the right.
const GLYPHS = [
  {name: 'value', draw: () => svg('circle', {r: 3.6})},
  {name: 'first derivatives', radius: 6, draw: () => ring(7.5)},
  {name: 'second derivatives', radius: 9, draw: () => ring(11.5)},
  {
    name: 'moment',
    draw: () => svg('path', {d: 'M0-5.5L5.5 0L0 5.5L-5.5 0z', fill: '#fff', stroke: INK, 'stroke-width': 1.4})
  },
  {name: 'normal component or derivative', turns: true, draw: () => arrow(OUTWARD, SERIES_COLOURS[1])},
  {
    name: 'tangential component or derivative',
    turns: true,
    draw: () => arrow('M-9 0H9M4-3.5L9 0L4 3.5', SERIES_COLOURS[2])
  },
  {name: 'normal of an edge', turns: true, isEdge: true, draw: () => arrow(OUTWARD, SERIES_COLOURS[0])},
];

// The marks, with those of one glyph at one point joined.
function decodeMarks(text) {
  const words = decodeWords(text), joined = new Map();
  for (let at = 0; at < words.length; at += 6) {
    const [x, y, angle, glyph, number, hidden] = words.subarray(at, at + 6), key = `${x} ${y} ${glyph}`;
    if (!joined.has(key))
      joined.set(key, {point: [x / 65535, y / 65535], angle, glyph: GLYPHS[glyph], hidden, numbers: []});
    joined.get(key).numbers.push(number);
  }
  return [...joined.values()];
}

function drawMark({point, angle, glyph, numbers, hidden}, place, scale) {
  const turn = glyph.turns ? ` rotate(${- angle})` : '';
  return svg('g', {
    transform: `translate(${place(point).map(round).join(' ')}) scale(${round(scale)})${turn}`,
    opacity: hidden ? 0.35 : undefined
  },
    tooltip(`${glyph.isEdge ? 'edge' : `${glyph.name}: DOF`} ${numbers.join(', ')}`), glyph.draw());
}

// A text for a mark, as {text, x, y, reach}: its centre and half its width. Beside an arrow it keeps to the left of its
// edge, or with `side` -1 to the right.
function annotation({point, angle, glyph}, place, text, side = 1) {
  const [x, y] = place(point), turn = angle * Math.PI / 180, reach = labelWidth(text, 11) / 2;
  if (glyph?.turns)
    return {text, reach, x: x - side * (7 + reach) * Math.sin(turn), y: y - side * 11 * Math.cos(turn)};
  return {text, reach, x: x + side * ((glyph?.radius ?? 4) + 3 + reach), y: y - 11};
}

const collide = (a, b) => Math.abs(a.x - b.x) < a.reach + b.reach + 2 && Math.abs(a.y - b.y) < 10;

// The labels of [mark, text], each on a side where there is room. If one finds none there are none, since a missing
// one would mislead.
function annotations(entries, place, width) {
  const placed = [];
  const fits = item => item.x > item.reach && item.x < width - item.reach && !placed.some(other => collide(item, other));
  for (const [mark, text] of entries) {
    const item = [1, -1].map(side => annotation(mark, place, text, side)).find(fits);
    if (!item) return [];
    placed.push(item);
  }
  return placed.map(({x, y, text}) => label(x, y + 4, text, {'font-size': 11}));
}

const dofCount = marks => sum(marks.map(mark => mark.numbers.length));

// How many DOFs each mark stands for, if that is the same for all.
const copies = marks =>
  marks.every(mark => mark.numbers.length === marks[0].numbers.length) ? marks[0]?.numbers.length : 0;

function elementDrawing({front, behind, pieces, marks}) {
  const isLine = front[0].length === 2, SIDE = 150,
        place = ([x, y]) => [32 + SIDE * x, 26 + SIDE * (isLine ? 0 : 1 - y)];
  const outline = polygons => polygons.map(polygon => pathThrough(polygon.map(place)) + 'z').join('');
  const scale =
    Math.min(1, (behind.length ? 5 : 7) / Math.sqrt(marks.length), isLine ? 14 / marks.length : 1);
  const splits =
    range(pieces.length / 6).map(i => pathThrough([0, 2, 4].map(k => place(pieces.slice(6 * i + k)))));
  // A ring stands for all derivatives of its order; elsewhere a count tells how many DOFs coincide.
  const several = marks.filter(mark => mark.numbers.length > 1 && !mark.glyph.name.endsWith('derivatives'));
  // In a solid, one mark of each kind has room for it.
  const kinds = new Map([
    ...several
  ].sort((a, b) => b.hidden -
       a.hidden).map(mark => [mark.glyph.name + mark.numbers.length, mark]));
  const counted = behind.length ? [...kinds.values()] : several;
  // Marks at one point share a text.
  const counts = [...groupBy(counted, mark => String(mark.point)).values()].map(
    here => [here[0], '×' + [...new Set(here.map(mark => mark.numbers.length))].join(', ')]);
  return drawing(SIDE + 64, isLine ? 52 : SIDE + 54, svg('path', {d: outline(front), fill: '#e7f0f9'}),
    behind.length > 0 &&
      svg('path', {d: outline(behind), fill: 'none', stroke: '#aab4bf', 'stroke-width': 0.8}),
    svg('path',
      {d: outline(front), fill: 'none', stroke: INK, 'stroke-width': 1.2, 'stroke-linejoin': 'round'}),
    pieces.length > 0 &&
      svg('path',
        {class: 'pieces', d: splits.join('z') + 'z', fill: 'none', stroke: SOFT_INK, 'stroke-width': 0.7}),
    marks.map(mark => drawMark(mark, place, scale)),
    scale === 1 && !copies(marks) && annotations(counts, place, SIDE + 64));
}

// The DOFs of one point are consecutive, unless several cells have their own there.
function numberMarks(marks, place) {
  const points = new Map(marks.map(mark => [String(mark.point), {...mark, numbers: []}]));
  for (const {point, numbers} of marks) points.get(String(point)).numbers.push(...numbers);
  return annotations([...points.values()].flatMap(mark => {
    const [first, last] = extent(mark.numbers), run = last - first + 1 === mark.numbers.length;
    return run ? [[mark, last > first ? `${first}–${last}` : String(first)]] : [];
  }), place, PICTURE_WIDTH);
}

// The overlay for meshDrawing. Symbols shrink with the cells, and a few DOFs are numbered.
const marksOverlay = (picture, marks) => ({place, width, height}) => {
  const room = count => picture.dimension === 1 ? width / count : Math.sqrt(width * height / count);
  const scale = Math.min(1, room(picture.cells) / 55, room(marks.length) / 24);
  const numbered = room(marks.length) > 36 && !marks[0].glyph.isEdge;
  return [marks.map(mark => drawMark(mark, place, scale)), numbered && numberMarks(marks, place)];
};

function glyphKey(marks) {
  const used = GLYPHS.filter(glyph => marks.some(mark => mark.glyph === glyph));
  return html('div', {class: 'key'},
    used.map(
      glyph => html('span', {},
        svg('svg', {width: 26, height: 26, viewBox: '-13 -13 26 26', fill: INK},
          svg('g', {transform: glyph.name.startsWith('normal') ? 'translate(0 8) rotate(180)' : undefined},
            glyph.draw())),
        glyph.name)));
}
