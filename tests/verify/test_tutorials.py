"""The manual is followed as a reader would.

A block such as ```c NAME is that file, and ```diff NAME changes it. The commands of a ```console block are
run, and must print just what it shows, word for word. There "..." stands for any words or for the rest of
one, and the seconds that end a row may differ.
"""

import json
import math
import os
import re
import shutil
import sys
import unittest
from pathlib import Path

from workshop import FEMRUN, SOURCE, Workshop, edited

BLOCK = re.compile(r"^```(\w+) ?(\S*)\n(.*?)^```$", re.DOTALL | re.MULTILINE)


def matches(shown, printed):
    words = re.sub(r"  \d+\.\d{3}$", " SECONDS", shown, flags=re.MULTILINE).split()
    wild = {"...": r"(?:\S+ )*?", "SECONDS": r"\d+\.\d{3} "}
    pattern = "".join(wild.get(word, re.escape(word).replace(r"\.\.\.", r"\S*") + " ") for word in words)
    return bool(re.fullmatch(pattern, "".join(f"{word} " for word in printed.split())))


class Matching(unittest.TestCase):
    def test_only_dots_and_seconds_are_free(self):
        printed = "title\nrow  1.25  0.017\nend\n"
        for shown in "...\nrow 1.25  0.001\n...", "title row 1.2... ... end", "... title ...":
            self.assertTrue(matches(shown, printed), shown)
        for shown in "", "title", "row ...", "... 1.2 ...", "... 25 ...", "...\nrow  0.001\n...":
            self.assertFalse(matches(shown, printed), shown)


