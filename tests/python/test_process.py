"""The package among signals, threads, processes and missing libraries."""

import multiprocessing
import os
import shutil
import signal
import subprocess
import sys
import tempfile
import threading
import unittest
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path

import numpy as np
from numpy.testing import assert_allclose

import femrun

SOURCE = Path(os.environ["SOURCE_DIR"])
PATIENCE = 300  # seconds, after which a test counts as hung

# The solution is x (1 - x), and its energy 1/3.
PARABOLA = {
    "mesh": {"rectangle": {"cells": 4}},
    "order": 2,
    "problem": {"f": 2},
    "boundary": [{"at": ["left", "right"], "value": 0}],
}
LARGE = PARABOLA | {"mesh": {"rectangle": {"cells": 75}}}  # enough for threads
ENDLESS = LARGE | {"time": {"end": 1, "steps": 10**6}}


def energy(case):
    return femrun.run(case, report=False, threads=2).runs[0]["energy"]


def workers():
    return [thread for thread in threading.enumerate() if thread.name == "femrun"]


class Process(unittest.TestCase):
    def interrupt(self, work):
        self.addCleanup(
            signal.signal, signal.SIGINT, signal.signal(signal.SIGINT, signal.default_int_handler)
        )
        with self.assertRaises(KeyboardInterrupt):
            threading.Timer(0.2, os.kill, (os.getpid(), signal.SIGINT)).start()
            work()
        for thread in workers():
            thread.join(PATIENCE)
        self.assertEqual(workers(), [])

    def test_ctrl_c_ends_the_work_and_leaves_nothing_behind(self):
        folder = self.enterContext(tempfile.TemporaryDirectory())
        self.addCleanup(setattr, tempfile, "tempdir", tempfile.tempdir)
        tempfile.tempdir = folder
        self.interrupt(lambda: femrun.run(ENDLESS))
        self.assertEqual(os.listdir(folder), [])
        space = femrun.Space(ENDLESS)
        self.interrupt(space.solve)
        self.assertAlmostEqual(space.matrix("mass").sum(), 1)
        self.assertAlmostEqual(energy(PARABOLA), 1 / 3)

    def test_threads_share_a_space_while_numpy_multiplies(self):
        space, square = femrun.Space(PARABOLA), np.full((200, 200), 0.5)
        jobs = [
            lambda: 3 * energy(PARABOLA),
            lambda: 4 * space.evaluate(space.solve(), [0.5, 0.3]),
            lambda: space.matrix("mass").sum(),
            lambda: (square @ square).min() / 50,
        ]
        with ThreadPoolExecutor(4) as pool:
            assert_allclose(list(pool.map(lambda job: job(), jobs * 10, timeout=PATIENCE)), 1)

    def test_processes_solve_after_the_parent_has(self):
        self.assertAlmostEqual(energy(LARGE), 1 / 3)
        for method in "fork", "spawn":
            with multiprocessing.get_context(method).Pool(1) as pool:
                self.assertAlmostEqual(pool.apply_async(energy, [LARGE]).get(PATIENCE), 1 / 3)
                with self.assertRaises(femrun.Error) as caught:
                    pool.apply_async(partial(femrun.run, PARABOLA, {"boundary": None})).get(PATIENCE)
                self.assertEqual(caught.exception.status, 3)

    def test_python_exits_while_a_daemon_thread_solves(self):
        start = f"threading.Thread(target=femrun.run, args=[{ENDLESS}], daemon=True).start()"
        code = f"import femrun, threading, time; {start}; time.sleep(0.2)"
        done = subprocess.run([sys.executable, "-B", "-c", code], capture_output=True, timeout=PATIENCE)
        self.assertEqual(done.returncode, 0, done.stderr)


class MissingLibraries(unittest.TestCase):
    def setUp(self):
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))

    def test_an_import_names_the_package(self):
        library = shutil.copytree(femrun.__path__[0], self.folder / "femrun") / "lib/libfemrun.so"
        library.write_bytes(library.read_bytes().replace(b"libarpack.so.2", b"libarpack.so.X"))
        command = [sys.executable, "-c", "import femrun"]
        done = subprocess.run(command, cwd=self.folder, capture_output=True, text=True)
        self.assertRegex(done.stderr, "(?s)ImportError: .*libarpack.so.X.*apt install libarpack2-dev")

    def test_a_build_names_the_packages(self):
        (self.folder / "zlib.pc").write_text("Name: zlib\nDescription: alone\nVersion: 1\n")
        done = subprocess.run(
            ["cmake", "-S", SOURCE, "-B", self.folder],
            env=os.environ | {"PKG_CONFIG_LIBDIR": str(self.folder)},
            capture_output=True,
            text=True,
        )
        self.assertRegex(done.stderr, "apt install.* libyaml-dev libcjson-dev libexpat1-dev libarpack2-dev")

    def test_the_manual_installs_what_the_build_needs(self):
        lines = [line.split() for line in (SOURCE / "packages.txt").read_text().splitlines()]
        needed = {package for words in lines if words[:1] == ["build"] for package in words[1:]}
        self.assertEqual(needed - set((SOURCE / "docs/python.md").read_text().split()), set())
