// Pictures of fields: colour maps, with contours, arrows or a displaced shape.

const ARROWS_ACROSS = 18, DISPLACEMENT = 0.1; // of the picture's size

// A layer is {values, range, extremes}; its range may leave out peaks.
const decodeLayer = (picture, part) => ({...part, values: layerValues(picture, part)});

// `extremes` are known where they may lie beyond what is drawn.
function lengthLayer(parts, extremes) {
  const [x, y, z] = parts.map(part => part.values);
  const values = x.map((value, i) => Math.hypot(value, y[i], z?.[i] ?? 0)), drawn = extent(values);
  const cut = parts.some(part => part.range.some((end, k) => end !== part.extremes[k]));
  const range = extremes && !cut ? [...extremes] : drawn;
  if (range[0] < 0.005 * range[1]) range[0] = 0; // the components' rounding
  return {values, range, extremes: extremes ?? (cut ? null : range)};
}

// Its ends are pointed where values lie beyond. Very small or large numbers share a power of ten.
function colourBar({low, high, ramp, constant}, {range: [least, most], extremes}, top) {
  const left = 60, width = PICTURE_WIDTH - 2 * left, BANDS = 85;
  if (constant)
    return label(PICTURE_WIDTH / 2, top + 20,
      Number.isFinite(least) ? `${formatNumber(least, 6)} everywhere` : 'not a number');
  const bands = range(BANDS).map(i => svg('rect', {
    x: left + i * width / BANDS,
    y: top,
    width: width / BANDS + 0.6,
    height: 12,
    fill: cssColour(blend(ramp, (i + 0.5) / BANDS)),
  }));
  const reach = Math.max(-low, high), power = reach < 0.01 || reach >= 1e4 ? Math.floor(Math.log10(reach)) : 0;
  const ticks = linearTicks(low, high, width, 10 ** power).map(({value, text}) => {
    const x = left + width * (value - low) / (high - low);
    return [svg('path', {d: `M${round(x)} ${top + 12}v4`, stroke: INK}), label(x, top + 31, text)];
  });
  const shown = value =>
    formatNumber(Math.abs(value) < 1e-10 * (high - low) ? 0 : value); // or mere round-off
  const point = (x, dx, fill) => svg('path', {d: `M${x} ${top}l${dx} 6l${- dx} 6z`, fill});
  return [
    bands, ticks,
    power !== 0 && label(PICTURE_WIDTH - 1, top + 12, `×10${superscript(power)}`, {'text-anchor': 'end', 'font-size': 12}),
    extremes?.[0] < Math.min(low, least) && point(left, -12, ramp[0]),
    (!extremes || extremes[1] > Math.max(high, most)) && point(left + width, 12, ramp.at(-1)),
    extremes &&
      label(PICTURE_WIDTH / 2, top + 51, `from ${extremes.map(shown).join(' to ')}`,
        {class: 'extremes', fill: SOFT_INK, 'font-size': 12})
  ];
}

function graph(picture, {values, range, fixed}, name) {
  const points = samplePoints(picture);
  const pieces = sampleCells(picture).map(
    ({first, rim}) =>
      rim.map(index => [picture.low[0] + picture.size[0] * points[first + index][0], values[first + index]]));
  const line = pieces.sort((a, b) => a[0][0] - b[0][0]).flat();
  return plot({
    x: {title: 'x', margin: 0},
    y: {title: name, covers: fixed ? range.filter(Number.isFinite) : []},
    series: [{style: 0, points: line, bare: true}]
  });
}

// A curve in the plane or in space, piece by piece.
function paintedCurve(picture, values, rgb, box) {
  const points = samplePoints(picture).map(box.place);
  const pieces = sampleCells(picture).flatMap(({first, rim}) => rim.slice(1).map(index => first + index));
  return svg('g', {'stroke-width': 6, 'stroke-linecap': 'round'}, pieces.map(end => svg('path', {
    d: pathThrough([points[end - 1], points[end]]),
    stroke: cssColour(rgb((values[end - 1] + values[end]) / 2)),
  })));
}

