// Pictures of fields and of meshes.

const PICTURE_WIDTH = 460, MOST_OUTLINED_CELLS = 600;

// Where a picture goes in its drawing. `place` takes coordinates from 0 to 1.
function stage(picture, margin) {
  const room = PICTURE_WIDTH - 2 * margin, width = Math.min(room, 0.92 * room / picture.aspect);
  const height = width * picture.aspect, left = (PICTURE_WIDTH - width) / 2;
  return {left, top: margin, width, height, bottom: height + 2 * margin,
          place: ([x, y]) => [left + x * width, margin + (1 - y) * height]};
}

function paintedLayer(picture, layer, rgb, {left, top, width, height}) {
  const href = layerImage(picture, layer, rgb, [2 * width, 2 * height]);
  return svg('image', {x: left, y: top, width, height, preserveAspectRatio: 'none', href});
}

// Each cell's path, with its first sample.
function outlines(picture, box) {
  const points = samplePoints(picture).map(box.place);
  return sampleCells(picture).map(({first, rim}) =>
    ({first, d: pathThrough(rim.map(index => points[first + index])) + (picture.dimension === 2 ? 'z' : '')}));
}

// A curve in the plane or in space, piece by piece.
function paintedCurve(picture, layer, rgb, box) {
  const points = samplePoints(picture).map(box.place), values = layerValues(picture, layer);
  const pieces = sampleCells(picture).flatMap(({first, rim}) => rim.slice(1).map(index => first + index));
  return svg('g', {'stroke-width': 6, 'stroke-linecap': 'round'}, pieces.map(end => svg('path', {
    d: pathThrough([points[end - 1], points[end]]), stroke: cssColour(rgb((values[end - 1] + values[end]) / 2)),
  })));
}

function colourBar({low, high, ramp}, top) {
  const left = 70, width = PICTURE_WIDTH - 2 * left, BANDS = 80;
  if (!(high - low > 1e-12 * Math.abs(high)))
    return label(PICTURE_WIDTH / 2, top + 20, low === null ? 'not a number' : `${formatNumber(low, 6)} everywhere`);
  const bands = Array.from({length: BANDS}, (_, i) => svg('rect', {
    x: left + i * width / BANDS, y: top, width: width / BANDS + 0.6, height: 10,
    fill: cssColour(blend(ramp, (i + 0.5) / BANDS)),
  }));
  const ticks = linearTicks(low, high, 5).map(({value, text}) => {
    const x = left + width * (value - low) / (high - low);
    return [svg('path', {d: `M${round(x)} ${top + 10}v4`, stroke: INK}), label(x, top + 28, text)];
  });
  return [bands, ticks];
}

function graph(picture, layer, name) {
  const points = samplePoints(picture), values = layerValues(picture, layer);
  const pieces = sampleCells(picture).map(({first, rim}) =>
    rim.map(index => [picture.low[0] + picture.size[0] * points[first + index][0], values[first + index]]));
  const line = pieces.sort((a, b) => a[0][0] - b[0][0]).flat();
  return plot({x: {title: 'x', margin: 0}, y: {title: name}, series: [{style: 0, points: line, bare: true}]});
}

function fieldDrawing(picture, layer, name) {
  if (picture.space === 1) return graph(picture, layer, name);
  const box = stage(picture, 10), scale = colourScale(layer.range);
  const paint = picture.dimension === 1 ? paintedCurve : paintedLayer;
  const cells = picture.dimension === picture.space && !picture.raster ? outlines(picture, box) : [];
  const edges = cells.length <= MOST_OUTLINED_CELLS && svg('path', {
    d: cells.map(cell => cell.d).join(''), fill: 'none', stroke: INK, 'stroke-width': 0.5, opacity: 0.3,
  });
  return drawing(PICTURE_WIDTH, box.bottom + 40, paint(picture, layer, scale.rgb, box), edges,
    colourBar(scale, box.bottom + 4));
}

const varies = layer => layer.range[1] > layer.range[0];

// How to colour the cells by 'order' or by 'region'.
function cellColouring(picture, by) {
  const layer = picture[by], [low, high] = layer.range;
  const rgb = value => by === 'order' && varies(layer)
    ? blend(ORDER_RAMP, (Math.round(value) - low) / (high - low))
    : channels(AREA_COLOURS[Math.round(value - low) % AREA_COLOURS.length]);
  const present = varies(layer) ? new Set(layerValues(picture, layer).map(Math.round)) : [];
  const entries = [...present].filter(Number.isFinite).sort((a, b) => a - b).map(value => ({
    text: by === 'order' ? String(value) : picture.regions[value],
    symbol: (x, y) => svg('rect', {x: x - 2, y: y - 6, width: 12, height: 12, fill: cssColour(rgb(value)), stroke: SOFT_INK}),
  }));
  return {layer, rgb, entries: entries.filter(entry => entry.text !== undefined)};
}

function colouredCells(picture, {layer, rgb}, box) {
  const values = layerValues(picture, layer), light = picture.light && layerValues(picture, picture.light);
  const cells = outlines(picture, box);
  const colour = first => cssColour(rgb(values[first]).map(value => value * (light ? brightness(light[first]) : 1)));
  if (picture.dimension === 2)
    return svg('g', {stroke: '#3d4854', 'stroke-width': cells.length > 500 ? 0.3 : 0.7, 'stroke-linejoin': 'round'},
      cells.map(({first, d}) => svg('path', {d, fill: colour(first)})));
  const points = samplePoints(picture).map(box.place);
  const ends = cells.length > MOST_OUTLINED_CELLS ? [] : cells.flatMap(({first}) => [first, first + picture.divisions]);
  return [cells.map(({first, d}) => svg('path', {d, fill: 'none', stroke: colour(first), 'stroke-width': 7})),
          ends.map(end => svg('circle', {cx: round(points[end][0]), cy: round(points[end][1]), r: 1.6}))];
}

// overlay(box) may add to the picture.
function meshDrawing(picture, by, overlay) {
  const box = stage(picture, overlay ? 20 : 10), colouring = cellColouring(picture, by);
  const key = legend(colouring.entries, 20, box.bottom, PICTURE_WIDTH - 40);
  return drawing(PICTURE_WIDTH, box.bottom + key.height,
    picture.raster ? paintedLayer(picture, colouring.layer, colouring.rgb, box) : colouredCells(picture, colouring, box),
    overlay?.(box), key.nodes);
}
