// Line plots, on linear or logarithmic axes.

const PLOT = {width: 460, left: 64, right: 446, top: 12, bottom: 312};

const MARKERS = [
  'M-4 0a4 4 0 1 0 8 0a4 4 0 1 0-8 0', 'M-3.6-3.6h7.2v7.2h-7.2z', 'M0-5L4.8 3.6H-4.8z', 'M0-5L5 0L0 5L-5 0z',
  'M0 5L4.8-3.6H-4.8z',
];

// Round values between low and high, as {value, text}.
function linearTicks(low, high, most = 6) {
  const decade = 10 ** Math.floor(Math.log10((high - low) / most));
  const step = decade * [1, 2, 5, 10].find(factor => (high - low) / (factor * decade) <= most);
  const digits = Math.min(16, 2 + Math.max(0, Math.floor(Math.log10(Math.max(-low, high) / step))));
  const first = Math.ceil(low / step - 1e-9), count = Math.floor(high / step + 1e-9) - first + 1;
  return Array.from({length: count}, (_, i) => (first + i) * step)
    .map(value => ({value, text: formatNumber(value, digits)}));
}

// `low` and `high` are exponents. A short axis also names the values between the powers of ten.
function logarithmicTicks(low, high) {
  const span = high - low, every = Math.ceil(span / 8), ticks = [];
  const factors = span > 2.2 ? [1] : span > 0.8 ? [1, 2, 5] : [1, 1.5, 2, 3, 4, 5, 7];
  for (let power = every * Math.floor(low / every); power <= high; power += every)
    for (const value of factors.map(factor => factor * 10 ** power))
      ticks.push({value, text: factors.length > 1 ? formatNumber(value) : `10${superscript(power)}`});
  return ticks.filter(({value}) => Math.log10(value) >= low && Math.log10(value) <= high);
}

function axis(values, {log, margin = 0.06, whole}, from, to) {
  const warp = log ? Math.log10 : value => value;
  let [low, high] = extent(values.map(warp));
  const flat = high - low <= 1e-12 * Math.abs(high);
  const room = log ? Math.max(margin * (high - low), 0.1) : flat ? Math.abs(high) / 10 || 1 : margin * (high - low);
  [low, high] = [low - room, high + room];
  const ticks = log ? logarithmicTicks(low, high) : linearTicks(low, high);
  return {
    place: value => from + (to - from) * (warp(value) - low) / (high - low),
    ticks: ticks.filter(tick => !whole || Number.isInteger(tick.value)),
  };
}

function frame(across, up, xTitle, yTitle) {
  const {left, right, top, bottom} = PLOT;
  const grid = [...across.ticks.map(tick => `M${round(across.place(tick.value))} ${top}V${bottom}`),
                ...up.ticks.map(tick => `M${left} ${round(up.place(tick.value))}H${right}`)];
  return [
    svg('path', {d: grid.join(''), stroke: HAIRLINE}),
    svg('rect', {x: left, y: top, width: right - left, height: bottom - top, fill: 'none', stroke: SOFT_INK}),
    across.ticks.map(tick => label(across.place(tick.value), bottom + 18, tick.text)),
    up.ticks.map(tick => label(left - 6, up.place(tick.value) + 4, tick.text,
      {'text-anchor': 'end', 'font-size': tick.text.length > 6 ? 10 : undefined})),
    label((left + right) / 2, bottom + 38, xTitle, {'font-size': 14}),
    label(-(top + bottom) / 2, 13, yTitle, {'font-size': 14, transform: 'rotate(-90)'}),
  ];
}

const seriesColour = style => SERIES_COLOURS[style % SERIES_COLOURS.length];

const marker = (style, [x, y], tip) => svg('path', {
  d: MARKERS[style % MARKERS.length], transform: `translate(${round(x)} ${round(y)})`,
  fill: seriesColour(style), stroke: '#fff', 'stroke-width': 0.8,
}, tip && tooltip(tip));

const curve = (style, points) => svg('path', {
  d: pathThrough(points), fill: 'none', stroke: seriesColour(style), 'stroke-width': 2, 'stroke-linejoin': 'round',
});

// A right triangle of a given slope in log-log axes, just below the segment from `start` to `end`.
function slopeTriangle(place, {start, end, slope}) {
  const along = t => start[0] * (end[0] / start[0]) ** t;
  const [high, low] = [0.2, 0.8].map(t => place([along(t), end[1] * (along(t) / end[0]) ** slope]))
    .map(([x, y]) => [x, y + 11]).sort((a, b) => a[1] - b[1]);
  const side = high[0] > low[0] ? 1 : -1;
  return svg('g', {class: 'slope', fill: SOFT_INK, 'font-size': 12},
    svg('path', {d: pathThrough([high, low, [high[0], low[1]]]) + 'z', fill: 'none', stroke: SOFT_INK}),
    label(high[0] + 4 * side, (high[1] + low[1]) / 2 + 5, formatNumber(Math.abs(slope)),
      {'text-anchor': side > 0 ? 'start' : 'end'}));
}

// `x` and `y` are {title, log, margin, whole}, and each series {name, style, points: [[x, y, tip]], bare},
// where a bare one has no markers. `slopes` are for slopeTriangle.
function plot({x, y, series, slopes = []}) {
  const fits = point => [x, y].every((scale, k) => Number.isFinite(point[k]) && (!scale.log || point[k] > 0));
  series = series.map(line => ({...line, points: line.points.filter(fits)})).filter(line => line.points.length);
  const points = series.flatMap(line => line.points);
  if (!points.length) return drawing(PLOT.width, 60, label(PLOT.width / 2, 34, 'nothing to plot'));
  const across = axis(points.map(point => point[0]), x, PLOT.left, PLOT.right);
  const up = axis(points.map(point => point[1]), y, PLOT.bottom, PLOT.top);
  const place = point => [across.place(point[0]), up.place(point[1])];
  const key = legend(series.filter(line => line.name).map(({name, style}) => ({
    text: name, symbol: (u, v) => [curve(style, [[u - 11, v], [u + 11, v]]), marker(style, [u, v])],
  })), PLOT.left, PLOT.bottom + 50, PLOT.right - PLOT.left);
  return drawing(PLOT.width, PLOT.bottom + 54 + key.height, frame(across, up, x.title, y.title),
    slopes.map(slope => slopeTriangle(place, slope)),
    series.map(({style, points, bare}) =>
      [curve(style, points.map(place)), !bare && points.map(point => marker(style, place(point), point[2]))]),
    key.nodes);
}