class Tutorials(Workshop):
    def change(self, path, difference):
        lines = difference.splitlines(keepends=True)
        old, new = ("".join(line[1:] for line in lines if line[0] == sign) for sign in "-+")
        path.write_text(edited(path.read_text(), old, new))

    def type_in(self, session):
        for command, shown in re.findall(
            r"^\$ (.*)\n((?:[^$].*\n|\n)*)", session.replace("\n\n", "\n"), re.MULTILINE
        ):
            done = self.call(
                *("sh", "-c", command),
                status=2 if "FAILED" in shown else 0,
                PATH=f"{Path(FEMRUN).parent}:{os.environ['PATH']}",
                CPATH=str(SOURCE / "include"),
                OMP_NUM_THREADS="1",
            )
            self.assertNotEqual(shown.split(), ["..."], f"the page shows nothing of `{command}`")
            self.assertTrue(
                matches(shown, done.stdout), f"`{command}` printed\n{done.stdout}\nand not\n{shown}"
            )
            self.assertNotIn("warning", done.stdout + done.stderr)

    def follow(self, page):
        for language, name, text in BLOCK.findall((SOURCE / "docs" / page).read_text()):
            if language == "console":
                self.type_in(text)
            elif language == "diff":
                self.change(self.folder / name, text)
            elif name:
                (self.folder / name).write_text(text)
            # make goes by the time of a file, and a reader is not this quick.
            for plugin in self.folder.glob("*/*.so"):
                os.utime(plugin, (0, 0))

    def runs(self, folder):
        return json.loads((self.folder / folder / "summary.json").read_text())["runs"]

    def test_the_first_tutorial(self):
        self.follow("tutorial.md")
        loss = 2 * math.pi * 0.04 * 70 / math.acosh((0.1**2 + 0.03**2 - 0.04**2) / (2 * 0.1 * 0.03))
        self.assertIn(f"= {loss:.5f} W/m", (SOURCE / "docs/tutorial.md").read_text())
        self.assertAlmostEqual(self.runs("pipe.out")[0]["fluxes"]["pipe"] / loss, 1 - 0.024, delta=5e-4)
        self.call(FEMRUN, "pipe.yaml")
        coarsest, _, finest = (run["fluxes"]["pipe"] / loss for run in self.runs("pipe.out"))
        self.assertAlmostEqual(coarsest, 1, delta=1e-4)
        self.assertAlmostEqual(finest, 1, delta=2e-6)

    def test_coming_from_other_programs(self):
        self.follow("other-programs.md")
        self.assertAlmostEqual(self.runs("plate.out")[0]["integrals"]["total"], 0.737608559, delta=1e-9)

    def test_resuming_in_time(self):
        self.follow("resuming.md")
        summary = json.loads((self.folder / "rod.out/summary.json").read_text())
        self.assertEqual(summary["resumed_steps"], 100)
        middle = summary["runs"][0]["probes"]["middle"]["u"]
        self.assertAlmostEqual(middle / math.exp(-0.3 * math.pi**2), 1, delta=0.01)

    def test_writing_an_element(self):
        self.follow("writing-elements.md")
        finest = [run for run in self.runs("case.out") if run["label"] == "rotated"][-1]
        self.assertEqual(finest["dofs"], 2 * 32 * 33)
        self.assertAlmostEqual(finest["rates"]["l2"], 2, delta=0.02)
        flux, rival = self.runs("flux.out")[2::3]
        self.assertEqual(flux["dofs"], 3 * rival["dofs"])
        self.assertAlmostEqual(flux["rates"]["l2"], 2, delta=0.05)
        self.assertAlmostEqual(rival["rates"]["l2"], 1, delta=0.05)
        self.assertAlmostEqual(flux["errors"]["div"] / rival["errors"]["div"], 1, delta=0.01)

    def test_the_reference(self):
        self.follow("element-interface.md")
        self.assertEqual(len(list(self.folder.glob("*.so"))), 2)

    def test_the_reference_names_every_word(self):
        headers = "".join(
            (SOURCE / "include/femrun" / name).read_text() for name in ("element.h", "define.h")
        )
        words = set(re.findall(r"^static inline \w+ (fem_\w+)\(", headers, re.MULTILINE))
        behind_macros = {"fem_at_point", "fem_moment_of_degrees"}
        self.assertIn("fem_add_dof", words)
        page = (SOURCE / "docs/element-interface.md").read_text()
        self.assertEqual({word for word in words - behind_macros if word not in page}, set())

    def test_checking_a_plugin(self):
        self.follow("checks.md")

    def test_writing_a_map(self):
        self.follow("writing-maps.md")
        (straight,), (curved,) = self.runs("straight"), self.runs("round")
        self.assertGreater(straight["errors"]["l2"], 1e-4)
        self.assertLess(curved["errors"]["h1"], 1e-13)
        self.assertAlmostEqual(curved["measure"], 3 * math.pi / 4, delta=1e-4)
        self.assertAlmostEqual(curved["probes"]["middle"]["u"], math.log(1.5), delta=1e-13)
        (harmonic,), (faded,) = self.runs("harmonic"), self.runs("faded")
        self.assertAlmostEqual(faded["measure"], harmonic["measure"], delta=1e-12)
        self.assertAlmostEqual(faded["integral"], harmonic["integral"], delta=1e-4)
        self.assertNotAlmostEqual(faded["integral"], harmonic["integral"], delta=1e-9)

    def test_writing_a_form(self):
        self.follow("writing-forms.md")
        cooling = (4 * math.log(2) - 2) / (2 * math.log(2) + 1)
        for (run,) in self.runs("heat.out"), self.runs("mixed.out"):
            self.assertAlmostEqual(run["integrals"]["cooling"], cooling, delta=1e-5)
        self.assertAlmostEqual(self.runs("rates.out")[-1]["rates"]["h1"], 2, delta=0.03)

    def test_writing_an_equation(self):
        self.follow("equation-files.md")
        (run,) = self.runs("skin.out")
        self.assertAlmostEqual(run["probes"]["edge"]["w"], 1.5, delta=1e-12)
        self.assertAlmostEqual(run["probes"]["edge"]["steepness"], 0.5, delta=1e-12)

    def test_writing_a_solver(self):
        self.follow("solver.md")
        energies = [run["energy"] for run in self.runs("solvers.out")]
        self.assertEqual(len(energies), 4)
        for mumps, gauss in energies[:2], energies[2:]:
            self.assertAlmostEqual(gauss / mumps, 1, delta=1e-12)

    def test_the_readme(self):
        (self.folder / "build").symlink_to(Path(FEMRUN).parent)
        self.follow("../README.md")
        self.assertTrue((self.folder / "sine.out/report.html").exists())
        self.assertEqual(len({run["label"] for run in self.runs("case.out")}), 2)
        self.assert_passes(self.check(self.build("morley", (self.folder / "morley.c").read_text())))

    def test_resuming(self):
        shutil.copytree(SOURCE / "configs", self.folder / "configs", ignore=shutil.ignore_patterns("*.out"))
        self.follow("sampling.md")
        summary = json.loads((self.folder / "random-shapes.out/summary.json").read_text())
        self.assertEqual(summary["resumed_samples"], 64)

    def test_reading_matrices(self):
        case = "{mesh: {rectangle: {cells: 2}}, order: 1, problem: {exact: x*x}, output: {matrices: true}}"
        (self.folder / "case.yaml").write_text(case)
        self.call(FEMRUN, "case.yaml")
        self.follow("results.md")
        script = (self.folder / "matrices.py").read_text() + "print(stiffness.shape, round(load.sum(), 12))"
        self.assertEqual(self.call(sys.executable, "-c", script).stdout, "(9, 9) -2.0\n")
