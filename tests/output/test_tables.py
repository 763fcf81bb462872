"""The matrices, summary.json and results.csv."""

import csv
import re

import numpy
from numpy.testing import assert_allclose
from scipy.io import mminfo, mmread
from scipy.linalg import eigh
from written import AWKWARD, CONFIGS, CaseTest

PARABOLA = {
    "mesh": {"rectangle": {"cells": 2}},
    "problem": {"exact": "x*(1 - x)"},
    "boundary": [{"at": ["left", "right"], "value": 0}],
    "probes": {"p": [0.5, 0.25]},
}


def flattened(item, path=()):
    if not isinstance(item, dict | list):
        return {".".join(path): item}
    parts = item.items() if isinstance(item, dict) else enumerate(item, 1)
    return {name: leaf for key, part in parts for name, leaf in flattened(part, (*path, str(key))).items()}


class Matrices(CaseTest):
    def matrices(self, case):
        self.run = self.solve({**case, "output": {"matrices": True, "vtk": "none", "report": False}})["runs"][
            0
        ]
        stiffness, mass, load = (mmread(self.out / f"{name}.mtx") for name in ("stiffness", "mass", "load"))
        return stiffness.toarray(), mass.toarray(), load[:, 0]

    def test_linear_elements_on_a_line(self):
        case = {"mesh": {"interval": {"cells": 3}}, "problem": {"a": 2, "f": "x"}}
        stiffness, mass, load = self.matrices({**case, "boundary": [{"at": "left", "value": 1}]})
        beside, diagonal = numpy.eye(4, k=1) + numpy.eye(4, k=-1), numpy.diag([1, 2, 2, 1])
        assert_allclose(stiffness, 6 * (diagonal - beside), atol=1e-14)
        assert_allclose(mass, (2 * diagonal + beside) / 18, atol=1e-16)
        assert_allclose(load, mass @ numpy.linspace(0, 1, 4), atol=1e-16)
        self.assertEqual(mminfo(self.out / "stiffness.mtx")[5], "symmetric")

    def test_convection_has_a_row_for_each_test_function(self):
        case = {"mesh": {"interval": {"cells": 1}}, "problem": {"b": [2]}}
        stiffness, _, _ = self.matrices({**case, "boundary": [{"at": "all", "robin": 3, "flux": 0}]})
        assert_allclose(stiffness, [[1 - 1 + 3, -1 + 1], [-1 - 1, 1 + 1 + 3]], atol=1e-14)

    def test_other_elements_give_the_energy_and_the_spectrum_of_a_square(self):
        for element, order in ("lagrange", 5), ("argyris", 5):
            case = {"mesh": {"rectangle": {"cells": 2}}, "problem": {"c": 1, "f": "x*y"}}
            stiffness, mass, load = self.matrices({**case, "element": element, "order": order})
            self.assertEqual(len(load), self.run["dofs"])
            assert_allclose(load @ numpy.linalg.solve(stiffness, load), self.run["energy"], rtol=1e-10)
            lowest = eigh(stiffness, mass, eigvals_only=True)[:4]
            assert_allclose(lowest, 1 + numpy.pi**2 * numpy.array([0, 1, 1, 2]), rtol=1e-4)


class Summary(CaseTest):
    def rows(self):
        with open(self.out / "results.csv", newline="", encoding="utf-8") as stream:
            return list(csv.DictReader(stream, strict=True))

    def test_a_study_of_linear_elements_has_its_closed_forms(self):
        runs = self.solve({**PARABOLA, "study": {"levels": 2}})["runs"]
        for run, n in zip(runs, (2, 4), strict=True):
            wanted = {
                "cells": 2 * n**2,
                "dofs": (n + 1) ** 2,
                "unknowns": n**2 - 1,
                "h": 2**0.5 / n,
                "measure": 1,
                "integral": (1 - n**-2) / 6,
                "energy": (1 - n**-2) / 3,
                "errors.l2": n**-2 / 30**0.5,
                "errors.h1": 1 / n / 3**0.5,
                "probes.p.u": 0.25,
            }
            assert_allclose([flattened(run)[key] for key in wanted], list(wanted.values()), rtol=1e-12)
        self.assertEqual(runs[0]["rates"], {"l2": None, "h1": None})
        assert_allclose(list(runs[1]["rates"].values()), [2, 1])
        assert_allclose(runs[1]["dof_rates"]["l2"], numpy.log(4) / numpy.log(25 / 9))

    def test_the_csv_has_every_digit_of_the_summary(self):
        modes = {"label": "modes", "problem": {"eigenvalues": 2}, "probes": {}}
        variants = [{"label": "linear"}, {"element": "argyris"}, modes]
        runs = self.solve({**PARABOLA, "study": {"levels": 2}, "compare": variants})["runs"]
        for run, row in zip(runs, self.rows(), strict=True):
            del run["files"]
            words = {"true": True, "false": False}
            found = {
                name: text
                if name in ("label", "element", "solver.name")
                else words[text]
                if text in words
                else float(text)
                for name, text in row.items()
                if text
            }
            self.assertEqual(found, {name: leaf for name, leaf in flattened(run).items() if leaf is not None})

    def test_the_files_are_listed(self):
        summary = self.solve(
            {**PARABOLA, "compare": [{"label": "A/b"}, {"label": "a b", "output": {"matrices": True}}]}
        )
        self.assertCountEqual(summary["files"], [path.name for path in self.out.iterdir()])
        self.assertEqual(
            [run["files"][0] for run in summary["runs"]], ["solution-a-b.vtu", "solution-a-b_run1.vtu"]
        )

    def test_text_stays_text(self):
        variants = [{"label": AWKWARD}, {"label": "two\nlines"}]
        summary = self.solve(
            {**PARABOLA, "title": AWKWARD, "probes": {AWKWARD: [0.5, 0.5]}, "compare": variants}
        )
        run, rows = summary["runs"][0], self.rows()
        self.assertEqual([summary["title"], run["label"], *run["probes"]], [AWKWARD] * 3)
        self.assertEqual([row["label"] for row in rows], ["'" + AWKWARD, "two\nlines"])
        self.assertAlmostEqual(float(rows[1][f"probes.{AWKWARD}.u"]), 0.25)
        self.assertTrue(all(re.fullmatch(r"[a-z0-9.-]+", name) for name in summary["files"]))

    def test_the_manual_names_every_field(self):
        manual = set(re.findall(r"`(\w+)`", (CONFIGS.parent / "docs/results.md").read_text(encoding="utf-8")))
        others = [
            {"problem": {"equation": "plate", "exact": "x^2"}, "element": "morley"},
            {
                "problem": {"equation": "elasticity", "young": 1, "nu": 0, "exact": ["x", 0]},
                "boundary": [{"at": "left", "value": [0, 0]}],
            },
            {"problem": {"eigenvalues": 2}, "probes": {}},
            {"problem": {"weak": "u*v = v"}, "integrals": {"left": "u"}},
            {"element": "absent"},
        ]
        summary = self.solve(
            {**PARABOLA, "study": {"levels": 2}, "compare": [{"order": 1}, *others]}, status=2
        )
        names = {name for path in flattened(summary) for name in path.split(".") if not name.isdigit()}
        self.assertEqual(names - manual, {"left", "right", "bottom", "top"})
