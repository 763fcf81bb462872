"""An installed femrun works wherever it is moved, and is enough to build plugins against."""

import json
import os
import shlex
import shutil
import subprocess
import tempfile
import unittest
from pathlib import Path

SOURCE = Path(os.environ["SOURCE_DIR"])
BUILD = Path(os.environ["BUILD_DIR"])
ELEMENT = SOURCE / "plugins/elements/lagrange-tria.c"

# The product of the two linear factors is reproduced exactly, and its integral is 1/4.
CASE = "mesh: {rectangle: {cells: 2}}\norder: 2\nproblem: {exact: x*y}\n"

CONSUMER = f"""
cmake_minimum_required(VERSION 3.20)
project(consumer C)
find_package(femrun REQUIRED)
add_library(element MODULE "{ELEMENT}")
target_link_libraries(element PRIVATE femrun::plugin)
"""


def run(*command, **environment):
    clean = {name: value for name, value in os.environ.items() if name != "FEMRUN_PLUGIN_PATH"}
    done = subprocess.run(command, env=clean | environment, capture_output=True, text=True)
    if done.returncode != 0:
        raise AssertionError(f"{command} failed:\n{done.stdout}{done.stderr}")
    return done.stdout


class Installed(unittest.TestCase):
    def setUp(self):
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))

    def install_and_move(self):
        run("cmake", "--install", BUILD, "--prefix", self.folder / "first")
        return (self.folder / "first").rename(self.folder / "moved here")

    def assert_solves(self, program, more_keys=""):
        case = self.folder / "case.yaml"
        case.write_text(CASE + more_keys)
        summary = json.loads(run(program, case, "--json", "--no-files"))
        self.assertAlmostEqual(summary["runs"][0]["integral"], 0.25, places=12)

    def test_a_moved_prefix_uses_its_own_plugins_even_through_a_link(self):
        prefix = self.install_and_move()
        link = self.folder / "femrun"
        link.symlink_to(prefix / "bin/femrun")
        self.assert_solves(link)
        listing = run(link, "list", "--json")
        self.assertIn(str(prefix.resolve()), listing)
        self.assertNotIn(str(BUILD), listing)

    def test_pkg_config_builds_a_plugin(self):
        prefix = self.install_and_move()
        folder = next(prefix.rglob("femrun.pc")).parent
        flags = shlex.split(run("pkg-config", "--cflags", "femrun", PKG_CONFIG_PATH=str(folder)))
        run("cc", "-shared", "-fPIC", *flags, ELEMENT, "-o", self.folder / "mine.so")
        self.assert_solves(prefix / "bin/femrun", "element: ./mine.so\n")

    def test_the_cmake_package_builds_a_plugin(self):
        prefix = self.install_and_move()
        (self.folder / "CMakeLists.txt").write_text(CONSUMER)
        run("cmake", "-S", self.folder, "-B", self.folder / "build", f"-DCMAKE_PREFIX_PATH={prefix}")
        run("cmake", "--build", self.folder / "build")
        self.assert_solves(prefix / "bin/femrun", "element: build/libelement.so\n")

    @unittest.skipUnless(shutil.which("dpkg-shlibdeps"), "needs Debian's packaging tools")
    def test_the_debian_package_names_its_libraries_and_runs(self):
        run("cpack", "--config", BUILD / "CPackConfig.cmake", "-B", self.folder)
        (package,) = self.folder.glob("femrun_*.deb")
        depends = run("dpkg-deb", "--field", package, "Depends")
        for library in ("libmumps-seq", "libopenblas0-openmp", "libyaml", "libgomp1"):
            self.assertIn(library, depends)
        run("dpkg-deb", "--extract", package, self.folder / "root")
        self.assert_solves(self.folder / "root/usr/bin/femrun")
