title: Every kind of key in release 0.1
define: {L: 2, wave: sin(x)*exp(y/L)}
tables: {k: conductivity.csv, heat: [[0, 1], [L, 0]]}
mesh: {rectangle: {x: [0, L], y: [0, 1], cells: [3, 2], shape: crossed}}
order: 2
probes: {inside: [0.3, 0.2]}
output: {vtk: legacy, report: false, matrices: true}
compare:
  - label: convection
    geometry: [affine]
    solver: mumps
    problem: {a: [[2, 0.5], [0.5, 1]], b: [1, y], c: 1, exact: wave}
    boundary:
      - {at: [left, bottom], value: exact}
      - {at: right, flux: exact, robin: 2}
      - {where: y > 0.99, flux: exact}
    study: {levels: 2}
  - label: file
    mesh: {file: part.msh, refine: 1}
    problem: {a: {c: k(x)}, f: heat(x)}
    boundary: [{at: b, value: 0}]
    study: {orders: [1, 2]}
  - label: plate
    element: argyris
    order: null
    problem: {equation: plate, rigidity: 2, nu: 0.25, f: 1}
    boundary: [{at: left, value: 0, slope: 0}, {at: right, value: 0, smooth: false}]
  - label: elasticity
    mesh: {lshape: {cells: 2, shape: quad}}
    problem: {equation: elasticity, young: 100, nu: 0.3, plane: strain, f: [0, -1]}
    boundary:
      - {at: notch, value: [0, 0]}
      - {where: x < -0.99, value: [0, free]}
      - {where: y > 0.99, pressure: 1}
      - {where: x > 0.99, traction: [1, 0]}
  - {label: curl-curl, element: nedelec, problem: {equation: curl-curl, a: 1, c: 1, exact: [y^2, x^3]}}
  - {label: grad-div, element: raviart-thomas, problem: {equation: grad-div, c: 1, exact: [x^3, x*y]}}
  - label: modes
    mesh: {interval: {cells: 6}}
    probes: null
    problem: {eigenvalues: 2, shift: 30}
    boundary: [{at: all, value: 0}]
  - label: inline
    mesh: {inline: {vertices: [[0, 0], [1, 0], [0, 1]], cells: [[0, 1, 2]]}}
    problem: {equation: interpolation, exact: x^3}
  - label: hp
    mesh: {hp-disk: {layers: 2}}
    element: [lagrange, transition]
    order: null
    problem: {exact: x*y}
    deform: {map: harmonic, radius: {cos: [0.05, 0.1], sin: [0.1, 0], y: [1, -0.5], z: [0.5, 1]}}
  - label: shapes
    mesh: {disk: {radius: 1, rings: 2}}
    problem: {f: 1}
    boundary: [{at: rim, value: 0}]
    deform: {displacement: [w*x/10, 0], parameters: [w]}
    sampling: {method: sobol, samples: 16, seed: 1}
