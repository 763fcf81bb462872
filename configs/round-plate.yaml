# A simply supported disk sags (5 + nu) / (64 (1 + nu)), and a clamped one 1/64. The cells are straight, but
# the conditions use the tangent and the curvature of the true circle.
title: A round plate
mesh: {disk: {rings: 4}}
element: argyris
problem: {equation: plate, nu: 0.3, f: 1}
probes: {centre: [0, 0]}
study: {levels: 3}
compare:
  - {label: simply supported, boundary: [{at: rim, value: 0}]}
  - {label: clamped, boundary: [{at: rim, value: 0, slope: 0}]}
# check: close(runs[2]["probes"]["centre"]["u"], 5.3 / (64 * 1.3), 3e-4)
# check: close(runs[5]["probes"]["centre"]["u"], 1 / 64, 2e-3)
