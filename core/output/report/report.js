// The sections of the report.

const MOST_SCENES_AT_ONCE = 2, MOST_ROWS_AT_ONCE = 16;
const MOST_UNSORTED_ELEMENTS = 6; // a few stay in the order of their fields

function describe(run) {
  const order =
    run.lowest_order < run.order ? `orders ${run.lowest_order} to ${run.order}` : `order ${run.order}`;
  const fields = Object.entries(run.fields ?? {});
  const spaces = fields.length > 1 ?
    fields.map(([name, field]) => `${name}: ${field.element} ${field.order}`).join(', ') :
    `${run.element}, ${order}`;
  return `${spaces}, ${formatCount(run.cells)} cells, ${formatCount(run.dofs)} DOFs`;
}

// One block for each scene: below each other, or in tabs if there are many.
function forScenes(scenes, build, furtherPage) {
  const block = scene => [html('h3', {}, scene.run.label, html('span', {class: 'note'}, describe(scene.run))),
    build(scene)];
  if (scenes.length <= MOST_SCENES_AT_ONCE) return scenes.length > 0 && scenes.map(block);
  return tabs(
    scenes.map(scene => ({name: scene.run.label, build: () => block(scene)})).concat(furtherPage || []));
}

function stretchNote(picture) {
  const stretch = picture.aspect * picture.size[0] / picture.size[1];
  return picture.space > 1 && !isSolid(picture) && Math.abs(stretch - 1) > 0.01 &&
    note(`The y axis is scaled by ${formatNumber(stretch, 2)} in these pictures.`);
}

function solutionFigures(scene) {
  const {fields, undrawn} = scene.solution;
  const sampled = field => field.role === 'mean' || field.role === 'deviation';
  return [
    withViewer(viewer => {
      const painter = painterOf(scene.solution, viewer);
      return gallery([
        ...fields
      ].sort((a, b) => sampled(b) -
           sampled(a)).map(field => fieldFigures(scene, painter, field)));
    }),
    stretchNote(scene.solution),
    scene.frames && note('These pictures are of the last time.'),
    undrawn > 0 && note(`The VTK file has the other ${scene.run.eigenvalues ? 'modes' : 'fields'} too.`),
    scene.statistics &&
      note('All fields are drawn on the central shape; all but the mean and the deviation are its own.')
  ];
}

// Where tabs hide all variants but one, a further tab has their errors together.
function errorsPage(scenes) {
  const errorsOf = scene => scene.solution.fields.filter(field => field.role === 'error');
  const known = scenes.filter(scene => errorsOf(scene).length);
  const draw = (scene, painter) => errorsOf(scene).map(
    field => fieldFigures(scene, painter, field, `${fieldTitle(field, scene.run)} of ${scene.run.label}`));
  return known.length > 1 && {
    name: 'errors side by side',
    build: () =>
      withViewer(viewer => gallery(known.map(scene => draw(scene, painterOf(scene.solution, viewer))))),
  };
}

function cellFigures(mesh, viewer, which) {
  const colourings = ['order', 'diameter', 'region'].filter(by => mesh[by] && varies(mesh[by]));
  const states =
    mesh.undeformed ? [[mesh.undeformed, ', before deformation'], [mesh, ', deformed']] : [[mesh, '']];
  const frame = (isSolid(mesh) ? solidFrame : commonFrame)(states.map(([picture]) => picture));
  const draw = (caption, picture, by) => isSolid(mesh) ?
    viewer.figure(caption, solidCellsLook(picture, by, frame)) :
    figure(caption, meshDrawing(picture, by, {frame}));
  return (colourings.length ? colourings : [null]).map(by => states.map(([
    picture, state
  ]) => draw(`${formatCount(mesh.cells)} cells${by ? ` by ${by}` : ''}${state}${which}`, picture, by ?? 'order')));
}

function markFigures(mesh, which) {
  const marks = decodeMarks(mesh.marks);
  const dofs = marks.filter(mark => !mark.glyph.isEdge), normals = marks.filter(mark => mark.glyph.isEdge);
  return [[`${dofCount(dofs)} DOFs in place`, dofs], ['edge normals', normals]].map(
    ([caption, shown]) => shown.length > 0 &&
      figure(caption + which, meshDrawing(mesh, 'order', {overlay: marksOverlay(mesh, shown)})));
}

function meshFigures({first_mesh: first, last_mesh: last, first_run}) {
  const which = first_run === undefined ? '' : ', first run';
  const marks = first?.marks && !last?.zooms && markFigures(first, which);
  const cells = viewer => last ? cellFigures(last, viewer, '') : cellFigures(first, viewer, which);
  return [withViewer(viewer => gallery(cells(viewer), zoomFigures(last), marks)), zoomNote(last)];
}

