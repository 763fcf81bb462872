# A strip of width 1 in tension, with a crack from its left side. This is its upper half: the bottom is free along the
# crack, and a line of symmetry beyond the tip, where the stress grows like 1/sqrt(r).
title: A cracked plate
define:
  a: 0.5 # the crack's length; the mesh needs a vertex at its tip
  strain: sym(grad(u))
  sigma: (0.7*strain + 0.3*tr(strain)*I)/0.91 # plane stress, for young: 1 and nu: 0.3
  q: max(1 - abs(x - a)/0.25, 0)*max(1 - y/0.25, 0) # moves the tip, and none of the strip's sides
mesh: {rectangle: {cells: [4, 12], y: [0, 3]}}
order: 2
problem: {equation: elasticity, young: 1, nu: 0.3, plane: stress}
boundary:
  - {where: y < 1e-12 and x > a, value: [free, 0]}
  - {point: [1, 0], value: [0, 0]}
  - {at: top, traction: [0, 1]}
integrals:
  # The energy released as the crack grows, which is K^2/young for the stress intensity factor K
  J: 2*(dot(dot(sigma, dot(grad(u), [1, 0])), grad(q)) - inner(sigma, strain)/2*grad(q)[0])
study: {adapt: hp, tolerance: 1e-3, sweep: {a: [0.25, 0.5]}}

# Tada's formula, from The Stress Analysis of Cracks Handbook, gives K within 0.5%: 1.3241 and 3.5426.
# NGSolve gives 1.32709 and 3.54009, from the energies of two cracks of slightly different lengths.
# check: close(sqrt([r for r in runs if r["parameters"]["a"] == 0.25][-1]["integrals"]["J"]), 1.32709, 1e-4)
# check: close(sqrt(run["integrals"]["J"]), 3.54009, 1e-4) and run["relative_estimate"] < 1e-3
