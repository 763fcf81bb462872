# The first energy is from Table 3.1 of F. Hillebrand, Extended DOF-Handler for BETL2 (ETH Zürich, 2017).
# The area is pi (1 + the sum of the squared amplitudes / 2).
title: A slightly deformed disk
mesh: {hp-disk: {layers: 1}}
element: [lagrange, transition]
problem: {exact: exp(y)*sin(x)}
deform:
  radius: {cos: [0.06, 0.12], sin: [0.1, 0.05], y: [0.6, -0.8], z: [-0.4, 0.9]}
study: {levels: 7}
# check: close(runs[0]["energy"], 4.11729656326183, 1e-9)
# check: close(run["measure"], pi * (1 + (0.036**2 + 0.096**2 + 0.04**2 + 0.045**2) / 2), 1e-4)
# check: run["dof_rates"]["l2"] > 1.8 and run["dof_rates"]["h1"] > 1
