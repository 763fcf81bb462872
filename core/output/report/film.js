// A slider through the saved states that film.c has drawn. All states share their scales.

const FRAME_MILLISECONDS = 150;

const widest = ranges => extent(ranges.flatMap(ends => ends ?? []));

// What stays the same over time for one field: the colour scale of each part and of the length, the factor of
// its displacement, and the room that the displaced body needs.
function fieldScales(pictures, run, index, painter) {
  const fields = pictures.map(picture => picture.fields[index]), [first] = pictures;
  const partsOf = fields.map(field => withoutNoise(field.parts));
  const scales = {parts: fields[0].parts.map((_, k) => widest(partsOf.map(parts => parts[k].range)))};
  if (!fields[0].vector || fields[0].parts.length === 1) return scales;
  const states = fields.map(field => field.parts.map(part => decodeLayer(first, part)));
  const lengths = states.map((parts, i) => lengthLayer(parts, fields[i].lengths).range);
  scales.length = widest(lengths);
  const farthest = lengths.findIndex(ends => ends[1] === scales.length[1]);
  if (!first.displaced || !(scales.length[1] > 0)) return scales;
  scales.factor = displacementFactor({solution: first, run}, painter, states[farthest], scales.length[1]);
  scales.states = states;
  return scales;
}

function filmControls(times, show) {
  const slider = html('input', {type: 'range', min: 0, max: times.length - 1, 'aria-label': 'saved state'});
  const play = html('button', {}, 'play'), clock = html('output');
  const [start, end] = extent(times);
  const digits = Math.min(16, 5 + Math.max(0, Math.ceil(Math.log10(Math.abs(end) / (end - start)))) || 5);
  let timer;
  const go = index => {
    slider.value = index;
    clock.textContent = `t = ${formatNumber(times[index], digits)}`;
    slider.setAttribute('aria-valuetext', clock.textContent);
    show(index, clock.textContent);
  };
  const stop = () => {
    timer = clearTimeout(timer);
    play.textContent = 'play';
  };
  const advance = () => {
    go((Number(slider.value) + 1) % times.length);
    if (slider.value === slider.max || !slider.isConnected) return stop();
    play.textContent = 'pause';
    timer = setTimeout(advance, FRAME_MILLISECONDS);
  };
  play.onclick = () => timer ? stop() : advance();
  slider.oninput = () => {
    stop();
    go(Number(slider.value));
  };
  go(times.length - 1);
  return html('div', {class: 'clock'}, play, slider, clock);
}

function film({frames, run}) {
  const pictures = frames.map(frame => ({...frames[0], ...frame}));
  const viewer = new Viewer(), painter = painterOf(pictures[0], viewer), screen = html('div');
  const scales = pictures[0].fields.map((_, i) => fieldScales(pictures, run, i, painter));
  const figuresAt = (index, time) => pictures[index].fields.map(
    (field, i) => fieldFigures({solution: pictures[index], run}, painter, field, fieldTitle(field, run),
      {...scales[i], suffix: `, ${time}`}));
  const solids = html('div');
  const show = (index, time) => {
    const isFirst = !screen.firstChild;
    viewer.panes = [];
    if (isFirst && isSolid(pictures[0])) viewer.cut = cutOverTime(pictures);
    screen.replaceChildren(gallery(figuresAt(index, time)));
    if (!viewer.panes.length) return;
    if (isFirst) {
      viewer.drawAll();
      populate(solids, {}, [viewerControls(viewer)]);
    } else
      viewer.replay();
  };
  const controls = filmControls(pictures.map(picture => picture.time), show);
  return html('div', {class: 'film'}, controls, solids, screen, viewer.panes.length > 0 && simplificationNote(viewer),
    stretchNote(pictures[0]), note(`All ${pictures.length} times have the same scales.`));
}

// That which tells most of the first field, when that varies most.
function cutOverTime(pictures) {
  const height = ({fields: [{parts}]}) => sum(parts.map(({range: [low, high]}) => high - low)) || 0;
  const picture = pictures.reduce((best, other) => height(other) > height(best) ? other : best);
  return tellingCut(decodeSolid(picture), picture.fields[0].parts.map(part => decodeLayer(picture, part)));
}
