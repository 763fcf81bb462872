// How errors fall, and what each accuracy costs.

const MOST_EIGENVALUES = 12, MOST_TARGETS = 8, MOST_VALUE_PLOTS = 9;

const normName = norm =>
  `${{l2: 'L²', h1: 'H¹', h2: 'H²', eigenvalue: 'largest relative eigenvalue'}[norm] ?? norm} error`;

// The h of an adapted mesh says nothing, and a pass cannot be had without those before it.
const COSTS = [
  {name: 'h', title: 'mesh size h', of: run => run.adapt ? NaN : run.h},
  {name: 'DOFs', title: 'degrees of freedom', of: run => run.dofs},
  {name: 'time', title: 'seconds', of: run => run.seconds.cumulative ?? run.seconds.total},
];

// The runs by label, and by order too where each of several orders has its levels. As {name, style, runs}.
function seriesOf(runs) {
  const series = [];
  runs.forEach((run, i) => {
    const before = runs[i - 1], restarts = before?.label === run.label && run.level < before.level;
    if (before?.label !== run.label || restarts)
      series.push({name: run.label, style: series.length, runs: []});
    series.at(-1).runs.push(run);
  });
  const shared = name => series.filter(other => other.name === name).length > 1;
  return series.map(
    line => shared(line.name) ? {...line, name: `${line.name}, order ${line.runs[0].order}`} : line);
}

// A measure is {name, of(run), estimated}: an error that runs can be compared by.
function normMeasures(runs, errorsOf = run => run.errors, suffix = '') {
  return [...new Set(runs.flatMap(run => Object.keys(errorsOf(run) ?? {})))].map(norm => {
    const estimated = runs.some(run => run.errors_estimated && norm in (errorsOf(run) ?? {}));
    return {
      name: `${estimated ? 'estimated ' : ''}${normName(norm)}${suffix}`,
      of: run => errorsOf(run)?.[norm],
      estimated
    };
  });
}

// Where a run has several fields, each has its measures. A named equation's only field is u, or else
// is taken for the first.
function fieldMeasures(runs) {
  const several = runs.filter(run => !run.eigenvalues && Object.keys(run.fields ?? {}).length > 1);
  const names = [...new Set(several.flatMap(run => Object.keys(run.fields)))];
  if (!names.length) return normMeasures(runs);
  const nameOfOnly = run => [Object.keys(run.fields ?? {u: run})[0], names[0]].find(name => names.includes(name));
  const errorsOf = name => run =>
    several.includes(run) ? run.fields[name]?.errors : name === nameOfOnly(run) ? run.errors : undefined;
  return names.flatMap(name => normMeasures(runs, errorsOf(name), ` of ${name}`));
}

function eigenvalueMeasures(runs) {
  const count = Math.min(MOST_EIGENVALUES, extent(runs.map(run => run.eigenvalue_errors?.length ?? 0))[1]);
  return range(count).map(k => ({
    name: `estimated error of λ${subscript(k + 1)}`,
    short: `λ${subscript(k + 1)}`,
    of: run => run.eigenvalue_errors?.[k],
    estimated: true,
  }));
}

// The runs that a slope may be read from. Passes are too close to each other, the early ones gain more
// than the later, and hp has no fixed slope.
function trendOf(runs) {
  if (!runs.every((run, i) => !i || run.level > runs[i - 1].level)) return [];
  if (!runs[0].adapt) return runs;
  const apart = (kept, run) => !kept.length || run.dofs <= kept[0].dofs / 2 ? [run, ...kept] : kept;
  return runs[0].adapt === 'h' ? runs.reduceRight(apart, []).slice(-2) : [];
}

// The segments that may get a slope triangle. Where h falls, the slope against DOFs is that against h over the
// dimension, so that the two plots agree. Estimated errors are too rough for fractions, and seconds for any slope.
function referenceSlopes(runs, errorOf, estimated, cost) {
  const trend = trendOf(runs).filter(run => errorOf(run) > 0).slice(-4);
  const [byH, byDofs] = COSTS.map(({of}) => trend.map(run => [of(run), errorOf(run)]));
  const order = roundSlope(byH, estimated ? [] : [2, 3]);
  if (cost !== COSTS[1]) return cost === COSTS[0] ? segmentsAlong(byH, order) : [];
  if (!segmentsOf(byH).length) return segmentsAlong(byDofs, roundSlope(byDofs, estimated ? [] : [2, 3]));
  const [first, last] = [trend[0], trend.at(-1)];
  return segmentsAlong(byDofs, -order / Math.round(Math.log(last.cells / first.cells) / Math.log(first.h / last.h)));
}

// A series may have a measure `of` its own. A `dashed` one only accompanies another.
function errorFigure(variants, measure, cost) {
  const series = variants.map(({name, style, runs, of = measure.of, dashed}) => {
    const points = runs.filter(run => of(run) > 0).map(run => [cost.of(run), of(run),
      `${name}: ${formatNumber(of(run))} with ${formatCount(run.dofs)} DOFs`]);
    return {name, style, dashed, bare: dashed, points, slopes: dashed ? [] : referenceSlopes(runs, of, measure.estimated, cost)};
  });
  const [least, most] = extent(series.flatMap(line => line.points.map(point => point[0])));
  if (!(most > (cost === COSTS[0] ? 1.3 : 1) * least)) return null;
  const slopes = series.flatMap(line => line.slopes);
  return figure(`${measure.name} against ${cost.name}`,
    plot({x: {title: cost.title, log: true}, y: {title: measure.name, log: true}, series, slopes}));
}

