// Reference slopes in log-log plots: finding them, and finding room for their triangles.

// The segments of a series whose error falls, the last first, as {start, end, slope}.
const segmentsOf = points => points.slice(1)
  .map((end, i) => ({start: points[i], end, run: Math.log(end[0] / points[i][0]), rise: Math.log(end[1] / points[i][1])}))
  .map(segment => ({...segment, slope: segment.rise / segment.run}))
  .filter(({run, rise}) => Math.abs(run) > 0.3 && rise < 0)
  .reverse();

const isNear = (slope, round, share) => Math.abs(slope - round) < Math.min(0.45, share * Math.abs(round));

// The round slope that a series ends with, unless round-off flattens that end; or 0. A slope on its way to a whole
// number passes fractions, so a simple one with those `denominators` is taken only if the series stays close to it.
function roundSlope(points, denominators) {
  const slopes = segmentsOf(points).map(({slope}) => slope), steepest = extent(slopes.map(Math.abs))[1];
  const [last, before = last] = slopes.slice(slopes.findIndex(slope => Math.abs(slope) > 0.5 * steepest));
  if (isNear(last, Math.round(last), 0.07)) return Math.round(last);
  for (const denominator of denominators) {
    const numerator = Math.round(last * denominator), fraction = numerator / denominator;
    if (Math.abs(numerator) < 5 && isNear(last, fraction, 0.14 / denominator) && isNear(before, fraction, 0.1))
      return fraction;
  }
  return 0;
}

// Those beside which a triangle of that slope may stand.
const segmentsAlong = (points, slope) => segmentsOf(points)
  .filter(segment => Math.abs(segment.slope - slope) < 0.15 * Math.abs(slope))
  .map(segment => ({...segment, slope}));

function fractionText(value) {
  const denominator = [1, 2, 3, 4, 6, 9].find(count => Math.abs(value * count - Math.round(value * count)) < 1e-9);
  return denominator > 1 ? `${Math.round(value * denominator)}/${denominator}` : formatNumber(value);
}

// Points along a polyline, a few pixels apart.
const trace = points => points.slice(1).flatMap((end, i) => {
  const start = points[i], count = Math.ceil(Math.hypot(end[0] - start[0], end[1] - start[1]) / 3) || 1;
  return range(count + 1).map(k => [0, 1].map(axis => start[axis] + k / count * (end[axis] - start[axis])));
});

// A right triangle along the middle of a segment, of at most `size` pixels: below it for side 1, and above
// for -1.
function triangleBeside(place, {start, end, slope}, side, size) {
  const [from, to] = [start, end].map(place),
               part = Math.min(0.6, size / Math.hypot(to[0] - from[0], to[1] - from[1]));
  const along = t => start[0] * (end[0] / start[0]) ** t;
  const [a, b] =
    [0.5 - part / 2, 0.5 + part / 2].map(t => place([along(t), end[1] * (along(t) / end[0]) ** slope]));
  const gap = 8 * Math.hypot(b[0] - a[0], b[1] - a[1]) / Math.abs(b[0] - a[0]);
  const [near, far] = [a, b].map(([x, y]) => [x, y + side * gap]).sort((p, q) => side * (p[1] - q[1]));
  const text = fractionText(Math.abs(slope)), reach = labelWidth(text, 13) / 2;
  const centre = [near[0] + Math.sign(near[0] - far[0]) * (4 + reach), (near[1] + far[1]) / 2];
  const corners = [near, far, [near[0], far[1]], near];
  const writing =
    [-4, 4].flatMap(dy => trace([[centre[0] - reach, centre[1] + dy], [centre[0] + reach, centre[1] + dy]]));
  return {corners, text, centre, footprint: [...trace(corners), ...writing]};
}

// One triangle for each slope, where it touches nothing else. Failing all, the first stands anyway.
function slopeTriangles(slopes, place, curves, {left, right, top, bottom}) {
  if (!slopes.length) return [];
  const taken = curves.flatMap(trace), chosen = new Map();
  const free = ([x, y]) => x > left + 2 && x < right - 2 && y > top + 2 && y < bottom - 2 &&
    taken.every(([u, v]) => Math.abs(u - x) + Math.abs(v - y) > 4);
  for (const size of [70, 30])
    for (const side of [1, -1])
      for (const triangle of slopes.map(slope => triangleBeside(place, slope, side, size)))
        if (!chosen.has(triangle.text) && triangle.footprint.every(free)) {
          chosen.set(triangle.text, triangle);
          taken.push(...triangle.footprint);
        }
  return (chosen.size ? [...chosen.values()] : [triangleBeside(place, slopes[0], 1, 70)])
    .map(({corners, text, centre}) => svg('g', {class: 'slope', fill: SOFT_INK, 'font-size': 13},
           svg('path', {d: pathThrough(corners) + 'z', fill: 'none', stroke: SOFT_INK}),
           label(centre[0], centre[1] + 4.5, text)));
}
