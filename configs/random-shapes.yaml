# How much does the torsion of a shaft vary when its section is round only to within a few percent?
# The radius is 1 + 0.06 y1 cos(phi) + 0.12 y2 cos(2 phi) + 0.1 z1 sin(phi) + 0.05 z2 sin(2 phi).
title: Torsion of a shaft of uncertain section
mesh: {disk: {rings: 6}}
order: 3
problem: {f: 1}
boundary:
  - {at: all, value: 0}
probes: {centre: [0, 0]}
deform:
  radius: {cos: [0.06, 0.12], sin: [0.1, 0.05]}
sampling: {method: sobol, samples: 512, seed: 1}
# The mean area is pi (1 + the sum of the squared amplitudes / 6). The other figures come from boundary
# collocation on the true shapes, with Gauss quadrature over the parameters.
# check: runs[0]["statistics"]["failed"] == 0
# check: close(runs[0]["statistics"]["measure"]["mean"], 3.15756242, 1e-4)
# check: close(runs[0]["statistics"]["integral"]["mean"], 0.39231066, 1e-4)
# check: close(runs[0]["statistics"]["integral"]["std"], 0.00208322, 0.02)
# check: close(runs[0]["statistics"]["probes"]["centre"]["mean"], 0.24732287, 1e-4)
