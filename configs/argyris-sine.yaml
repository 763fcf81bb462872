# Four triangles, refined one to seven times. The errors fall like h^6 and h^5, down to 1e-14.
title: Argyris on a sine wave
mesh: {rectangle: {cells: 1, shape: crossed}, refine: 1}
element: argyris
problem: {exact: sin(2*pi*x) * sin(2*pi*y)}
boundary:
  - {at: all, value: 0}
study: {levels: 7}
# check: [r["dofs"] for r in runs[2:5]] == [1270, 4838, 18886]
# check: close(runs[4]["rates"]["l2"], 6, 0.02) and close(runs[5]["rates"]["h1"], 5, 0.02)
# check: run["errors"]["l2"] < 2e-11 and run["errors"]["h1"] < 2e-10
