# About 2,000 DOFs each, on the same domain. The hp mesh beats order 1, although its rim is linear too. This
# solution is smooth up to the rim, so curved cells of a uniform higher order do better still.
title: hp beside uniform orders
element: [lagrange, transition]
problem: {exact: exp(y)*sin(x)}
deform:
  radius: {cos: [0.06, 0.12], sin: [0.1, 0.05], y: [0.6, -0.8], z: [-0.4, 0.9]}
compare:
  - {label: hp, mesh: {hp-disk: {layers: 6}}}
  - {label: order 1, mesh: {disk: {rings: 25}}, order: 1}
  - {label: order 2, mesh: {disk: {rings: 13}}, order: 2}
  - {label: order 5, mesh: {disk: {rings: 5}}, order: 5}
# check: all(close(other["dofs"], 2000, 0.06) for other in runs)
# check: runs[0]["errors"]["h1"] < runs[1]["errors"]["h1"] / 4
# check: runs[3]["errors"]["h1"] < runs[2]["errors"]["h1"] < runs[0]["errors"]["h1"]