function cellEdges(picture, box) {
  const cells = picture.dimension === picture.space && !picture.raster ? outlines(picture, box) : [];
  return cells.length <= MOST_OUTLINED_CELLS &&
    svg('path',
      {d: cells.map(cell => cell.d).join(''), fill: 'none', stroke: INK, 'stroke-width': 0.5, opacity: 0.3});
}

const withColourBar = (box, scale, layer, ...content) =>
  drawing(PICTURE_WIDTH, box.bottom + 60, content, colourBar(scale, layer, box.bottom + 2));

// overlay(box) takes the place of the cells' edges, and so do contours.
function fieldDrawing(picture, layer, name, {contours, overlay = box => cellEdges(picture, box)} = {}) {
  if (picture.space === 1) return graph(picture, layer, name);
  const box = stage(picture, 10), scale = colourScale(layer.range);
  if (picture.dimension === 1)
    return withColourBar(box, scale, layer, paintedCurve(picture, layer.values, scale.rgb, box));
  const step = contours && scale.high > scale.low && roundStep(scale.high - scale.low, 20);
  return withColourBar(
    box, scale, layer, paintedLayer(picture, layer.values, scale.rgb, box, step), !step && overlay(box));
}

function arrowGrid({width, height}) {
  const spacing = Math.max(width, height) / ARROWS_ACROSS;
  const [across, up] = [width, height].map(length => Math.max(1, Math.round(length / spacing)));
  return {spacing, across, up};
}

// vectorAt([x, y]) gives the parts of the vector to the right and upwards, and its length.
function drawArrows(box, [shortest, longest], vectorAt) {
  const {spacing, across, up} = arrowGrid(box);
  const arrows = range(across * up).map(i => {
    const at = [(i % across + 0.5) / across, (Math.floor(i / across) + 0.5) / up], [x, y] = box.place(at);
    const [right, upwards, length] = vectorAt(at);
    const size = 0.45 * spacing * Math.sqrt(length / longest),
          [u, v] = [size * right / length, -size * upwards / length];
    const barb = side => [x + 0.35 * u + side * 0.35 * v, y + 0.35 * v - side * 0.35 * u],
          tip = [x + u, y + v];
    return size > 1.5 && {
      onDark: length < (shortest + longest) / 2,
      d: pathThrough([[x - u, y - v], tip]) + pathThrough([barb(1), tip, barb(-1)])
    };
  });
  const draw = onDark => svg('path', {
    d: arrows.filter(arrow => arrow && arrow.onDark === onDark).map(arrow => arrow.d).join(''),
    stroke: onDark ? '#fff' : INK,
  });
  return svg('g', {class: 'arrows', fill: 'none', 'stroke-width': 1.2, 'stroke-linecap': 'round'}, draw(true),
    draw(false));
}

const arrowsOverlay = (picture, parts, lengths) => box => {
  const {across, up} = arrowGrid(box), FINE = 9,
                 [width, height] = picture.raster ?? [FINE * across, FINE * up];
  const [xs, ys] = parts.map(part => layerPixels(picture, part.values, width, height));
  return drawArrows(box, lengths, ([x, y]) => {
    const pixel = Math.floor(y * height) * width + Math.floor(x * width);
    return [xs[pixel], ys[pixel], Math.hypot(xs[pixel], ys[pixel])];
  });
};

// The body moved by a multiple of the vector, over where it was. The picture has room for all `states` of the
// vector, which remember how far they reach.
function displacedDrawing(picture, parts, length, factor, states) {
  const points = samplePoints(picture);
  const move = vector => points.map(
    (point, i) => point.map((at, k) => picture.low[k] + picture.size[k] * at + factor * vector[k].values[i]));
  const reach = places => [0, 1].map(k => extent(places.map(point => point[k])));
  states.reaches ??= states.map(vector => reach(move(vector)));
  const moved = move(parts), ends = [0, 1].map(k => extent(states.reaches.flatMap(box => box[k])));
  const whole = commonFrame(
    [picture, {...picture, low: ends.map(end => end[0]), size: ends.map(([low, high]) => high - low)}]);
  const shape = {
    ...picture,
    moved: moved.map(point => point.map((at, k) => (at - whole.low[k]) / whole.size[k]))
  };
  const box = stage(whole, 10), scale = colourScale(length.range);
  return withColourBar(box, scale, length, silhouette(picture, parts[0], within(box, whole, picture)),
    paintedLayer(shape, length.values, scale.rgb, box), cellEdges(shape, box));
}

