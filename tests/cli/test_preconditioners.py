"""Finding and loading preconditioner plugins."""

import json
import os
import shutil
import subprocess
import unittest

from program import BUILD, SOURCE, ProgramTest

HAS_HYPRE = (BUILD / "plugins/preconditioners/hypre.so").exists()

# On this grid, linear elements hold u = x (1 - x) at the vertices.
CUBE = """\
mesh: {box: {cells: 18, shape: hex}}
problem: {f: 2}
boundary: [{at: [left, right], value: 0}]
probes: {middle: [0.5, 0.5, 0.5]}
solver: multigrid
"""

FAILING = """\
#include <femrun/preconditioner.h>
static int state;
static fem_outcome create(const fem_rows *rows, void **own) { *own = &state; return FEM_FAILED; }
static fem_outcome apply(void *own, const double *residual, double *correction) { return FEM_FAILED; }
static const char *explain(void *own) { return "it is Sunday"; }
static void destroy(void *own) {}
FEM_PRECONDITIONER(.name = "idle", .create = create, .apply = apply, .explain = explain, .destroy = destroy)
"""


class Preconditioners(ProgramTest):
    def solve(self, *words, **options):
        self.write("cube.yaml", CUBE)
        summary = self.summary("cube.yaml", *words, **options)
        self.assertAlmostEqual(summary["runs"][0]["probes"]["middle"]["u"], 0.25, delta=1e-10)
        return summary

    def libraries(self, *words):
        done = self.femrun(*words, "--no-files", env=os.environ | {"LD_DEBUG": "files"})
        return done.stderr

    @unittest.skipUnless(HAS_HYPRE, "needs hypre")
    def test_hypre_is_listed_and_loaded_only_for_a_large_mesh(self):
        listed = json.loads(self.femrun("list", "--json").stdout)["preconditioners"]
        self.assertEqual([plugin["name"] for plugin in listed], ["hypre"])
        self.assertLess(self.solve()["runs"][0]["solver"]["iterations"], 20)
        self.assertIn("libHYPRE", self.libraries("cube.yaml"))
        self.assertNotRegex(self.libraries("cube.yaml", "--set", "mesh.box.cells=6"), r"libHYPRE|libmpi\.")

    def test_without_one_a_warning_says_how_to_get_hypre(self):
        shutil.copy(BUILD / "femrun", self.folder)
        shutil.copytree(
            BUILD / "plugins", self.folder / "plugins", ignore=shutil.ignore_patterns("preconditioners")
        )
        self.assertIn("femrun-hypre", str(self.solve(executable=self.folder / "femrun")["warnings"]))

    def test_a_users_own_comes_first_and_its_failure_is_told(self):
        self.write("own/preconditioners/idle.c", FAILING)
        command = ["cc", "-shared", "-fPIC", f"-I{SOURCE}/include", "idle.c", "-o", "idle.so"]
        subprocess.run(command, cwd=self.folder / "own/preconditioners", check=True)
        self.write("cube.yaml", CUBE + "plugins: [own]")
        self.assertIn("idle failed: it is Sunday", self.femrun("cube.yaml", status=1).stderr)
