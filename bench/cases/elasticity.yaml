# As many nodes as a quarter of p1.yaml.
mesh: {rectangle: {cells: 500}}
order: 1
problem: {equation: elasticity, young: 1, nu: 0.3, f: [1, "exp(x)*sin(3*y)"]}
boundary:
  - {at: all, value: [0, 0]}