// Three cells of a row: the variant that reaches the target at least cost, and how the next one compares.
function cheapestCells(variants, measure, target, cost, format) {
  const reaches = run => Number.isFinite(measure.of(run)) && measure.of(run) <= target;
  const [best, next] =
    variants.map(variant => ({...variant, cost: extent(variant.runs.filter(reaches).map(cost.of))[0]}))
      .filter(variant => variant.cost < Infinity)
      .sort((a, b) => a.cost - b.cost);
  const ratio = next && formatNumber(next.cost / best.cost, 2);
  return [
    html('td', {class: 'text'},
      html('span', {class: 'swatch', style: `background: ${seriesColour(best.style)}`}), best.name),
    html('td', {}, format(best.cost)),
    html('td', {class: 'text note'}, next && `${next.name} takes ${ratio === '1' ? 'about the same' : `${ratio}× that`}`),
  ];
}

function cheapestTable(variants, measure) {
  const errors = variants.flatMap(variant => variant.runs.map(measure.of)).filter(error => error > 0);
  const [tightest, loosest] = extent(errors).map(error => Math.ceil(Math.log10(error)));
  const rows = [];
  for (let power = tightest; power <= loosest; power += Math.ceil((loosest - tightest + 1) / MOST_TARGETS))
    rows.unshift(html('tr', {class: 'ruled'}, html('td', {}, `10${superscript(power)}`),
      cheapestCells(variants, measure, 1.000001 * 10 ** power, COSTS[1], formatCount),
      cheapestCells(
        variants, measure, 1.000001 * 10 ** power, COSTS[2], seconds => `${formatNumber(seconds, 2)} s`)));
  const heading = text => html('th', {class: 'text', colspan: 3}, text);
  return [
    html('h3', {}, 'The cheapest run that reaches an accuracy'),
    html('div', {class: 'scrolls'},
      html('table', {id: 'cheapest'},
        html(
          'tr', {}, html('th', {}, `${measure.name} below`), heading('fewest DOFs'), heading('least time')),
        rows))
  ];
}

const errorPage = (variants, measure, ranked = variants.length > 1) => ({
  name: measure.short ?? measure.name,
  build: () => [gallery(COSTS.map(cost => errorFigure(variants, measure, cost))),
    measure.estimated && note('Without an exact solution, errors are estimated against the finest run.'),
    ranked && cheapestTable(variants, measure)],
});

// Those of one series share a plot.
function eigenvaluePages(variants, measures) {
  if (variants.length > 1 || !measures.length) return measures.map(measure => errorPage(variants, measure));
  const series = measures.map(({short, of}, style) => ({name: short, style, runs: variants[0].runs, of}));
  return [errorPage(
    series, {name: 'estimated error of λ', short: 'each eigenvalue', estimated: true}, false)];
}

// A probe lists the unknowns first.
function watchedValues(run) {
  const atProbe = ([probe, values]) => Object.entries(values)
                                         .filter(([name], i) => run.fields ? Object.hasOwn(run.fields, name) : !i)
                                         .flatMap(([name, value]) => entriesOf(name, value))
                                         .map(([name, value]) => [`${name} at ${probe}`, value]);
  return new Map([...namedEntries('', run.integrals), ...Object.entries(run.probes).flatMap(atProbe)]);
}

// What an engineer watches settle: the integrals, the unknowns at the probes, and the energy.
function valuePage(variants, runs) {
  const watched = new Map(runs.map(run => [run, watchedValues(run)]));
  const values =
    [...new Set([...watched.values()].flatMap(values => [...values.keys()]))]
      .map(name => ({name, of: run => watched.get(run).get(name)}))
      .slice(0, MOST_VALUE_PLOTS - 1)
      .concat({name: 'energy', of: run => run.energy})
      .filter(({of}) => runs.filter(run => Number.isFinite(of(run))).length > 1);
  const draw = ({name, of}) => figure(`${name} against DOFs`, plot({
    x: {title: COSTS[1].title, log: true},
    y: {title: name},
    series: variants.map(
      line => ({...line, points: line.runs.map(run => [run.dofs, of(run), `${line.name}: ${of(run)}`])})),
  }));
  const topics = ['integrals', 'probes'].filter(key => runs.some(run => Object.keys(run[key] ?? {}).length));
  return values.length ?
    [{name: new Intl.ListFormat('en-GB').format([...topics, 'energy']), build: () => gallery(values.map(draw))}] :
    [];
}

function convergence(runs) {
  const variants = seriesOf(runs), plottable = measure => runs.filter(run => measure.of(run) > 0).length > 1;
  const pages = [
    ...estimatePage(variants, runs),
    ...eigenvaluePages(variants, eigenvalueMeasures(runs).filter(plottable)),
    ...fieldMeasures(runs).filter(plottable).map(measure => errorPage(variants, measure)),
    ...valuePage(variants, runs)
  ];
  return pages.length > 0 && tabs(pages);
}

function spectrum(runs) {
  const series = seriesOf(runs).map(({name, style, runs}) => ({
    name,
    style,
    points:
      (runs.at(-1).eigenvalues ?? []).map((value, k) => [k + 1, value, `λ${subscript(k + 1)} = ${value}`]),
  }));
  return series.some(line => line.points.length > 1) &&
    gallery(figure('eigenvalues of the last run',
      plot({x: {title: 'number', whole: true}, y: {title: 'eigenvalue'}, series})));
}
