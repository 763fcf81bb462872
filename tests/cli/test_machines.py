"""Limits and settings that a batch system or a shell imposes."""

import json
import os
import resource
import shutil
import subprocess
import time
import unittest
from pathlib import Path

from program import BUILD, FEMRUN, SOURCE, ProgramTest

PATIENCE = 300  # seconds, after which a run counts as hung
CORES = os.sched_getaffinity(0)
SANITIZED = "FEMRUN_SANITIZE:BOOL=ON" in (BUILD / "CMakeCache.txt").read_text()
LARGE = ["case.yaml", "--set", "mesh.rectangle.cells=100"]  # enough for threads, also those of BLAS
SAMPLED = """\
mesh: {disk: {rings: 4}}
problem: {f: 1}
boundary: [{at: all, value: 0}]
deform: {radius: {cos: [0.1]}}
sampling: {samples: 1000000}
"""
SHELL_OF_SRUN = {
    "SLURM_JOBID": "1",
    "SLURM_NODELIST": "localhost",
    "SLURM_STEP_ID": "0",
    "SLURM_PROCID": "0",
    "SLURM_STEP_NUM_TASKS": "4",
    "SLURM_PTY_PORT": "1",
}


class Machines(ProgramTest):
    def assert_solves(self, *words, **variables):
        summary = self.summary(*words, env=os.environ | variables, timeout=PATIENCE)
        self.assertAlmostEqual(summary["runs"][0]["energy"], 1 / 3, delta=1e-10)

    def test_openmp_may_grant_fewer_threads_than_are_asked_for(self):
        for setting in (
            {"OMP_THREAD_LIMIT": "1"},
            {"OMP_THREAD_LIMIT": "2"},
            {"OMP_DYNAMIC": "true"},
            {"OMP_MAX_ACTIVE_LEVELS": "0"},
        ):
            with self.subTest(setting):
                self.assert_solves(*LARGE, "--threads", str(len(CORES) + 2), **setting)

    def test_waiting_threads_spin_briefly_unless_told_otherwise(self):
        plain = {name: value for name, value in os.environ.items() if "OMP_" not in name}
        for setting, spins in ({}, "10000"), ({"OMP_WAIT_POLICY": "passive"}, "0"):
            environment = plain | setting | {"OMP_DISPLAY_ENV": "verbose"}
            said = subprocess.run([FEMRUN, "-V"], env=environment, capture_output=True, text=True, check=True)
            self.assertIn(f"GOMP_SPINCOUNT = '{spins}'", said.stderr)

    def run_within(self, kind, megabytes):
        return subprocess.run(
            [FEMRUN, *LARGE, "--json", "--no-files", "--threads", "64"],
            cwd=self.folder,
            preexec_fn=lambda: resource.setrlimit(kind, (megabytes << 20,) * 2),
            capture_output=True,
            encoding="utf-8",
            timeout=PATIENCE,
            check=False,
        )

    @unittest.skipIf(SANITIZED, "AddressSanitizer needs terabytes of addresses")
    def test_it_finishes_or_refuses_under_any_limit_on_its_memory(self):
        for kind in (resource.RLIMIT_AS, resource.RLIMIT_DATA):
            for megabytes in (*range(120, 520, 20), 1000, 2000, 4000):
                with self.subTest(kind=kind, megabytes=megabytes):
                    done = self.run_within(kind, megabytes)
                    if done.returncode == 0 or megabytes >= 1000:
                        self.assertEqual(done.returncode, 0, done.stderr)
                        self.assertAlmostEqual(
                            json.loads(done.stdout)["runs"][0]["energy"], 1 / 3, delta=1e-10
                        )
                    else:
                        self.assertIn(done.returncode, (1, 2), done.stderr)
                        self.assertIn("memory", done.stderr)

    @unittest.skipIf(len(CORES) < 2, "needs two cores")
    def test_workers_are_not_bound_to_the_core_of_their_parent(self):
        self.write("sampled.yaml", SAMPLED)
        words = [FEMRUN, "sampled.yaml", "-q", "--no-files", "--threads", "2"]
        with subprocess.Popen(words, cwd=self.folder, env=os.environ | {"OMP_PROC_BIND": "true"}) as run:
            children = Path(f"/proc/{run.pid}/task/{run.pid}/children")
            masks, deadline = [], time.monotonic() + PATIENCE
            while masks != [CORES] * 2 and run.poll() is None and time.monotonic() < deadline:
                time.sleep(0.02)
                masks = [os.sched_getaffinity(int(pid)) for pid in children.read_text().split()]
            run.kill()
        self.assertEqual(masks, [CORES] * 2)

    def test_it_runs_alone_in_the_interactive_shell_of_srun(self):
        self.assert_solves("case.yaml", **SHELL_OF_SRUN)
        self.assert_solves("case.yaml", **SHELL_OF_SRUN, PMI_RANK="0", PMI_SIZE="4")

    def test_a_task_of_srun_is_no_shell(self):
        daemon = shutil.copy("/bin/sh", self.folder / "slurmstepd")
        # With no daemon to talk to, MPI finds one rank.
        variables = {
            "PMI_RANK": "0",
            "PMI_SIZE": "4",
            "SLURM_PTY_PORT": "1",
            "LSAN_OPTIONS": "detect_leaks=0",
        }
        for task in ('"$0" case.yaml', """sh -c '"$0" case.yaml; exit $?' "$0" """):
            done = subprocess.run(
                [daemon, "-c", f"{task}; exit $?", FEMRUN],
                cwd=self.folder,
                env=os.environ | variables,
                start_new_session=True,
                capture_output=True,
                encoding="utf-8",
                timeout=PATIENCE,
                check=False,
            )
            self.assertEqual(done.returncode, 2, done.stderr)
            self.assertIn("4 ranks were started", done.stderr)

    def test_a_solve_of_mumps_is_tried_again_with_more_workspace(self):
        source = SOURCE / "tests/cli/short_workspace.c.in"
        subprocess.run(["cc", "-shared", "-fPIC", "-xc", source, "-o", self.folder / "short.so"], check=True)
        short = {"LD_PRELOAD": "./short.so", "ASAN_OPTIONS": "verify_asan_link_order=0"}
        self.assert_solves(*LARGE, **short, NEEDED="200")
        done = self.femrun(*LARGE, status=1, env=os.environ | short | {"NEEDED": "2000000000"})
        self.assertIn("INFOG(1) = -14", done.stderr)
