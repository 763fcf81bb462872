"""One rank meshes a drawing for all."""

import json
import shutil
import unittest

from launching import FEMRUN, HAS_MPI, MPIRUN, SOURCE, LaunchTest


@unittest.skipUnless(HAS_MPI, "built without MPI")
class Drawing(LaunchTest):
    def setUp(self) -> None:
        super().setUp()
        shutil.copy(SOURCE / "configs/grooved-shaft.geo", self.folder / "part.geo")
        self.write("case.yaml", "mesh: {file: part.geo, size: 0.1}\nproblem: {exact: sin(x)*y}")

    def test_only_the_first_rank_needs_gmsh(self) -> None:
        words = [FEMRUN, "case.yaml", "--no-files", "--json"]
        done = self.execute([*MPIRUN, "-n", "1", *words, ":", "-n", "1", "env", "PATH=/nowhere", *words])
        shared, alone = json.loads(done.stdout)["runs"][0], self.summary(0, *words[1:3])["runs"][0]
        self.assertEqual(shared["cells"], alone["cells"])
        self.assertAlmostEqual(shared["errors"]["l2"] / alone["errors"]["l2"], 1, delta=1e-6)

    def test_its_error_ends_all_ranks(self) -> None:
        self.write("part.geo", "Point(1) = {0, 0;\n")
        self.assertEqual(self.femrun(2, "case.yaml", "--no-files", status=2).stderr.count("part.geo:1"), 1)
