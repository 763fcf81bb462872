# Four sharp tips, from 100 Fourier terms. The harmonic map follows them, and the rates hold.
# The whole series encloses the area 1.05 pi.
title: A star
mesh: {hp-disk: {layers: 4}}
element: [lagrange, transition]
problem: {exact: exp(y)*sin(x)}
deform:
  radius:
    terms: 100
    cos: if(mod(j, 4) == 0, 48*cos(pi*j/4) / (j*pi)^2, 0)
study: {levels: 5}
# check: close(run["measure"], 1.05 * pi, 1e-4)
# check: run["dof_rates"]["l2"] > 1.8 and run["dof_rates"]["h1"] > 1
