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
