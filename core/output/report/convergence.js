// How errors fall, and what each accuracy costs.

const NORM_NAMES = {l2: 'L²', h1: 'H¹', h2: 'H²'};
const MOST_EIGENVALUE_TABS = 12, MOST_TARGETS = 8;

// `step` is what reference slopes are multiples of.
const COSTS = [
  {name: 'h', title: 'mesh size h', of: run => run.h, step: 1 / 3},
  {name: 'DOFs', title: 'degrees of freedom', of: run => run.dofs, step: 1 / 6},
  {name: 'time', title: 'seconds', of: run => run.seconds.total, step: 1 / 2},
];

// The runs by label, as {name, style, runs}.
function variantsOf(runs) {
  return [...new Set(runs.map(run => run.label))]
    .map((name, style) => ({name, style, runs: runs.filter(run => run.label === name)}));
}

// A measure is {name, of(run), note}: an error that runs can be compared by.
function normMeasures(runs) {
  const estimated = runs.some(run => run.errors_estimated);
  return [...new Set(runs.flatMap(run => Object.keys(run.errors ?? {})))].map(norm => ({
    name: `${estimated ? 'estimated ' : ''}${NORM_NAMES[norm] ?? norm} error`,
    of: run => run.errors?.[norm],
    note: estimated && 'Without an exact solution, errors are estimated against the finest run.',
  }));
}

// Variants may pose different problems, so each is held against its own last run.
function eigenvalueMeasures(variants) {
  const limits = new Map(variants.map(({name, runs}) => [name, runs.at(-1).eigenvalues ?? []]));
  const count = Math.min(MOST_EIGENVALUE_TABS, extent([...limits.values()].map(list => list.length))[1]);
  return Array.from({length: count}, (_, k) => ({
    name: `estimated error of λ${subscript(k + 1)}`,
    short: `λ${subscript(k + 1)}`,
    of: run => Math.abs(run.eigenvalues?.[k] - limits.get(run.label)[k]),
    note: 'The error of an eigenvalue is estimated as its distance from the last run of the same variant.',
  }));
}

// The round slope that a series settles on, at its last segment that has it: round-off may flatten the end.
function referenceSlope(points, step) {
  const segments = points.slice(1).map((end, i) =>
    ({start: points[i], end, slope: Math.log(end[1] / points[i][1]) / Math.log(end[0] / points[i][0])}));
  for (const unit of [1, 1 / 2, step])
    for (const segment of segments.slice(-3).reverse()) {
      const slope = unit * Math.round(segment.slope / unit);
      const steepest = extent(segments.slice(-3).map(other => Math.abs(other.slope)))[1];
      if (Math.abs(slope) > 0.7 * steepest && Math.abs(segment.slope - slope) < Math.min(0.25, 0.07 * Math.abs(slope)))
        return {...segment, slope};
    }
  return null;
}

// One triangle for each slope, under the lowest series that has it.
function distinctSlopes(slopes) {
  const height = ({end, slope}) => Math.log(end[1]) - slope * Math.log(end[0]);
  const lowestLast = slopes.filter(Boolean).sort((a, b) => height(b) - height(a));
  return [...new Map(lowestLast.map(reference => [reference.slope.toFixed(3), reference])).values()];
}

function errorFigure(variants, measure, cost) {
  const series = variants.map(({name, style, runs}) => ({
    name, style,
    refines: runs.every((run, i) => !i || run.level > runs[i - 1].level),
    points: runs.filter(run => measure.of(run) > 0).map(run => [cost.of(run), measure.of(run),
      `${name}: ${formatNumber(measure.of(run))} with ${formatCount(run.dofs)} DOFs`]),
  }));
  const [least, most] = extent(series.flatMap(line => line.points.map(point => point[0])));
  if (!(most > least)) return null;
  const slopes = distinctSlopes(series.filter(line => line.refines).map(line => referenceSlope(line.points, cost.step)));
  return figure(`${measure.name} against ${cost.name}`,
    plot({x: {title: cost.title, log: true}, y: {title: measure.name, log: true}, series, slopes}));
}

// Two cells of a row: the variant that reaches the target at least cost, and how the next one compares.
function cheapestCells(variants, measure, target, cost, format) {
  const [best, next] = variants
    .map(variant => ({...variant, cost: extent(variant.runs.filter(run => measure.of(run) > 0 && measure.of(run) <= target).map(cost.of))[0]}))
    .filter(variant => variant.cost < Infinity).sort((a, b) => a.cost - b.cost);
  return [
    html('td', {class: 'text'}, html('span', {class: 'swatch', style: `background: ${seriesColour(best.style)}`}), best.name),
    html('td', {}, format(best.cost)),
    html('td', {class: 'text note'}, next && `${next.name} takes ${formatNumber(next.cost / best.cost, 2)}× that`),
  ];
}

function cheapestTable(variants, measure) {
  const errors = variants.flatMap(variant => variant.runs.map(measure.of)).filter(error => error > 0);
  const [tightest, loosest] = extent(errors).map(error => Math.ceil(Math.log10(error)));
  const rows = [];
  for (let power = tightest; power <= loosest; power += Math.ceil((loosest - tightest + 1) / MOST_TARGETS))
    rows.unshift(html('tr', {class: 'ruled'}, html('td', {}, `10${superscript(power)}`),
      cheapestCells(variants, measure, 1.000001 * 10 ** power, COSTS[1], formatCount),
      cheapestCells(variants, measure, 1.000001 * 10 ** power, COSTS[2], seconds => `${formatNumber(seconds, 2)} s`)));
  const heading = text => html('th', {class: 'text', colspan: 3}, text);
  return [html('h3', {}, 'The cheapest run that reaches an accuracy'),
    html('div', {class: 'scrolls'}, html('table', {id: 'cheapest'},
      html('tr', {}, html('th', {}, `${measure.name} below`), heading('fewest DOFs'), heading('least time')), rows))];
}

function convergence(runs) {
  const variants = variantsOf(runs);
  const measures = [...normMeasures(runs), ...eigenvalueMeasures(variants)]
    .filter(measure => runs.filter(run => measure.of(run) > 0).length > 1);
  return measures.length > 0 && tabs(measures.map(measure => ({
    name: measure.short ?? measure.name,
    build: () => [gallery(COSTS.map(cost => errorFigure(variants, measure, cost))),
                  measure.note && html('p', {class: 'note'}, measure.note),
                  variants.length > 1 && cheapestTable(variants, measure)],
  })));
}

function spectrum(runs) {
  const series = variantsOf(runs.filter(run => run.eigenvalues)).map(({name, style, runs}) => ({
    name, style, points: runs.at(-1).eigenvalues.map((value, k) => [k + 1, value, `λ${subscript(k + 1)} = ${value}`]),
  }));
  return series.length > 0 && gallery(figure('Eigenvalues of the last run',
    plot({x: {title: 'number', whole: true}, y: {title: 'eigenvalue'}, series})));
}
