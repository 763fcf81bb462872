"""An installed femrun works wherever it is moved, and is enough to build plugins and programs against."""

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
EXAMPLE = "share/femrun/examples/poisson.c"

# The product of the two linear factors is reproduced exactly, and its integral is 1/4.
CASE = "mesh: {rectangle: {cells: 2}}\norder: 2\nproblem: {exact: x*y}\n"

CONSUMER = f"""
cmake_minimum_required(VERSION 3.20)
project(consumer C)
find_package(femrun REQUIRED)
add_library(element MODULE "{ELEMENT}")
target_link_libraries(element PRIVATE femrun::plugin)
add_executable(poisson "${{CMAKE_PREFIX_PATH}}/{EXAMPLE}")
target_link_libraries(poisson PRIVATE femrun::femrun)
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

    def assert_has_the_equations(self, program):
        found = json.loads(run(program, "list", "--json"))["equations"]
        shipped = {path.stem for path in SOURCE.glob("plugins/equations/*.yaml")}
        self.assertEqual({equation["name"] for equation in found}, shipped)

    def assert_example_works(self, program, **environment):
        lines = run(program, **environment).splitlines()
        by_femrun, by_hand = (float(line.split()[-1]) for line in lines)
        self.assertAlmostEqual(by_femrun, by_hand, places=11)
        self.assertAlmostEqual(by_femrun, 0.07367135, places=6)  # from the double sine series

    def test_a_moved_prefix_uses_its_own_plugins_even_through_a_link(self):
        prefix = self.install_and_move()
        link = self.folder / "femrun"
        link.symlink_to(prefix / "bin/femrun")
        self.assert_solves(link)
        listing = run(link, "list", "--json")
        self.assertIn(str(prefix.resolve()), listing)
        self.assertNotIn(str(BUILD), listing)
        self.assert_has_the_equations(link)
        for name in ("femrun/femrun-case.schema.json", "man/man1/femrun.1", "doc/femrun/case.md"):
            self.assertTrue((prefix / "share" / name).is_file(), name)

    def test_pkg_config_builds_a_plugin_and_a_program(self):
        prefix = self.install_and_move()
        folder = next(prefix.rglob("femrun.pc")).parent
        flags = shlex.split(run("pkg-config", "--cflags", "femrun", PKG_CONFIG_PATH=str(folder)))
        run("cc", "-shared", "-fPIC", *flags, ELEMENT, "-o", self.folder / "mine.so")
        self.assert_solves(prefix / "bin/femrun", "element: ./mine.so\n")
        flags += shlex.split(run("pkg-config", "--libs", "femrun", PKG_CONFIG_PATH=str(folder)))
        strict = ("-std=c99", "-pedantic", "-Wall", "-Wextra", "-Werror")
        run("cc", *strict, prefix / EXAMPLE, *flags, "-o", self.folder / "poisson")
        self.assert_example_works(self.folder / "poisson", LD_LIBRARY_PATH=str(folder.parent))

        page = (SOURCE / "docs/library.md").read_text(encoding="utf-8")
        (self.folder / "page.c").write_text(page.split("```c\n")[1].split("```")[0])
        run("cc", *strict, self.folder / "page.c", *flags, "-o", self.folder / "page")
        printed = run(self.folder / "page", LD_LIBRARY_PATH=str(folder.parent))
        self.assertLess(float(printed.removeprefix("L2 error ")), 1e-4)

    def test_the_cmake_package_builds_a_plugin_and_a_program(self):
        prefix = self.install_and_move()
        (self.folder / "CMakeLists.txt").write_text(CONSUMER)
        run("cmake", "-S", self.folder, "-B", self.folder / "build", f"-DCMAKE_PREFIX_PATH={prefix}")
        run("cmake", "--build", self.folder / "build")
        self.assert_solves(prefix / "bin/femrun", "element: build/libelement.so\n")
        self.assert_example_works(self.folder / "build/poisson")

    @unittest.skipUnless(shutil.which("dpkg-shlibdeps"), "needs Debian's packaging tools")
    def test_the_debian_package_names_its_libraries_and_runs(self):
        run("cpack", "--config", BUILD / "CPackConfig.cmake", "-B", self.folder)
        (package,) = self.folder.glob("femrun_*.deb")
        depends = run("dpkg-deb", "--field", package, "Depends")
        for library in ("libmumps-seq", "libopenblas0-openmp", "libyaml", "libgomp1"):
            self.assertIn(library, depends)
        self.assertNotIn("libopenmpi", depends)
        if (BUILD / "plugins/preconditioners/hypre.so").exists():
            (hypre,) = self.folder.glob("femrun-hypre_*.deb")
            self.assertIn("libhypre", run("dpkg-deb", "--field", hypre, "Depends"))
            self.assertIn("femrun-hypre", run("dpkg-deb", "--field", package, "Recommends"))
        run("dpkg-deb", "--extract", package, self.folder / "root")
        self.assert_solves(self.folder / "root/usr/bin/femrun")
        self.assert_has_the_equations(self.folder / "root/usr/bin/femrun")
