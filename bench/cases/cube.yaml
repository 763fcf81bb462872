title: Poisson in a cube, linear tetrahedra
mesh: {box: {cells: 48}}
problem: {f: 1 + exp(x)*sin(3*y)*z}
boundary: [{at: all, value: 0}]
solver: mumps
