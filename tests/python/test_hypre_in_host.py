"""hypre starts MPI inside a host's process, and must leave that process as it was."""

import ctypes
import itertools
import multiprocessing
import os
import re
import unittest
from pathlib import Path

import femrun

HAS_HYPRE = Path(os.environ["BUILD_DIR"], "plugins/preconditioners/hypre.so").exists()
PATIENCE = 300  # seconds, after which a test counts as hung

CUBE = {
    "mesh": {"box": {"cells": 18, "shape": "hex"}},
    "problem": {"f": 2},
    "boundary": [{"at": ["left", "right"], "value": 0}],
    "probes": {"middle": [0.5, 0.5, 0.5]},
    "solver": "multigrid",
}


def middle():
    return femrun.run(CUBE, report=False, threads=1).runs[0]["probes"]["middle"]["u"]


def state_of_process():
    variables = ctypes.POINTER(ctypes.c_char_p).in_dll(ctypes.CDLL(None), "environ")
    return {
        "environment": list(itertools.takewhile(bool, variables)),
        "sockets": [file for file in Path("/proc/self/fd").iterdir() if file.is_socket()],
        "children": "".join(file.read_text() for file in Path("/proc/self/task").glob("*/children")),
        "handlers": re.findall(r"SigCgt:.*(.{7})\n", Path("/proc/self/status").read_text()),
    }


@unittest.skipUnless(HAS_HYPRE, "needs hypre")
class Host(unittest.TestCase):
    def test_it_leaves_no_trace_and_works_after_a_fork(self):
        os.environ.update(OMPI_MCA_pml="meant-for-another-program")
        before = state_of_process()
        self.assertAlmostEqual(middle(), 0.25, delta=1e-10)
        self.assertIn("libHYPRE", Path("/proc/self/maps").read_text())
        self.assertEqual(state_of_process(), before)
        with multiprocessing.get_context("fork").Pool(1) as pool:
            self.assertAlmostEqual(pool.apply_async(middle).get(PATIENCE), 0.25, delta=1e-10)
