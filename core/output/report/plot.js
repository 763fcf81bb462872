// Line plots and histograms, on linear or logarithmic axes.

const PLOT = {
  width: 460,
  right: 446,
  top: 10,
  bottom: 316
};

const MARKERS = [
  'M-4 0a4 4 0 1 0 8 0a4 4 0 1 0-8 0',
  'M-3.6-3.6h7.2v7.2h-7.2z',
  'M0-5L4.8 3.6H-4.8z',
  'M0-5L5 0L0 5L-5 0z',
  'M0 5L4.8-3.6H-4.8z',
];

function roundStep(length, most) {
  const decade = 10 ** Math.floor(Math.log10(length / most));
  return decade * [1, 2, 5, 10].find(factor => length / (factor * decade) <= most * (1 + 1e-9));
}

// Round values between low and high, as {value, text}, whose texts count in `unit`. They keep apart along a row of
// that `width`.
function linearTicks(low, high, width = Infinity, unit = 1, most = 7) {
  const GAP = 12, step = roundStep(high - low, most);
  const digits = Math.min(16, 2 + Math.max(0, Math.floor(Math.log10(Math.max(-low, high) / step))));
  const first = Math.ceil(low / step - 1e-9), count = Math.floor(high / step + 1e-9) - first + 1;
  const ticks =
    range(count).map(i => (first + i) * step).map(value => ({value, text: formatNumber(value / unit, digits)}));
  const crowded = widestTick(ticks) + GAP > width * step / (high - low);
  return crowded && most > 2 ? linearTicks(low, high, width, unit, most - 1) : ticks;
}

const widestTick = ticks => Math.max(0, ...ticks.map(tick => labelWidth(tick.text)));

// `low` and `high` are exponents. A short axis also names the values between the powers of ten.
function logarithmicTicks(low, high) {
  const span = high - low, every = Math.ceil(span / 8), ticks = [];
  const factors = span > 2.2 ? [1] : span > 0.8 ? [1, 2, 5] : [1, 1.5, 2, 3, 5, 7];
  for (let power = every * Math.floor(low / every); power <= high; power += every)
    for (const value of factors.map(factor => factor * 10 ** power))
      ticks.push({value, text: factors.length > 1 ? formatNumber(value) : `10${superscript(power)}`});
  return ticks.filter(({value}) => Math.log10(value) >= low && Math.log10(value) <= high);
}

// fraction(value) runs from 0 to 1 along the axis.
function axis(values, {log, margin = 0.06, whole, grounded, covers = []}, width) {
  const warp = log ? Math.log10 : value => value;
  let [low, high] = extent([...values, ...covers].map(warp));
  const flat = high - low <= 1e-10 * Math.abs(high); // round-off must not pass for a trend
  const room = log ? Math.max(margin * (high - low), 0.12) :
    flat           ? Math.abs(high) / 10 || 1 :
                     margin * (high - low);
  [low, high] = [grounded ? 0 : low - room, high + room];
  const ticks = log ? logarithmicTicks(low, high) : linearTicks(low, high, width);
  return {
    fraction: value => (warp(value) - low) / (high - low),
    ticks: ticks.filter(tick => !whole || Number.isInteger(tick.value)),
  };
}

function frame(left, place, across, up, xTitle, yTitle) {
  const {right, top, bottom} = PLOT;
  const xOf = tick => round(place([tick.value, 1])[0]), yOf = tick => round(place([1, tick.value])[1]);
  const grid = [
    ...across.ticks.map(tick => `M${xOf(tick)} ${top}V${bottom}`),
    ...up.ticks.map(tick => `M${left} ${yOf(tick)}H${right}`)
  ];
  const inside = tick => Math.min(xOf(tick), PLOT.width - 1 - labelWidth(tick.text) / 2);
  return [
    svg('path', {d: grid.join(''), stroke: HAIRLINE}),
    svg('rect', {x: left, y: top, width: right - left, height: bottom - top, fill: 'none', stroke: SOFT_INK}),
    across.ticks.map(tick => label(inside(tick), bottom + 20, tick.text)),
    up.ticks.map(tick => label(left - 6, yOf(tick) + 5, tick.text, {'text-anchor': 'end'})),
    label((left + right) / 2, bottom + 41, xTitle, {'font-size': 15}),
    label(-(top + bottom) / 2, 15, yTitle, {'font-size': 15, transform: 'rotate(-90)'}),
  ];
}

