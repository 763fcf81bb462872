// Building the page. Strings always become text nodes, never markup.

const INK = '#1f2933', SOFT_INK = '#66717e', HAIRLINE = '#e6e9ed', FONT = 'Helvetica, Arial, sans-serif';

function populate(node, attributes, children) {
  for (const [name, value] of Object.entries(attributes))
    if (value !== undefined) node.setAttribute(name, value);
  for (const child of children.flat(Infinity))
    if (child) node.append(child);
  return node;
}

const html = (tag, attributes = {}, ...children) =>
  populate(document.createElement(tag), attributes, children);

const svg = (tag, attributes = {}, ...children) =>
  populate(document.createElementNS('http://www.w3.org/2000/svg', tag), attributes, children);

// An SVG that carries all its style, so that it looks the same when saved.
function drawing(width, height, ...children) {
  const style = {'font-family': FONT, 'font-size': 14, fill: INK};
  return svg('svg', {viewBox: `0 0 ${width} ${height}`, width, height, role: 'img', ...style},
    svg('rect', {width, height, fill: '#fff'}), children);
}

// XML has no place for control characters.
const legible = text => text.replace(/[\u0000-\u001f\ufffe\uffff]/g, ' ');
const tooltip = text => svg('title', {}, legible(text));
const round = value => Math.round(value * 100) / 100;

// Fonts lack some raised digits, so powers of ten are set in plain ones. These are the odd parts.
const labelParts = text => legible(text).split(/(?<=10)([⁻⁰¹²³⁴⁵⁶⁷⁸⁹]+)/).filter(Boolean);

function label(x, y, text, attributes = {}) {
  const parts = labelParts(text).map((part, i) => i === 0 ? part :
      i % 2 ? svg('tspan', {dy: -5, 'font-size': '75%'}, part.normalize('NFKC')) :
              svg('tspan', {dy: 5}, part));
  return svg('text', {x: round(x), y: round(y), 'text-anchor': 'middle', ...attributes}, parts);
}

const RULER = html('canvas').getContext('2d');

function labelWidth(text, size = 14) {
  RULER.font = `${size}px ${FONT}`;
  const width = part => RULER.measureText(part).width;
  return sum(labelParts(text).map((part, i) => i % 2 ? 0.75 * width(part.normalize('NFKC')) : width(part)));
}

const pathThrough = points => 'M' + points.map(point => point.map(round).join(' ')).join('L');

// Rows of {text, symbol(x, y)} from the point (left, top) on.
function legend(entries, left, top, width) {
  const LONGEST = 48, ROW = 20;
  let x = 0, y = 0;
  const nodes = entries.map(({text, symbol}) => {
    const letters = [...text],
          shown = letters.length > LONGEST ? letters.slice(0, LONGEST).join('') + '…' : text;
    const room = 44 + labelWidth(shown);
    if (x && x + room - 16 > width) [x, y] = [0, y + ROW];
    x += room;
    return [
      symbol(left + x - room + 11, top + y + 8),
      label(left + x - room + 28, top + y + 12.5, shown, {'text-anchor': 'start'})
    ];
  });
  return {nodes, height: entries.length ? y + ROW : 0};
}

function save(picture, caption) {
  const file = new Blob([new XMLSerializer().serializeToString(picture)], {type: 'image/svg+xml'});
  const name = caption.normalize('NFKD').toLowerCase().match(/[a-z0-9]+/g)?.join('-') ?? 'figure';
  html('a', {href: URL.createObjectURL(file), download: `${name}.svg`}).click();
}

// A picture that changes is `shown` inside other elements, and saved as still() returns it.
function figure(caption, picture, shown = picture, still = () => picture) {
  const button = html('button', {title: 'Save as SVG'}, '↓ SVG');
  button.onclick = () => save(still(), caption);
  picture.setAttribute('aria-label', legible(caption));
  return html('figure', {}, html('figcaption', {}, html('span', {}, caption), button), shown);
}

const note = text => html('p', {class: 'note'}, text);
const gallery = (...figures) => html('div', {class: 'figures'}, figures);

// Shows one of the pages {name, build} at a time.
function tabs(pages) {
  if (pages.length === 1) return pages[0].build();
  const content = html('div'), buttons = pages.map(page => html('button', {}, page.name));
  const show = chosen => {
    buttons.forEach((button, i) => button.setAttribute('aria-pressed', i === chosen));
    content.replaceChildren(html('div', {}, pages[chosen].build()));
  };
  buttons.forEach((button, i) => {
    button.onclick = () => show(i);
  });
  show(0);
  return [html('div', {class: 'tabs'}, buttons), content];
}

const superscript = number => [...String(number)].map(digit => '⁰¹²³⁴⁵⁶⁷⁸⁹'[digit] ?? '⁻').join('');
const subscript = number => [...String(number)].map(digit => '₀₁₂₃₄₅₆₇₈₉'[digit]).join('');
const formatCount = count => count.toLocaleString('en-US');

function formatNumber(value, digits = 3) {
  if (!Number.isFinite(value)) return 'unknown';
  const [mantissa, exponent] = value.toExponential(digits - 1).split('e').map(Number);
  const plain = exponent > -4 && exponent < Math.max(5, digits);
  const factor = Math.abs(mantissa) === 1 ? (mantissa < 0 ? '-' : '') : `${mantissa}×`;
  return (plain ? String(Number(value.toPrecision(digits))) : `${factor}10${superscript(exponent)}`)
    .replace('-', '−');
}

const range = count => Array.from({length: count}, (_, i) => i);
const sum = values => values.reduce((total, value) => total + value, 0);

function extent(values) {
  let low = Infinity, high = -Infinity;
  for (const value of values)
    if (Number.isFinite(value)) [low, high] = [Math.min(low, value), Math.max(high, value)];
  return [low, high];
}
