define: {L: 2, r: "hypot(x, y)"}
tables: {t: [[0, 1], [L, 2]]}
mesh: &grid {rectangle: {cells: [2, 3], x: [0, L], shape: quad}, refine: 1}
problem: {a: [[1, 0], [0, t(r)]], c: {1: 2}, exact: x*y}
boundary:
  - &held {at: [left, 2], value: exact}
  - {<<: *held, at: top}
probes: {p: [1, 0.5]}
study: {levels: 2, orders: [1, 2]}
compare: [{element: argyris}, {label: b, mesh: *grid}, {problem: {equation: plate, exact: x}}]
