"""Deleting a plugin removes that element and nothing else."""

import json
import os
import shutil
import subprocess
import tempfile
import unittest
from pathlib import Path

BUILD = Path(os.environ["BUILD_DIR"])


class Removal(unittest.TestCase):
    def setUp(self) -> None:
        scratch = tempfile.TemporaryDirectory()
        self.addCleanup(scratch.cleanup)
        self.folder = Path(scratch.name) / "copy"
        shutil.copytree(BUILD / "plugins", self.folder / "plugins")
        shutil.copy(os.environ["FEMRUN"], self.folder / "femrun")
        (self.folder / "plugins/lagrange-quad.so").unlink()

    def solve(self, mesh: str, element: str = "lagrange") -> subprocess.CompletedProcess[str]:
        case = self.folder / "case.yaml"
        case.write_text(f"mesh: {mesh}\nelement: {element}\norder: 2\nproblem: {{exact: x^2}}\n")
        command = [str(self.folder / "femrun"), str(case), "--json", "--no-files"]
        return subprocess.run(command, capture_output=True, encoding="utf-8", check=False)

    def test_quadrilaterals_are_refused_with_a_way_out(self) -> None:
        done = self.solve("{rectangle: {cells: 2, shape: quad}}")
        self.assertEqual(done.returncode, 2, done.stderr)
        self.assertIn("lagrange-tria has no quadrilateral", done.stderr)
        self.assertRegex(done.stderr, "would accept it: .*serendipity")
        self.assertNotIn("lagrange-quad", done.stderr)

    def test_all_else_still_works(self) -> None:
        for mesh, element in [
            ("{rectangle: {cells: 2}}", "lagrange"),
            ("{interval: {cells: 2}}", "lagrange"),
            ("{rectangle: {cells: 2, shape: quad}}", "serendipity"),
            ("{rectangle: {cells: 2, shape: quad}}", "[lagrange, transition]"),
        ]:
            with self.subTest(mesh=mesh, element=element):
                done = self.solve(mesh, element)
                self.assertEqual(done.returncode, 0, done.stderr)
                self.assertLess(json.loads(done.stdout)["runs"][0]["errors"]["l2"], 1e-14)
