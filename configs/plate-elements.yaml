# The error in the curvatures falls like h for Morley, h^2 for the cubics, h^3 for Bell and h^4 for Argyris.
title: Plate elements side by side
mesh: {rectangle: {cells: 4}}
problem: {equation: plate, exact: sin(pi*x)^2 * sin(pi*y)^2}
study: {levels: 4}
compare:
  - {element: morley}
  - {element: hct}
  - {element: bogner-fox-schmit, mesh: {rectangle: {cells: 4, shape: quad}}}
  - {element: bell}
  - {element: argyris}
# check: all(close(r["rates"]["h2"], rate, 0.07) for r, rate in zip(runs[3::4], [1, 2, 2, 3, 4], strict=True))
