# Each level adds a layer: the order grows in the centre, and the cells halve at the rim. The L2 error falls
# like N^-2 in the number of DOFs. The exact energy is pi I_1(2), with the modified Bessel function.
title: The unit disk on hp meshes
mesh: {hp-disk: {layers: 1}}
element: [lagrange, transition]
problem: {exact: exp(y)*sin(x)}
study: {levels: 7}
# check: close(run["energy"], pi * sum(1 / (factorial(k) * factorial(k + 1)) for k in range(20)), 1e-4)
# check: run["dof_rates"]["l2"] > 1.8 and run["dof_rates"]["h1"] > 1
