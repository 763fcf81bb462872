"""Drawings, which the gmsh program meshes. A stand-in plays the faults that it rarely has."""

import json
import math
import os
import signal
import subprocess
import tempfile
import time
import unittest
from pathlib import Path

FEMRUN = os.environ["FEMRUN"]
DISK = """\
SetFactory("OpenCASCADE");
Disk(1) = {0, 0, 0, 1};
Physical Surface("disk") = {1};
Physical Curve("rim") = {1};
"""
PROBLEM = "problem: {f: 4}\nboundary: [{at: rim, value: 0}]\n"


def is_running(process_id):
    try:
        return Path(f"/proc/{process_id}/stat").read_text().split()[2] != "Z"
    except OSError:
        return False


class Drawings(unittest.TestCase):
    def setUp(self):
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))
        self.environment = os.environ.copy()
        self.write("disk.geo", DISK)

    def write(self, name, text):
        (self.folder / name).parent.mkdir(exist_ok=True)
        (self.folder / name).write_text(text, encoding="utf-8")

    def femrun(self, *words, status=0):
        done = subprocess.run(
            [FEMRUN, *words],
            cwd=self.folder,
            env=self.environment,
            capture_output=True,
            text=True,
            check=False,
        )
        self.assertEqual(done.returncode, status, done.stderr)
        return done

    def runs(self, case):
        self.write("case.yaml", case)
        return json.loads(self.femrun("case.yaml", "--json", "--no-files").stdout)["runs"]

    def refusal(self, case, *words, status=2):
        self.write("case.yaml", case)
        return self.femrun("case.yaml", *(words or ["--no-files"]), status=status).stderr

    def stand_in(self, commands):
        self.write("bin/gmsh", f"#!/bin/sh\n{commands}\n")
        (self.folder / "bin/gmsh").chmod(0o755)
        self.environment["PATH"] = f"{self.folder / 'bin'}:{os.environ['PATH']}"

    def test_the_case_overrides_the_script_whatever_its_name(self):
        name = '-it\'s $(a) "disk"; é.geo'
        self.write(
            name, DISK + "Mesh.MeshSizeMax = 0.05; Mesh.MeshSizeFactor = 3; Mesh.ElementOrder = 1; Mesh 2;\n"
        )
        (run,) = self.runs(
            f"mesh: {{file: {json.dumps(name)}, size: 0.25, order: 3, scale: 0.01}}\n{PROBLEM}"
        )
        self.assertAlmostEqual(run["measure"] / (math.pi * 1e-4), 1, delta=1e-4)
        self.assertAlmostEqual(run["cells"] * 0.25**2 * math.sqrt(3) / 4 / math.pi, 1.2, delta=0.3)
        self.assertEqual(len(list(self.folder.iterdir())), 3)

    def test_a_sweep_over_the_size_has_rates_for_each_order(self):
        runs = self.runs(
            "define: {n: 1, h: 1/n, wave: sin(2*x)*exp(y)}\nmesh: {file: disk.geo, size: h, order: 2}\n"
            "problem: {exact: wave}\nstudy: {sweep: {n: [4, 10]}, orders: [1, 2]}"
        )
        self.assertIsNone(runs[0]["rates"]["l2"])
        for order, run in enumerate(runs[2:], 1):
            self.assertAlmostEqual(run["rates"]["l2"], order + 1, delta=0.25)
            self.assertAlmostEqual(run["rates"]["h1"], order, delta=0.25)

    def test_errors_are_estimated_against_the_finest_mesh(self):
        sweep = (
            "define: {h: 1}\nmesh: {file: disk.geo, size: h, order: 2}\nstudy: {sweep: {h: [0.3, 0.04]}}\n"
        )
        estimated = self.runs(sweep + PROBLEM)[0]["errors"]["h1"]
        true = self.runs(
            "mesh: {file: disk.geo, size: 0.3, order: 2}\n" + PROBLEM.replace("4", "4, exact: 1 - x^2 - y^2")
        )
        self.assertAlmostEqual(estimated / true[0]["errors"]["h1"], 1, delta=0.1)

    def test_a_sweep_that_changes_the_problem_has_no_rates(self):
        runs = self.runs(
            "define: {h: 1, k: 2*h}\nmesh: {file: disk.geo, size: h}\nproblem: {exact: sin(k*x)}\n"
            "study: {sweep: {h: [0.4, 0.2]}}"
        )
        self.assertIsNone(runs[1]["rates"]["l2"])

    def test_a_step_file_keeps_its_unit_and_its_solids_are_joined(self):
        self.write(
            "two.geo",
            'SetFactory("OpenCASCADE"); Box(1) = {0, 0, 0, 1, 1, 1}; Box(2) = {1, 0, 0, 2, 1, 1};\n',
        )
        subprocess.run(
            ["gmsh", "two.geo", "-0", "-o", "two.step"], cwd=self.folder, capture_output=True, check=True
        )
        self.write("two.STP", (self.folder / "two.step").read_text().replace(".MILLI.", "$"))
        self.write("case.yaml", "mesh: {file: two.STP, size: 1}\nproblem: {f: 1}")
        facts = json.loads(self.femrun("mesh", "case.yaml", "--json").stdout)
        self.assertAlmostEqual(facts["measure"], 3)
        self.assertEqual((facts["pieces"], facts["warnings"]), (1, []))
        names = [group["name"] for group in facts["groups"]]
        self.assertCountEqual(names, [*map(str, range(1, 12)), "solid1", "solid2"])

    def test_an_error_has_its_file_and_line(self):
        self.write("parts/sizes.geo", "a = 1;\nLine(7) = {8, 9};\n")
        self.write("disk.geo", 'Include "parts/sizes.geo";\n' + DISK)
        said = self.refusal(f"mesh: {{file: disk.geo}}\n{PROBLEM}")
        self.assertRegex(said, r"parts/sizes.geo:2: gmsh: .*\n  Line\(7\) = \{8, 9\};\n.*point 8")

    def test_folded_cells_are_untangled(self):
        self.write(
            "ring.geo",
            'SetFactory("OpenCASCADE"); Disk(1) = {0, 0, 0, 1}; Disk(2) = {0.01, 0, 0, 0.98};\n'
            "BooleanDifference{Surface{1}; Delete;}{Surface{2}; Delete;}\n"
            "Transfinite Curve{:} = 12; Mesh.ElementOrder = 2;\n",
        )
        subprocess.run(["gmsh", "ring.geo", "-2"], cwd=self.folder, capture_output=True, check=True)
        self.refusal("mesh: {file: ring.msh}\nproblem: {f: 1}", status=2)
        (run,) = self.runs("mesh: {file: ring.geo}\nproblem: {c: 1, f: 1}")
        self.assertAlmostEqual(run["measure"], math.pi * (1 - 0.98**2), delta=1e-3)

    def test_an_empty_drawing(self):
        self.write("disk.geo", "// nothing yet\n")
        self.assertIn("finds no curves", self.refusal(f"mesh: {{file: disk.geo}}\n{PROBLEM}"))

    def test_commands_that_gmsh_would_drop(self):
        self.write("disk.geo", DISK + "a = 2; Dilate {{0, 0, 0}, a} {Surface{1};}")
        self.assertIn(
            "disk.geo:5: gmsh would read only", self.refusal(f"mesh: {{file: disk.geo}}\n{PROBLEM}")
        )

    def test_a_size_in_the_wrong_unit_is_refused_at_once(self):
        self.assertIn("far too many cells", self.refusal(f"mesh: {{file: disk.geo, size: 1e-5}}\n{PROBLEM}"))

    def test_the_keys_are_checked(self):
        for mesh, words in {
            "file: disk.geo, size: 0": "size: expected a positive number",
            "file: disk.geo, order: 11": "order",
            "file: disk.geo, h: 1": "did you mean 'size'",
            "disk: {rings: 2}, scale: -1": "scale: expected a positive number",
            "disk: {rings: 2}, scale: 1e200": "another unit",
            "disk: {rings: 2}, size: 1": "is for a drawing",
            "file: disk.msh, order: 2": "beside 'mesh'",
        }.items():
            self.assertIn(words, self.refusal(f"mesh: {{{mesh}}}\n{PROBLEM}"))

    def test_a_scaled_disk_keeps_its_true_rim(self):
        (run,) = self.runs(f"mesh: {{disk: {{rings: 2}}, scale: 3, refine: 1}}\norder: 4\n{PROBLEM}")
        self.assertAlmostEqual(run["measure"], 9 * math.pi, delta=1e-6)

    def test_an_included_file_is_an_input(self):
        self.write("sizes.geo", "r = 1;")
        self.write("disk.geo", 'Include "sizes.geo";\n' + DISK)
        self.write(
            "case.yaml",
            f"mesh: {{file: disk.geo}}\n{PROBLEM}time: {{end: 1, steps: 2}}".replace(
                "f: 4", "f: 4, capacity: 1"
            ),
        )
        self.femrun("case.yaml", "-o", "out", "--resume")
        self.write("sizes.geo", "r = 2;")
        self.assertIn(
            "the case has changed", self.femrun("case.yaml", "-o", "out", "--resume", status=2).stderr
        )

    def test_a_missing_program(self):
        self.environment["PATH"] = str(self.folder)
        self.assertIn("apt install gmsh", self.refusal(f"mesh: {{file: disk.geo}}\n{PROBLEM}"))

    def test_a_program_that_dies_or_writes_nothing(self):
        for commands, status, words in ("kill -9 $$", 1, "ended by a signal"), ("true", 2, "without a mesh"):
            self.stand_in(commands)
            self.assertIn(words, self.refusal(f"mesh: {{file: disk.geo}}\n{PROBLEM}", status=status))

    def test_an_interrupt_ends_the_program_and_leaves_nothing(self):
        self.stand_in("echo $$ > bin/new; mv bin/new bin/id; exec sleep 600")
        self.write("case.yaml", f"mesh: {{file: disk.geo}}\n{PROBLEM}")
        before = set(self.folder.iterdir())
        with subprocess.Popen(
            [FEMRUN, "case.yaml"],
            cwd=self.folder,
            env=self.environment,
            preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
        ) as process:
            while not (self.folder / "bin/id").exists() and process.poll() is None:
                time.sleep(0.01)
            process.send_signal(signal.SIGINT)
        self.assertEqual(process.returncode, -signal.SIGINT)
        child, deadline = int((self.folder / "bin/id").read_text()), time.monotonic() + 60
        while is_running(child) and time.monotonic() < deadline:
            time.sleep(0.01)
        self.assertFalse(is_running(child))
        self.assertEqual(set(self.folder.iterdir()), before)
