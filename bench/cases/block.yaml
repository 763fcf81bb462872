title: A clamped cube under its weight, quadratic tetrahedra
mesh: {box: {cells: 16}}
order: 2
problem: {equation: elasticity, young: 1, nu: 0.3, f: [0, 0, -1]}
boundary: [{at: left, value: [0, 0, 0]}]
solver: mumps
