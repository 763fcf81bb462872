mesh:
  layered-disk: {center: {cells: 6, order: 2}, layers: [{pattern: [quad, in], order: 1}], grading: sqrt(s)}
deform: {radius: {cos: 0.1/j^2, terms: 3}}
sampling: {samples: 4, method: sobol, seed: 1}
output: {vtk: none}
compare:
  - {}
  - {mesh: {inline: {vertices: [[0, 0], [1, 0], [0, 1]], cells: [[0, 1, 2]]}}}
  - {deform: {displacement: [w*nx, 0], parameters: [w]}}
