title: NAFEMS LE1, an elliptic membrane under tension
mesh: {file: le1.msh}
problem: {equation: elasticity, young: 210e3, nu: 0.3, plane: stress} # in MPa
boundary:
  - {at: left, value: [0, free]}
  - {at: bottom, value: [free, 0]}
  - {at: outer, pressure: -10}
probes:
  D: [2, 0]
study: {orders: [2, 3, 4, 5, 6]}

# The benchmark's stress along the hole, at D, is 92.7 MPa.
# check: close(run["probes"]["D"]["stress"][1], 92.7, 0.05 / 92.7)