function elements(scenes) {
  const distinct = new Map(scenes.flatMap(scene => scene.elements ?? [])
                             .map(item => [item.element + item.front + item.marks, item]));
  const byOrder = (a, b) => a.order - b.order || dofCount(a.marks) - dofCount(b.marks);
  const decoded = [...distinct.values()].map(item => ({...item, marks: decodeMarks(item.marks)}));
  const diagrams = decoded.length > MOST_UNSORTED_ELEMENTS ?
    [...groupBy(decoded, item => item.element).values()].flatMap(family => family.sort(byOrder)) : decoded;
  return diagrams.length > 0 && [
    html('div', {class: 'figures small'},
      diagrams.map(
        ({element, order, marks}, i) => html('div', {}, figure(element, elementDrawing(diagrams[i])),
          note(`order ${order}, ${dofCount(marks)} DOF${dofCount(marks) === 1 ? '' : 's'}${
            copies(marks) > 1 ? `, ${copies(marks)} at each mark` : ''}`)))),
    glyphKey(diagrams.flatMap(diagram => diagram.marks)),
  ];
}

// Long tables take turns.
function foldTables() {
  const sheets = [...document.querySelectorAll('.sheet')], section = document.getElementById('results');
  if (section.querySelectorAll('tr').length <= MOST_ROWS_AT_ONCE) return;
  sheets.forEach(sheet => sheet.remove());
  const names = sheets.map(sheet => sheet.querySelector('h3')?.textContent ?? 'Runs');
  sheets.forEach(sheet => sheet.querySelector('h3')?.remove());
  populate(section, {}, [tabs(sheets.map((sheet, i) => ({name: names[i], build: () => sheet})))]);
}

// What a probe reads is 0 where it is mere round-off beside the field elsewhere, as on a line of symmetry.
function zeroNoiseAtProbes(runs, scenes) {
  for (const {run: {label}, solution} of scenes)
    for (const {name, parts} of solution.fields) {
      const noise = 1e-13 * Math.max(...parts.map(layerReach));
      const clean = value => Array.isArray(value) ? value.map(clean) : value && Math.abs(value) < noise ? 0 : value;
      for (const probe of runs.filter(run => run.label === label).flatMap(run => Object.values(run.probes)))
        if (Object.hasOwn(probe, name)) probe[name] = clean(probe[name]);
    }
}

function addSection(before, title, content) {
  if (content)
    document.getElementById(before).before(
      html('section', {id: title.toLowerCase()}, html('h2', {}, title), content));
}

function buildReport() {
  const read = id => JSON.parse(document.getElementById(id).textContent);
  const listed = read('summary').runs, kept = listed.filter(run => 'label' in run); // of many passes, some are blank
  const runs = labelPoints(kept), swept = runs.some(run => run.parameters);
  const pictures = read('pictures');
  const scenes =
    pictures.scenes.map(scene => ({...scene, run: runs[kept.indexOf(listed[scene.last_run ?? scene.first_run])]}));
  const drawn = scenes.filter(scene => scene.solution),
        undrawn = new Set(runs.map(run => run.label)).size - drawn.length;
  const singular = drawn.filter(scene => scene.run.inf_sup?.singular),
        solved = drawn.filter(scene => !singular.includes(scene));
  zeroNoiseAtProbes(runs, solved);
  foldTables();
  addSection('results', 'Sweep', sweep(runs));
  addSection('results', 'Diagnostics', diagnostics(runs, singular, swept));
  addSection('results', 'Convergence', swept ? convergenceByPoint(runs) : convergence(runs));
  addSection('case', 'Time', overTime(pictures.histories, runs, solved));
  addSection('case', 'Sampling', forScenes(scenes.filter(scene => scene.statistics), statisticsFigures));
  addSection('case', 'Solution', solved.length > 0 && [
    forScenes(solved, solutionFigures, errorsPage(solved)),
    undrawn > 0 && note(`${swept ? 'Points of the sweep' : 'Variants'} without pictures: ${undrawn}.`)
  ]);
  addSection('case', 'Spectrum', !swept && spectrum(runs));
  addSection(
    'case', 'Mesh', forScenes(scenes.filter(scene => scene.last_mesh ?? scene.first_mesh), meshFigures));
  addSection('case', 'Elements', elements(scenes));
  for (const section of document.querySelectorAll('section'))
    document.querySelector('nav').append(html('a', {href: `#${section.id}`}, section.firstChild.textContent));
}

buildReport();
