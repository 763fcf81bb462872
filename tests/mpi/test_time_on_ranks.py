"""A run in time is controlled, sampled, saved and resumed on any number of ranks."""

import csv
import math
import unittest
from typing import Any

from launching import HAS_MPI, LaunchTest

FRONT = """\
mesh: {rectangle: {cells: 6}}
problem: {a: 0.1 + u^2, f: sin(9*t*x), initial: x*y}
boundary: [{at: left, value: y*sin(5*t)}]
probes: {p: [0.4, 0.7]}
integrals: {wall: {of: ddt(u), at: right}}
"""

# Ranks number the cells of a refined mesh, and orient its edges and faces, in ways of their own.
RENUMBERED = """\
compare:
  - label: cubic
    mesh: {rectangle: {cells: 5}, refine: 1}
    order: 3
    problem: {f: sin(9*t*x), initial: x*y^2}
    boundary: [{at: left, periodic: right}]
  - label: edges and a constant
    mesh: {box: {cells: 2}}
    spaces: {u: nedelec 2}
    problem:
      fields: {u: {test: v, kind: vector}, c: {test: d, kind: constant}}
      weak: dot(ddt(u), v) + dot(curl(u), curl(v)) + ddt(c)*d = z*v[0] + u[0]*d
      initial: {u: [y*z, x^2, 0], c: 1}
output: {report: false}
"""

# One end has a load that is a product f(t)*g(x), and the other has none such.
HEATED_ENDS = """\
mesh: {rectangle: {x: [0, 4], cells: [24, 6]}}
problem: {f: sin(9*t + x)}
boundary: [{at: left, flux: y*exp(t)}, {at: right, flux: cos(t*y)}]
probes: {p: [0.4, 0.7], q: [3.7, 0.2]}
time: {end: 1, steps: 4, method: bdf2}
"""

# The integral of u obeys I' + I = L^2/2 on a strip of length L.
STRIPS = """\
mesh: {rectangle: {cells: 2}}
problem: {c: 1, f: x, initial: 0}
time: {end: 1, tolerance: 1e-6, save: 1}
deform: {parameters: [k], displacement: [0.5*k*x, 0]}
sampling: {method: monte-carlo, samples: 4}
"""


@unittest.skipUnless(HAS_MPI, "needs MPI")
class TimeTest(LaunchTest):
    def test_ranks_extend_what_others_have_saved(self) -> None:
        def case(parts: int) -> None:
            self.write(
                "case.yaml", FRONT + f"time: {{end: {parts / 10}, steps: {2 * parts}, save: {parts}}}\n"
            )

        case(6)
        (wanted,) = self.summary(0, "case.yaml", "-o", "unbroken")["runs"]
        for ranks, parts in (0, 2), (2, 4), (0, 6):
            case(parts)
            summary = self.summary(ranks, "case.yaml", "--resume")
            self.assertEqual(summary.get("resumed_steps", 0), 2 * parts - 4)
        (found,) = summary["runs"]
        self.assertEqual(found["files"], wanted["files"])
        for pair in zip(*(run["history"]["probes"]["p"]["u"] for run in (found, wanted)), strict=True):
            self.assertAlmostEqual(*pair, delta=1e-11)

    def test_a_log_that_ranks_began_goes_on_with_any_number(self) -> None:
        def run(ranks: int, parts: int, *words: str) -> Any:
            self.write(
                "case.yaml", RENUMBERED + f"time: {{end: {parts / 10}, steps: {parts}, save: {parts}}}\n"
            )
            return self.summary(ranks, "case.yaml", *words)

        wanted = run(0, 5, "-o", "unbroken")
        run(3, 2)
        for ranks, parts in (0, 3), (2, 5):
            found = run(ranks, parts, "--resume")
        self.assertEqual(found["resumed_steps"], 6)
        self.assert_alike(found["runs"], wanted["runs"], "runs")

    def test_ranks_choose_the_serial_steps(self) -> None:
        self.write("case.yaml", FRONT + "time: {end: 0.5, tolerance: 1e-3, save: 2}\n")
        wanted, found = (self.summary(n, "case.yaml", "--no-files")["runs"][0]["history"] for n in (0, 2))
        self.assertEqual(found["steps"], wanted["steps"])
        for pair in zip(found["probes"]["p"]["u"], wanted["probes"]["p"]["u"], strict=True):
            self.assertAlmostEqual(*pair, delta=1e-11)

    def test_ranks_may_have_different_loads(self) -> None:
        self.write("case.yaml", HEATED_ENDS)
        wanted, found = (self.summary(n, "case.yaml", "--no-files")["runs"] for n in (0, 3))
        self.assert_alike(found, wanted, "runs")

    def test_each_sample_chooses_its_own_steps(self) -> None:
        self.write("case.yaml", STRIPS)
        for ranks in 0, 2:
            self.femrun(ranks, "case.yaml", "-o", f"on{ranks}")
        table = self.files("on2")["samples.csv"]
        self.assertEqual(table, self.files("on0")["samples.csv"])
        rows = list(csv.DictReader(table.decode().splitlines()))
        self.assertEqual(len(rows), 4)
        for row in rows:
            length = 1 + 0.5 * float(row["k"])
            self.assertAlmostEqual(float(row["integral"]), length**2 / 2 * (1 - math.exp(-1)), delta=1e-6)


if __name__ == "__main__":
    unittest.main()
