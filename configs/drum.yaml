title: The L-shaped drum
mesh: {lshape: {cells: 2}}
order: 4
problem: {eigenvalues: 6}
boundary:
  - {at: all, value: 0}
study: {levels: 4}

# The first mode is singular at the corner, so its eigenvalue converges only like h^(4/3). The third is smooth.
# check: close(run["eigenvalues"][0], 9.639723844021941, 2e-4)
# check: close(run["eigenvalues"][2], 2 * pi**2, 1e-10)
# check: close(log2((runs[-2]["eigenvalues"][0] - 9.639723844) / (run["eigenvalues"][0] - 9.639723844)), 4 / 3, 0.01)
