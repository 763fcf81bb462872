# A square plate of side a under the load q sags 0.00126532 q a^4 / D, and bears the moment
# -0.0513338 q a^2 in the middle of each side.
title: A clamped steel plate under water
define:
  a: 2            # m
  thickness: 0.02 # m
  q: 1e4          # Pa
mesh: {rectangle: {x: [0, a], y: [0, a], cells: 8}}
element: argyris
problem: {equation: plate, rigidity: 210e9 * thickness^3 / (12 * (1 - 0.3^2)), nu: 0.3, f: q}
boundary:
  - {at: all, value: 0, slope: 0}
probes:
  centre: [a/2, a/2]
  side: [0, a/2]
study: {levels: 3}
# check: close(run["probes"]["centre"]["u"], 0.00126532 * 1e4 * 2**4 / (210e9 * 0.02**3 / 10.92), 1e-6)
# check: close(run["probes"]["side"]["moment"][0], -0.0513338 * 1e4 * 2**2, 1e-5)