const seriesColour = style => SERIES_COLOURS[style % SERIES_COLOURS.length];

const marker = (style, [x, y], tip) => svg('path', {
  class: tip && 'point',
  d: MARKERS[style % MARKERS.length],
  transform: `translate(${round(x)} ${round(y)})`,
  fill: seriesColour(style),
  stroke: '#fff',
  'stroke-width': 0.8,
},
  tip && tooltip(tip));

// Once the colours run out, lines are dashed.
const curve = (style, points, dashed) => svg('path', {
  d: pathThrough(points),
  fill: 'none',
  stroke: seriesColour(style),
  'stroke-width': 2,
  'stroke-linejoin': 'round',
  'stroke-dasharray': dashed ? '2 3' : style < SERIES_COLOURS.length ? undefined : '6 3',
});

function drawBar(place, [from, to, height]) {
  const [x, y] = place([from, height]), [right, ground] = place([to, 0]);
  return svg('rect', {
    class: 'bar',
    x: round(x),
    y: round(y),
    width: round(right - x),
    height: round(ground - y),
    fill: '#7db3d8',
    stroke: '#fff'
  },
    tooltip(formatCount(height)));
}

// `x` and `y` are {title, log, margin, whole, grounded, covers}, and each series {name, style, points: [[x, y, tip]],
// bare, dashed}, where a bare one has no markers. `slopes` are for slopeTriangles, `bars` are [from, to, height], and
// a `band` is a list of [x, low, high].
function plot({x, y, series, slopes = [], bars = [], band = []}) {
  const fits = point => [x, y].every((scale, k) => Number.isFinite(point[k]) && (!scale.log || point[k] > 0));
  series =
    series.map(line => ({...line, points: line.points.filter(fits)})).filter(line => line.points.length);
  const rim = [...band.map(([at, low]) => [at, low]), ...band.map(([at, , high]) => [at, high]).reverse()];
  const points = [
    ...series.flatMap(line => line.points), ...rim,
    ...bars.flatMap(([from, to, top]) => [[from, 0], [to, top]])
  ];
  if (!points.length) return drawing(PLOT.width, 60, label(PLOT.width / 2, 34, 'nothing to plot'));
  const up = axis(points.map(point => point[1]), y), left = Math.max(66, 34 + widestTick(up.ticks));
  const across = axis(points.map(point => point[0]), x, PLOT.right - left);
  const place = ([u, v]) => [left + (PLOT.right - left) * across.fraction(u),
    PLOT.bottom - (PLOT.bottom - PLOT.top) * up.fraction(v)];
  const key = legend(series.filter(line => line.name).map(({name, style, bare, dashed}) => ({
    text: name,
    symbol: (u, v) => [curve(style, [[u - 11, v], [u + 11, v]], dashed), !bare && marker(style, [u, v])],
  })),
    40, PLOT.bottom + 54, PLOT.right - 40);
  return drawing(PLOT.width, PLOT.bottom + 56 + key.height, frame(left, place, across, up, x.title, y.title),
    bars.map(bar => drawBar(place, bar)),
    rim.length > 0 &&
      svg('path', {class: 'band', d: pathThrough(rim.map(place)), fill: seriesColour(0), opacity: 0.18}),
    slopeTriangles(slopes, place, series.map(line => line.points.map(place)), {...PLOT, left}),
    series.map(({style, points, bare, dashed}) => [curve(style, points.map(place), dashed),
                 !bare && points.map(point => marker(style, place(point), point[2]))]),
    key.nodes);
}
