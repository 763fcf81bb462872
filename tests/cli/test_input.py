"""Paths as people write them, and input that is too large."""

import os
import subprocess
import unittest

from program import FEMRUN, PARABOLA, ProgramTest

ON_A_FILE = PARABOLA.replace("rectangle: {cells: 4}", "file: PATH")


class Paths(ProgramTest):
    def test_backslashes_and_the_home_folder(self):
        (self.folder / "my meshes").mkdir()
        self.femrun("mesh", "case.yaml", "-o", "my meshes/carré.msh")
        for path in r"..\my meshes\carré.msh", "~/my meshes/carré.msh":
            with self.subTest(path):
                self.write("cases/case.yaml", ON_A_FILE.replace("PATH", path))
                summary = self.summary("cases/case.yaml", env=os.environ | {"HOME": str(self.folder)})
                self.assert_parabola(summary["runs"][0])


class Sizes(ProgramTest):
    def assert_refused_in_little_memory(self, words, *arguments):
        command = [FEMRUN, *arguments, "--no-files"]
        with subprocess.Popen(command, cwd=self.folder, stderr=subprocess.PIPE, encoding="utf-8") as program:
            message = program.stderr.read()
            _, status, usage = os.wait4(program.pid, 0)
        self.assertEqual(os.waitstatus_to_exitcode(status), 2, message)
        self.assertIn(words, message)
        self.assertLess(usage.ru_maxrss, 100_000)

    def test_a_large_file_is_judged_by_its_head(self):
        self.write("case.yaml", ON_A_FILE.replace("PATH", "large.msh"))
        for head, size, words in [
            (b"\x89HDF", 1 << 30, "an HDF5 file"),
            (bytes(80) + (10**7).to_bytes(4, "little"), 84 + 50 * 10**7, "an STL surface"),
            (b"$MeshFormat\n", 17 << 30, "limit"),
        ]:
            with self.subTest(words):
                self.write("large.msh", head)
                os.truncate(self.folder / "large.msh", size)
                self.assert_refused_in_little_memory(words, "case.yaml")

    def test_a_run_too_large_is_refused_before_its_mesh_is_built(self):
        for setting in "order=32", "study.orders=[1, 32]":
            with self.subTest(setting):
                settings = ["--set", setting, "--set", "mesh.refine=10"]
                self.assert_refused_in_little_memory("GB of memory", "case.yaml", *settings)

    def test_a_device_is_no_mesh(self):
        self.write("case.yaml", ON_A_FILE.replace("PATH", "/dev/zero"))
        self.assert_refused_in_little_memory("a device", "case.yaml")


if __name__ == "__main__":
    unittest.main()
