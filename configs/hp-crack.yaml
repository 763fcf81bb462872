# A narrow notch that reaches half way to the centre. The harmonic map folds here (try
# `--set deform.map=harmonic`); fold-free converges.
title: A crack
mesh: {hp-disk: {layers: 3}}
element: [lagrange, transition]
problem: {exact: exp(y)*sin(x)}
define: {d: 0.15}
deform:
  map: fold-free
  radius:
    terms: 100
    cos: -2*(1 - cos(d*j*pi)) / (d*(2 - d)*(j*pi)^2)
study: {levels: 4}
# check: close(run["measure"], pi + 2 * pi * sum(((1 - cos(0.15*j*pi)) / (0.2775 * (j*pi)**2))**2 for j in range(1, 101)), 2e-4)
# check: run["dof_rates"]["l2"] > 1.7 and run["errors"]["l2"] < 1e-4
