"""Ranks that each hold a part of the mesh give the serial results, and the serial refusals."""

import json
import re
import unittest
from typing import Any

from launching import HAS_MPI, LaunchTest
from random_variants import random_case

# Large enough for three ranks to cut their parts from the generator's draft.
GRIDS = """\
problem: {f: x}
boundary: [{where: x > 0.99, value: 1}]
compare:
  - {label: line, mesh: {interval: {cells: 13000}}, problem: {a: 1e-6, c: 1, f: x}}
  - {label: corner, mesh: {lshape: {cells: 33, shape: crossed}}}
  - label: tied
    mesh: {box: {cells: 13}}
    boundary: [{at: left, periodic: right}, {at: top, value: 0}]
"""
REFUSALS = """\
mesh: {rectangle: {cells: 4}, refine: 2}
problem: {equation: elasticity, young: 1, nu: 0.3, plane: stress, f: [0, -1]}
compare:
  - {label: slides, boundary: [{at: right, normal: 0}]}
  - {label: turns, boundary: [{point: [1, 1], value: [0, 0]}]}
  - {label: no vertex, boundary: [{point: [0.97, 0.97], value: [0, 0]}]}
  - {label: outside, boundary: [{at: left, value: [0, 0]}, {point: [1.1, 0.5], load: [1, 0]}]}
  - {label: just outside, boundary: [{at: left, value: [0, 0]}, {point: [1.0001, 0.5], load: [1, 0]}]}
  - {label: nowhere, boundary: [{where: x > 2, value: [0, 0]}]}
  - {label: replaced, boundary: [{where: x + y > 1.9, value: [0, 0]}, {at: all, value: [0, 0]}]}
  - {label: unbalanced, problem: {f: 1}, boundary: [{at: all, flux: 0}]}
  - label: no value in a corner
    problem: {weak: "dot(grad(u), grad(v)) + sqrt(1.9 - x - y)*u^3*v = v"}
    boundary: [{at: left, value: 0}]
  - label: steps back from a corner
    problem: {weak: "dot(grad(u), grad(v)) + 1e3*log(1 + u)*v = -2e3*(x*y)^3*v"}
    boundary: [{at: left, value: 0}]
  - label: hinged
    mesh: &hinge
      inline:
        vertices: [[0, 0], [1, 0], [1, 1], [0, 1], [2, 1], [2, 2], [1, 2]]
        cells: [[0, 1, 2, 3], [2, 4, 5, 6]]
      refine: 3
    boundary: [{where: x < 0.01, value: [0, 0]}]
  - label: arch
    mesh: *hinge
    boundary: [{point: [0, 0], value: [0, 0]}, {point: [2, 1], value: [0, 0]}]
"""


def first_words(text: str) -> str:
    """Without the cell or the point that it names, which may be another one."""
    return re.sub(r"(cell \d+|a refined cell) \(.*\)|at x = .*", "", text.splitlines()[0])


@unittest.skipUnless(HAS_MPI, "needs the build for MPI")
class SharedMeshes(LaunchTest):
    def assert_serial_runs(self, ranks: int, case: str, status: int = 0) -> tuple[Any, Any]:
        self.write("case.yaml", case)
        serial, found = (
            self.summary(count, "case.yaml", "--no-files", "--threads", "1", status=status)
            for count in (0, ranks)
        )
        for run, wanted in zip(found["runs"], serial["runs"], strict=True):
            with self.subTest(ranks=ranks, label=wanted["label"]):
                self.assert_alike(run, wanted, "run")
        self.assertEqual(*(list(map(first_words, summary["warnings"])) for summary in (found, serial)))
        return serial, found

    def test_random_problems(self) -> None:
        for ranks in 2, 3:
            self.assert_serial_runs(ranks, json.dumps(random_case(seed=ranks, rounds=1)))

    def test_large_grids(self) -> None:
        self.assert_serial_runs(3, GRIDS)

    def test_refusals(self) -> None:
        serial, found = self.assert_serial_runs(3, REFUSALS, status=3)
        self.assertEqual(
            [run["label"] for run in found["runs"]],
            ["just outside", "replaced", "steps back from a corner", "arch"],
        )
        for failure, wanted in zip(found["failures"], serial["failures"], strict=True):
            self.assertEqual(first_words(failure["message"]), first_words(wanted["message"]))
