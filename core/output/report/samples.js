// Reading the samples that canvas.c writes, and turning them into pixels.

function decodeBytes(text) {
  const letters = atob(text);
  return new Uint8Array(letters.length).map((_, i) => letters.charCodeAt(i));
}

function decodeWords(text) {
  const bytes = decodeBytes(text);
  return new Uint16Array(bytes.length / 2).map((_, i) => bytes[2 * i] | bytes[2 * i + 1] << 8);
}

// A value for each sample; NaN where there is none.
function layerValues(picture, {codes, range: [low, high]}) {
  const [numbers, steps] = picture.raster ? [decodeBytes(codes), 254] : [decodeWords(codes), 65534];
  return new Float64Array(numbers).map(code => code ? low + (high - low) * (code - 1) / steps : NaN);
}

// Each sample's [x, y], from 0 to 1. A displaced picture has them as `moved`.
function samplePoints(picture) {
  if (picture.moved) return picture.moved;
  if (picture.raster) {
    const [width, height] = picture.raster;
    return range(width * height)
      .map(i => [(i % width + 0.5) / width, (Math.floor(i / width) + 0.5) / height]);
  }
  const codes = decodeWords(picture.points);
  return range(codes.length / 2).map(i => [codes[2 * i] / 65535, codes[2 * i + 1] / 65535]);
}

// The lattice of lattice.h in a cell with that many corners: its size, its rim, and triangles that fill it.
function lattice(corners, n) {
  const at = (i, j) => j * (n + 1) - (corners === 3 ? j * (j - 1) / 2 : 0) + i;
  const steps = range(n), bottom = steps.map(k => at(k, 0));
  if (corners === 2) return {size: n + 1, rim: [...bottom, n], triangles: []};
  const far = corners === 3 ? steps.map(k => at(n - k, k)) :
                              [...steps.map(k => at(n, k)), ...steps.map(k => at(n - k, n))];
  const triangles =
    steps
      .flatMap(j => steps.flatMap(
                 i => [(corners === 4 || i + j < n) && [at(i, j), at(i + 1, j), at(i, j + 1)],
                   (corners === 4 || i + j < n - 1) && [at(i + 1, j + 1), at(i, j + 1), at(i + 1, j)],
  ])).filter(Boolean);
  return {size: at(0, n + 1), rim: [...bottom, ...far, ...steps.map(k => at(0, n - k))], triangles};
}

// The cells, the farthest first, each with its lattice and its `first` sample.
function sampleCells(picture) {
  const divisions = decodeBytes(picture.divisions), lattices = {};
  let end = 0;
  return Array.from(decodeBytes(picture.corners), (corners, cell) => {
    const key = `${corners} ${divisions[cell]}`, first = end;
    const own = lattices[key] = lattices[key] ?? lattice(corners, divisions[cell]);
    end += own.size;
    return {first, ...own};
  });
}

// Fills the pixels in a triangle of samples, whose corners are in pixels.
function scanTriangle(pixels, width, a, b, c, first, second, third) {
  const bx = b[0] - a[0], by = b[1] - a[1], cx = c[0] - a[0], cy = c[1] - a[1];
  const scale = 1 / (bx * cy - by * cx), OVERLAP = 0.01;
  const left = Math.ceil(Math.min(a[0], b[0], c[0]) - OVERLAP), right = Math.max(a[0], b[0], c[0]) + OVERLAP,
        top = Math.max(a[1], b[1], c[1]) + OVERLAP;
  for (let y = Math.ceil(Math.min(a[1], b[1], c[1]) - OVERLAP); y <= top; y++)
    for (let x = left; x <= right; x++) {
      const s = scale * ((x - a[0]) * cy - (y - a[1]) * cx), t = scale * (bx * (y - a[1]) - by * (x - a[0]));
      if (s > -OVERLAP && t > -OVERLAP && s + t < 1 + OVERLAP)
        pixels[y * width + x] = first + s * (second - first) + t * (third - first);
    }
}

// Calls visit(a, b, c) for triangles of samples that cover the picture, the farthest first.
function forTriangles(picture, visit) {
  if (!picture.raster) {
    for (const {first, triangles} of sampleCells(picture))
      for (const at of triangles) visit(first + at[0], first + at[1], first + at[2]);
    return;
  }
  const [width, height] = picture.raster;
  for (let at = 0; at < width * (height - 1); at++)
    if ((at + 1) % width) {
      visit(at, at + 1, at + width);
      visit(at + width + 1, at + width, at + 1);
    }
}

const isImage = picture => picture.raster && !picture.moved;

// A layer's values at the pixels of an image, row by row from the bottom.
function layerPixels(picture, values, width, height) {
  if (isImage(picture)) return values;
  const pixels = new Float64Array(width * height).fill(NaN);
  const points = samplePoints(picture).map(([x, y]) => [x * width - 0.5, y * height - 0.5]);
  forTriangles(picture,
    (a, b, c) =>
      scanTriangle(pixels, width, points[a], points[b], points[c], values[a], values[b], values[c]));
  return pixels;
}

const brightness = facing => 0.62 + 0.38 * facing;

// How much of a pixel a contour covers. Contours lie halfway between the multiples of `step`: a field often rests at a
// round value such as 0, where one would only trace its errors.
function contourCover(values, pixel, width, step) {
  const REACH = 2, column = pixel % width, row = REACH * width;
  if (column < REACH || column >= width - REACH || pixel < row || pixel + row >= values.length) return 0;
  const across = values[pixel + REACH] - values[pixel - REACH],
        up = values[pixel + row] - values[pixel - row];
  const steepness = Math.sqrt(across * across + up * up) / (2 * REACH), level = values[pixel] / step + 0.5;
  if (!(steepness > 2e-3 * step && steepness < step / 3)) return 0;
  return Math.max(0, 1 - Math.abs(level - Math.round(level)) * step / steepness / 1.1);
}

// A raster's values are too coarsely rounded for that, so there a contour takes the pixels that it passes.
function contourPasses(values, pixel, width, step) {
  const band = Math.round(values[pixel] / step),
        leaves = next => Math.abs(Math.round(values[next] / step) - band) === 1;
  return ((pixel + 1) % width > 0 && leaves(pixel + 1)) || leaves(pixel + width) ? 0.7 : 0;
}

// The address of a PNG that shows a layer in the colours rgb(value).
function layerImage(picture, samples, rgb, size, contourStep) {
  const [width, height] =
    isImage(picture) ? picture.raster : size.map(length => Math.max(1, Math.round(length)));
  const values = layerPixels(picture, samples, width, height),
        bytes = new Uint8ClampedArray(4 * width * height);
  const light = picture.light && layerPixels(picture, layerValues(picture, picture.light), width, height);
  const contour = picture.raster ? contourPasses : contourCover;
  for (let row = height - 1, at = 0; row >= 0; row--)
    for (let pixel = row * width; pixel < (row + 1) * width; pixel++, at += 4) {
      if (Number.isNaN(values[pixel])) continue;
      const ink = contourStep ? contour(values, pixel, width, contourStep) : 0;
      const colour = rgb(values[pixel]), shade = (light ? brightness(light[pixel]) : 1) * (1 - 0.4 * ink);
      for (let k = 0; k < 3; k++) bytes[at + k] = shade * colour[k];
      bytes[at + 3] = 255;
    }
  const canvas = html('canvas', {width, height});
  canvas.getContext('2d', {willReadFrequently: true}).putImageData(new ImageData(bytes, width), 0, 0);
  return canvas.toDataURL('image/png');
}
