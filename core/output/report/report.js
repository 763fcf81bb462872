// The sections of the report.

const MOST_SCENES_AT_ONCE = 3;

function describe(run) {
  const order = run.lowest_order < run.order ? `orders ${run.lowest_order} to ${run.order}` : `order ${run.order}`;
  return `${run.element}, ${order}, ${formatCount(run.cells)} cells, ${formatCount(run.dofs)} DOFs`;
}

// One block for each scene: below each other, or in tabs if there are many.
function forScenes(scenes, build) {
  const block = scene => [html('h3', {}, scene.run.label, html('span', {class: 'note'}, describe(scene.run))), build(scene)];
  if (scenes.length <= MOST_SCENES_AT_ONCE) return scenes.length > 0 && scenes.map(block);
  return tabs(scenes.map(scene => ({name: scene.run.label, build: () => block(scene)})));
}

function fieldName({name, magnitude}, run) {
  const words = name.replace('von_mises', 'von Mises stress').replaceAll('_', ' ');
  const eigenvalue = run.eigenvalues?.[name.match(/^mode_(\d+)$/)?.[1] - 1];
  return (magnitude ? `magnitude of ${words}` : words) + (eigenvalue === undefined ? '' : `, λ = ${formatNumber(eigenvalue, 7)}`);
}

function fieldFigures({solution: fields, run}) {
  const pictures = fields.fields.flatMap(field => field.parts.map(part => ({...part, name: field.name}))).map(layer =>
    figure(fieldName(layer, run), fieldDrawing(fields, layer, layer.name.replaceAll('_', ' '))));
  const stretch = fields.aspect * fields.size[0] / fields.size[1];
  return [gallery(pictures), fields.space > 1 && Math.abs(stretch - 1) > 0.01 &&
    html('p', {class: 'note'}, `The y axis is scaled by ${formatNumber(stretch, 2)} in these pictures.`)];
}

function cellFigures(mesh) {
  const colourings = ['order', 'region'].filter(by => varies(mesh[by]));
  const states = mesh.undeformed ? [[mesh.undeformed, ', before deformation'], [mesh, ', deformed']] : [[mesh, '']];
  return (colourings.length ? colourings : [null]).map(by => states.map(([picture, state]) =>
    figure(`${formatCount(mesh.cells)} cells${by ? ` by ${by}` : ''}${state}`, meshDrawing(picture, by ?? 'order'))));
}

function markFigures(mesh) {
  const marks = decodeMarks(mesh.marks);
  const dofs = marks.filter(mark => !mark.glyph.isEdge), normals = marks.filter(mark => mark.glyph.isEdge);
  return [[`${dofCount(dofs)} DOFs in place`, dofs], ['Edge normals', normals]].map(([caption, shown]) =>
    shown.length > 0 && figure(caption, meshDrawing(mesh, 'order', marksOverlay(mesh, shown))));
}

function meshFigures({first_mesh: first, last_mesh: last}) {
  return gallery(cellFigures(last ?? first), first?.marks && markFigures(first));
}

function elements(scenes) {
  const distinct = new Map(scenes.flatMap(scene => scene.elements ?? []).map(item => [item.element + item.marks, item]));
  const diagrams = [...distinct.values()].map(item => ({...item, marks: decodeMarks(item.marks)}));
  return diagrams.length > 0 && [
    html('div', {class: 'figures small'}, diagrams.map(({element, order, corners, marks}) => html('div', {},
      figure(element, elementDrawing(corners, marks)),
      html('p', {class: 'note'}, `order ${order}, ${dofCount(marks)} DOFs`)))),
    glyphKey(diagrams.flatMap(diagram => diagram.marks)),
  ];
}

function addSection(before, title, content) {
  if (content)
    document.getElementById(before).before(html('section', {id: title.toLowerCase()}, html('h2', {}, title), content));
}

function buildReport() {
  const read = id => JSON.parse(document.getElementById(id).textContent);
  const {runs} = read('summary');
  const scenes = read('pictures').scenes.map(scene => ({...scene, run: runs[scene.last_run ?? scene.first_run]}));
  const solutions = forScenes(scenes.filter(scene => scene.solution), fieldFigures);
  const undrawn = variantsOf(runs).length - scenes.filter(scene => scene.solution).length;
  addSection('results', 'Convergence', convergence(runs));
  addSection('case', 'Spectrum', spectrum(runs));
  addSection('case', 'Solution', solutions &&
    [solutions, undrawn > 0 && html('p', {class: 'note'}, `Variants without pictures: ${undrawn}.`)]);
  addSection('case', 'Mesh', forScenes(scenes.filter(scene => scene.last_mesh ?? scene.first_mesh), meshFigures));
  addSection('case', 'Elements', elements(scenes));
  for (const section of document.querySelectorAll('section'))
    document.querySelector('nav').append(html('a', {href: `#${section.id}`}, section.firstChild.textContent));
}

buildReport();
