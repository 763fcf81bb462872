"""Ranks that share the cells of a problem give the serial results to round-off."""

import unittest

from launching import HAS_MPI, LaunchTest

# One launch runs them all. The meshes are large enough for each of three ranks to have several subtrees.
SPREAD = """\
mesh: {rectangle: {cells: 9}}
order: 2
problem: {exact: sin(3*x)*exp(y)}
probes: {inside: [0.31, 0.43]}
compare:
  - {label: levels, study: {levels: 2}}
  - {label: threaded, mesh: {rectangle: {cells: 100}}}
  - {label: one cell, mesh: {rectangle: {cells: 1, shape: quad}}, order: 6}
  - {label: two large cells, mesh: {rectangle: {cells: [2, 1], shape: quad}}, order: 9}
  - {label: nothing to solve, mesh: {rectangle: {cells: 1}}, order: 1}
  - {label: line, mesh: {interval: {cells: 200}}, problem: {exact: sin(3*x)}, probes: {}}
  - {label: convection, problem: {a: 0.01, b: [1, 2], exact: sin(3*x)*exp(y)}}
  - {label: strong convection, mesh: {rectangle: {cells: 16}}, problem: {a: 1e-4, b: [1, 2], exact: x*sin(y)}}
  - {label: indefinite, problem: {c: -700, exact: sin(3*x)*exp(y)}}
  - {label: indefinite on one side, problem: {c: "if(x > 2/3, -3000, 0)", exact: sin(3*x)*exp(y)}}
  - {label: pure Neumann, boundary: [{at: all, flux: exact}]}
  - {label: robin, problem: {f: 1}, boundary: [{at: right, flux: 1, robin: 2}], study: {orders: [1, 2]}}
  - label: plate
    element: argyris
    order: 5
    problem: {equation: plate, f: 1}
    boundary: [{at: all, value: 0}]
  - label: elasticity
    problem: {equation: elasticity, young: 1, nu: 0.3, plane: stress, f: [0, -1]}
    boundary: [{at: left, value: [0, 0]}]
  - {label: modes, problem: {eigenvalues: 3}, boundary: [{at: [left, top, right], value: 0}]}
  - label: inner modes
    problem: {eigenvalues: 2, shift: 60}
    boundary: [{at: [left, top, right], value: 0}]
  - label: flow
    problem: {equation: stokes, f: [y, x^2]}
    boundary: [{at: [left, top], value: [0, 0]}]
    integrals: {outflow: {of: "dot(u, n)", at: right}}
    study: {levels: 2}
  - {label: conditioned, diagnostics: [condition]}
  - label: unstable flow
    problem: {equation: stokes, f: [y, x^2]}
    spaces: {u: lagrange 1, p: discontinuous 0}
    boundary: [{at: all, value: [0, 0]}]
    diagnostics: [inf-sup]
  - label: interior penalty
    element: discontinuous
    problem:
      weak: dot(grad(u), grad(v)) + u*v = sin(3*x)*y*v
      facets: 30/h*jump(u)*jump(v) - dot(avg(grad(u)), n)*jump(v) - dot(avg(grad(v)), n)*jump(u)
  - {label: nonlinear, problem: {potential: "dot(grad(u), grad(u)) + u^4 - 50*x*u"}, study: {levels: 2}}
  - label: vortex
    problem: {equation: navier-stokes, viscosity: 0.01, f: [y, x^2]}
    boundary: [{at: all, value: [0, 0]}]
  - label: transient
    problem: {a: 1 + u^2, exact: sin(3*x + t)*exp(y)}
    time: {end: 1, steps: 4, method: crank-nicolson}
  - {label: deformed, mesh: {disk: {rings: 5}}, deform: {radius: {cos: [0.1, 0.2]}}}
  - label: untangled
    mesh: {disk: {rings: 4}}
    order: 1
    deform: {map: fold-free, radius: 1 + 0.5*cos(4*phi)}
  - label: sampled
    mesh: {disk: {rings: 2}}
    deform: {radius: {cos: [0.1]}}
    sampling: {method: sobol, samples: 4}
  - {label: after the serial solver}
"""
VOLUMES = """\
mesh: {box: {cells: 4}}
order: 2
problem: {exact: sin(3*x)*exp(y)*cos(z)}
probes: {inside: [0.31, 0.43, 0.57]}
compare:
  - {label: tetrahedra}
  - {label: prisms, mesh: {box: {cells: 4, shape: prism}}, boundary: [{at: all, flux: exact}]}
  - {label: one cell, mesh: {box: {cells: 1, shape: hex}}, order: 4}
  - label: elasticity
    mesh: {box: {cells: [4, 3, 3], shape: hex}}
    problem: {equation: elasticity, young: 1, nu: 0.3, f: [0, 0, -1]}
    boundary: [{at: left, value: [0, 0, 0]}]
  - label: edge elements
    mesh: {box: {cells: 3}}
    element: nedelec
    problem: {equation: curl-curl, c: 1, exact: [sin(y), z^3, x*y]}
  - {label: modes, problem: {eigenvalues: 2}, boundary: [{at: [left, top, right], value: 0}]}
  - label: untangled
    order: 1
    deform: {map: fold-free, displacement: [0, 0, -0.7*z*(sin(pi*x)*sin(pi*y))^2]}
    probes: {}
  - label: sampled
    mesh: {box: {cells: 2, shape: hex}}
    deform: {parameters: [w], displacement: [0, w*x^2/9, 0]}
    sampling: {method: sobol, samples: 4}
"""


@unittest.skipUnless(HAS_MPI, "needs the build for MPI")
class OneProblem(LaunchTest):
    def assert_serial_results(self, case: str) -> None:
        self.write("case.yaml", case)
        serial = self.summary(0, "case.yaml", "--no-files")
        for ranks, threads in ((1, 1), (2, 2), (3, 1)):
            found = self.summary(ranks, "case.yaml", "--no-files", "--threads", str(threads))
            self.assertEqual(found["warnings"], serial["warnings"])
            for run, wanted in zip(found["runs"], serial["runs"], strict=True):
                with self.subTest(ranks=ranks, label=wanted["label"]):
                    self.assert_alike(run, wanted, "run")

    def test_any_number_of_ranks_gives_the_serial_results(self) -> None:
        self.assert_serial_results(SPREAD)

    def test_volumes_too(self) -> None:
        self.assert_serial_results(VOLUMES)

    def test_one_rank_prints_and_writes(self) -> None:
        self.write("case.yaml", "title: Only once\nmesh: {rectangle: {cells: 9}}\nproblem: {exact: x*y}\n")
        words = ("case.yaml", "--set", "output.matrices=true", "-o")
        self.femrun(0, *words, "serial")
        self.assertEqual(self.femrun(2, *words, "ranks").stdout.count("Only once"), 1)
        serial, ranks = self.files("serial"), self.files("ranks")
        self.assertEqual(ranks.keys(), serial.keys())
        matrices = [name for name in serial if name.endswith(".mtx")]
        self.assertTrue(matrices)
        for name in matrices:
            self.assertEqual(ranks[name], serial[name], name)
