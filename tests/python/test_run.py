"""Cases from Python: dicts and files, results, errors and warnings, and the manual's code."""

import contextlib
import html
import io
import json
import os
import pickle
import random
import re
import runpy
import subprocess
import tempfile
import unittest
import warnings
from fractions import Fraction
from pathlib import Path

import numpy as np

import femrun

SOURCE = Path(os.environ["SOURCE_DIR"])
SQUARE = {"mesh": {"rectangle": {"cells": 2}}, "order": 2, "problem": {"exact": "x*y"}}
CONVECTED = SQUARE | {"problem": {"a": 1e-6, "b": (1, 0), "f": 1}, "boundary": [{"at": "all", "value": 0}]}


def program(*words):
    return subprocess.run([os.environ["FEMRUN"], *words, "--no-files"], capture_output=True, text=True)


class Running(unittest.TestCase):
    def setUp(self):
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))

    def refusal(self, *arguments):
        with self.assertRaises(femrun.Error) as caught:
            femrun.run(*arguments)
        return caught.exception

    def test_a_file_gives_what_the_program_prints(self):
        path = SOURCE / "configs/bracket.yaml"
        printed = json.loads(program(path, "--json", "--set", "study.levels=1").stdout)
        results = femrun.run(path, {"study.levels": 1})
        for run in printed["runs"] + results.runs:
            del run["seconds"]
        self.assertEqual(results.summary, printed)

    def test_a_file_fails_as_in_the_program(self):
        path = self.folder / "ä b.yaml"
        for status, text in (
            (2, "mesh: {rectangel: {}}"),
            (3, "{mesh: {rectangle: {cells: 2}}, problem: {f: 1}}"),
        ):
            path.write_text(text)
            error, done = self.refusal(path), program(path)
            self.assertEqual((error.status, done.returncode), (status, status))
            self.assertEqual(f"{error}\n", done.stderr)

    def test_files_are_kept_only_in_a_folder(self):
        with contextlib.chdir(self.folder):
            self.assertEqual(femrun.run(SQUARE).summary["files"], [])
            self.assertEqual(os.listdir(), [])
        results = femrun.run(SQUARE, folder=self.folder / "out")
        self.assertCountEqual(os.listdir(self.folder / "out"), results.summary["files"])
        self.assertEqual(results.report, (self.folder / "out/report.html").read_text())

    def test_a_notebook_gets_the_report_in_a_frame(self):
        results = femrun.run(SQUARE | {"title": '"><b>'})
        page = re.fullmatch(r'<iframe srcdoc="([^"<>]*)"[^<>]*></iframe>', results._repr_html_())[1]
        self.assertEqual(html.unescape(page).replace('<base href="about:srcdoc">', ""), results.report)
        self.assertIn('id="pictures"', results.report)
        self.assertIsNone(femrun.run(SQUARE, report=False)._repr_html_())
        self.assertIsNone(femrun.run(SQUARE, {"output.report": np.False_})._repr_html_())

    def test_a_dict_takes_what_python_users_have(self):
        corners = np.array([[0, 0], [2, 0], [2, 1], [0, 1]], np.float32)
        case = {
            "mesh": {"inline": {"vertices": corners, "cells": [range(4)]}},
            "order": np.int8(2),
            "define": {"k": Fraction(1, 4), "tiny": np.float64(-1e-300), "third": np.array(1 / 3)},
            "problem": {"exact": np.str_("k*x*y + tiny")},
            "probes": {np.int64(7): (1, np.float16(0.5))},
            "integrals": {"exactly": "third - 1/3"},
        }
        run = femrun.run(case, report=False).runs[0]
        self.assertAlmostEqual(run["probes"]["7"]["u"], 0.125, places=13)
        self.assertEqual(run["integrals"]["exactly"], 0)
        on_file = femrun.run(SQUARE, {"mesh": {"file": SOURCE / "configs/bracket.msh"}}, report=False)
        self.assertGreater(on_file.runs[0]["cells"], 100)

    def test_any_text_stays_as_it_is(self):
        draw = random.Random(1)
        pieces = [
            *"\"'\\#:-,[]{}&*!|>%@ \t\n\r\x1b\x7f\x85\xa0\u2028\u200b\ufeffé𝜎a1",
            "null",
            "\\ud835\\udf0e",
        ]
        texts = ["null", "~", "true", "<<", "null\n"] + [
            "".join(draw.choices(pieces, k=6)) for _ in range(40)
        ]
        for text in texts:
            for arguments in (SQUARE | {"title": text},), (SQUARE, {"title": text}):
                self.assertEqual(femrun.run(*arguments, report=False).summary["title"], text)

    def test_errors_name_the_key(self):
        loop = []
        loop.append(loop)
        for change, start in [
            ({"problem": {"exact": "x +\n q"}}, "case['problem']['exact']: unknown name 'q'"),
            (
                {"boundary": [{"at": "top", "value": 0}, {"at": "lft", "value": 0}]},
                "case['boundary'][1]['at']: ",
            ),
            ({"probes": {"a b": np.array([5, 5])}}, "case['probes']['a b']: the probe"),
            ({"problem": {"f": lambda x: x}}, "case['problem']['f']: expected a number, text"),
            ({"probes": {"p": [0, np.nan]}}, "case['probes']['p'][1]: expected a finite number"),
            ({"title": "a\0b"}, "case['title']: "),
            ({"title": "\udcff"}, "case['title']: "),
            ({"compare": loop}, "case['compare'][0][0]"),
            ({"mesh": None}, "case: no mesh"),
        ]:
            error = self.refusal(SQUARE | change)
            self.assertEqual((str(error)[: len(start)], error.status), (start, 2))
        self.assertIn("settings['order']: ", str(self.refusal(SQUARE, {"order": {1, 2}})))

    def test_an_error_keeps_the_runs_that_succeeded_even_when_pickled(self):
        error = pickle.loads(
            pickle.dumps(self.refusal(SQUARE, {"compare": [{"element": "no"}, {"order": 2}]}))
        )
        self.assertEqual(error.status, 2)
        self.assertIn("no element plugin is named 'no'", str(error))
        self.assertAlmostEqual(error.results.runs[0]["integral"], 0.25, places=13)

    def test_warnings_point_at_the_caller_and_can_be_errors(self):
        with self.assertWarns(femrun.CaseWarning) as caught:
            results = femrun.run(CONVECTED, report=False)
        self.assertEqual(caught.filename, __file__)
        self.assertIn(str(caught.warning), results.summary["warnings"])
        self.assertNotIn("<case>", str(caught.warning))
        with warnings.catch_warnings(action="error"), self.assertRaises(femrun.CaseWarning):
            femrun.run(CONVECTED, report=False)

    def test_the_code_of_the_manual_runs(self):
        for page in "README.md", "docs/python.md":
            blocks = re.findall(
                r"^```python\n(.*?)^```", (SOURCE / page).read_text(), re.DOTALL | re.MULTILINE
            )
            self.assertTrue(blocks)
            with contextlib.redirect_stdout(io.StringIO()):
                exec("".join(blocks), {"__name__": "__main__"})

    def test_the_example_finds_the_fin_of_the_theory(self):
        with contextlib.redirect_stdout(io.StringIO()):
            found = runpy.run_path(SOURCE / "examples/cooling_fin.py")
        m = found["best"].x * (2 * found["COOLING"] / (found["CONDUCTIVITY"] * found["thickness"])) ** 0.5
        self.assertAlmostEqual(np.sinh(2 * m) / (6 * m), 1, delta=1e-3)  # where tanh(m) / m^(1/3) is greatest
