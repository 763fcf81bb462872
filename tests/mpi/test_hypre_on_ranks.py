"""hypre on ranks that share a problem, and on those that do not."""

import json
import unittest

from launching import BUILD, FEMRUN, HAS_MPI, MPIRUN, LaunchTest

HAS_HYPRE = (BUILD / "plugins/preconditioners/hypre.so").exists()

SCALAR = """\
mesh: {box: {cells: 18, shape: hex}}
problem: {a: 1 + x, f: y}
boundary: [{at: left, periodic: right}, {at: top, value: 0}]
solver: multigrid
"""
SOLID = """\
mesh: {box: {cells: 12, shape: hex}}
problem: {equation: elasticity, young: 1, nu: 0.3, f: [0, x, 1]}
boundary: [{at: left, value: [0, 0, 0]}, {at: front, normal: 0}]
solver: multigrid
"""
SAMPLED = """\
mesh: {disk: {rings: 45}}
problem: {f: 1}
boundary: [{at: all, value: 0}]
deform: {radius: {cos: [0.05]}}
sampling: {samples: 4}
solver: multigrid
"""


@unittest.skipUnless(HAS_MPI and HAS_HYPRE, "needs hypre and the build for MPI")
class Hypre(LaunchTest):
    def test_shared_rows_give_the_serial_result(self) -> None:
        for ranks, case in ((2, SCALAR), (3, SOLID)):
            self.write("case.yaml", case)
            serial, shared = (self.summary(n, "case.yaml", "--no-files")["runs"][0] for n in (0, ranks))
            self.assertAlmostEqual(shared["energy"] / serial["energy"], 1, delta=1e-10)
            self.assertIn(shared["solver"]["iterations"], range(1, 2 * serial["solver"]["iterations"]))

    def test_forked_workers_use_it_each_alone(self) -> None:
        self.write("case.yaml", SAMPLED)
        serial, spread = (self.summary(n, "case.yaml", "--no-files", "--threads", "2") for n in (0, 2))
        self.assertEqual(serial["runs"][0]["statistics"]["failed"], 0)
        self.assertEqual(spread["runs"], serial["runs"])

    def test_a_rank_with_a_case_of_its_own_waits_for_no_other(self) -> None:
        self.write("case.yaml", SCALAR)
        words = [*MPIRUN, "-n", "1", FEMRUN, "case.yaml", "--no-files", "--json", ":", "-n", "1", "true"]
        run = json.loads(self.execute(words, FEMRUN_MPI="off").stdout)["runs"][0]
        self.assertEqual(run["solver"]["name"], "multigrid")
