title: Maxwell modes of an L-shaped cavity
mesh: {lshape: {cells: 2}}
element: nedelec
order: 3
# Every gradient is a mode of eigenvalue 0. The shift lies nearer to the first five others than to that.
problem: {equation: curl-curl, eigenvalues: 5, shift: 6.5}
boundary:
  - {at: all, value: [0, 0]}
study: {levels: 3}

# The values of Dauge's benchmark. Nodal elements miss the first, whose field is unbounded at the corner.
# check: close(run["eigenvalues"][0], 1.47562182408, 2e-3)
# check: close(run["eigenvalues"][1], 3.53403136678, 5e-6)
# check: close(run["eigenvalues"][2], pi**2, 2e-8) and close(run["eigenvalues"][3], pi**2, 2e-8)
# check: close(run["eigenvalues"][4], 11.3894793979, 5e-6)
