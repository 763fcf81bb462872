"""A domain map that breaks its contract is named, and never gives a result."""

import os
import subprocess
import tempfile
import unittest
from pathlib import Path

PLUGIN = """#include <femrun/geometry.h>
#include <math.h>
static bool move(const fem_domain *domain, double *positions) { %s }
FEM_DOMAIN_MAP(.name = "faulty", .summary = "a test", .move = move)
"""
CASE = "mesh: {disk: {rings: 2}}\nproblem: {exact: x}\ndeform: {map: ./faulty.so, radius: 1.1}\n"
FAULTS = [
    ("return false;", 3, "faulty gives up"),
    ("positions[0] = NAN; return true;", 3, "not finite"),
    (
        "for (int i = 0; i < 2 * domain->node_count; i++) positions[i] *= 2; return true;",
        2,
        "moves the boundary",
    ),
]


class Contract(unittest.TestCase):
    def test_faults(self) -> None:
        include = Path(os.environ["SOURCE_DIR"], "include")
        for body, status, words in FAULTS:
            with self.subTest(body=body), tempfile.TemporaryDirectory() as folder:
                Path(folder, "faulty.c").write_text(PLUGIN % body)
                Path(folder, "case.yaml").write_text(CASE)
                build = ["cc", "-shared", "-fPIC", f"-I{include}", "faulty.c", "-o", "faulty.so"]
                subprocess.run(build, cwd=folder, check=True)
                command = [os.environ["FEMRUN"], "case.yaml", "--no-files"]
                done = subprocess.run(command, cwd=folder, capture_output=True, text=True, check=False)
                self.assertEqual(done.returncode, status, done.stderr)
                self.assertIn(words, done.stderr)
