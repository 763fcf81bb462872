# A varying coefficient on curved cells. The benchmark sets the mesh and the order.
mesh: {file: curved.msh}
problem:
  a: 2 + sin(3*x*y)
  c: 1
  exact: sin(20*x)*cos(15*y)
boundary:
  - {at: all, flux: exact}
