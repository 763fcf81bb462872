title: Heat in a pipe bracket
mesh: {file: bracket.msh}
order: 2
problem:
  a: {steel: 50, aluminium: 200} # conductivity, W/(m K)
boundary:
  - {at: pipe, value: 90}
  - {at: wall, value: 20}
  - {at: air, robin: 25, flux: 25 * 20} # cooling by air at 20 degrees
probes:
  joint: [0.035, 0]
study: {levels: 3}

# The heat that enters from the pipe leaves through the wall and to the air, and the temperature has settled.
# check: all(abs(sum(run["fluxes"].values())) < 1e-10 * run["fluxes"]["pipe"] for run in runs)
# check: close(run["probes"]["joint"]["u"], runs[-2]["probes"]["joint"]["u"], 1e-5)
# check: close(run["measure"], 0.015 * 0.1 + 0.02 * 0.08 + 0.065 * 0.04 - pi * 0.01**2, 1e-5)
