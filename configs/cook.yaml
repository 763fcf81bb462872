title: Cook's membrane, a tapered cantilever under shear
mesh:
  inline: {vertices: [[0, 0], [48, 44], [48, 60], [0, 44]], cells: [[0, 1, 2, 3]]}
  refine: 1
problem: {equation: elasticity, young: 1, nu: 1/3, plane: stress}
boundary:
  - {where: x < 0.001, value: [0, 0]}
  - {where: x > 47.999, traction: [0, 1/16]}
probes:
  tip: [48, 52]
study: {levels: 5}
compare:
  - {order: 1}
  - {order: 2}
  - {order: 4}

# The middle of the loaded edge rises by 23.97. NGSolve gives 23.9678 on a mesh that is graded to the corners.
# check: close(run["probes"]["tip"]["u"][1], 23.97, 0.005 / 23.97)