// The three kinds of figure. A `main` field is the solution, not one derived from it.
const planePainter = picture => ({
  scalar: (title, layer, main) =>
    figure(title, fieldDrawing(picture, layer, title, {contours: main && !layer.stepped})),
  arrows: (title, parts, length) => figure(
    title, fieldDrawing(picture, length, title, {overlay: arrowsOverlay(picture, parts, length.range)})),
  displaced: (title, ...motion) => figure(title, displacedDrawing(picture, ...motion)),
});

const painterOf = (picture, viewer) =>
  isSolid(picture) ? solidPainter(picture, viewer) : planePainter(picture);

// `several` unknowns need their names where a single one does not.
function fieldTitle({role, subject, mode}, run) {
  const words = subject === 'von_mises' ? 'von Mises stress' : subject;
  const several = Object.keys(run.fields ?? {}).length > 1;
  if (mode)
    return `${several || role === 'derived' ? `${words} of ` : ''}mode ${mode}, λ = ${
      formatNumber(run.eigenvalues[mode - 1], 7)}`;
  if (role === 'error' && !several) return role;
  return role === 'unknown' || role === 'derived' ? words : `${role} of ${words}`;
}

// A nonlinear problem may mean its large displacements, so they are not shrunk.
function displacementFactor({solution: picture, run}, painter, parts, longest) {
  const visible = DISPLACEMENT * Math.max(...picture.size) / longest;
  if (run.newton && visible < 1) return 1;
  return roundStep(Math.min(visible, painter.greatestFactor?.(parts) ?? Infinity), 1.5);
}

const layerReach = ({extremes}) => Math.max(...extremes.map(end => Math.abs(end ?? NaN)));

// A component that is mere round-off beside the others is 0.
function withoutNoise(parts) {
  const noise = 1e-12 * Math.max(...parts.map(layerReach));
  return parts.map(part => layerReach(part) < noise ? {...part, range: [0, 0], extremes: [0, 0]} : part);
}

// `shared` has the scales of a field that is drawn at several times, and a `suffix` for its captions.
function fieldFigures({solution: picture, run}, painter, field, name = fieldTitle(field, run), shared = {}) {
  // Its contours would be the cells' edges, or hide them.
  const stepped = run.fields?.[field.subject]?.order === 0 || field.role === 'spurious';
  const own = withoutNoise(field.parts).map(part => ({...decodeLayer(picture, part), stepped})),
        main = field.role !== 'derived' && field.role !== 'error', suffix = shared.suffix ?? '';
  const scaled = (layer, range) => range ? {...layer, range, fixed: true} : layer;
  const parts = own.map((part, k) => scaled(part, shared.parts?.[k]));
  if (parts.length === 1)
    return painter.scalar((field.length ? `magnitude of ${name}` : name) + suffix, parts[0], main);
  const components = () => parts.map(part => painter.scalar(`${name} ${part.name}${suffix}`, part, main));
  const length = field.vector && scaled(lengthLayer(own, field.lengths), shared.length);
  if (!(length && length.range[1] > 0)) return components();
  const displaced = () => {
    const factor = shared.factor ?? displacementFactor({solution: picture, run}, painter, parts, length.range[1]);
    return painter.displaced(
      `${name}, displaced ×${formatNumber(factor)}${suffix}`, parts, length, factor, shared.states ?? [parts]);
  };
  const whole = picture.displaced && field.subject === picture.fields[0].subject ?
    displaced() :
    painter.arrows(name + suffix, parts, length, main);
  return [whole, field.role === 'unknown' && !field.mode && components()];
}
