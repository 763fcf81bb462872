"""Running femrun under mpirun, on this machine."""

import json
import os
import re
import subprocess
import tempfile
import unittest
from pathlib import Path
from typing import Any

FEMRUN = os.environ["FEMRUN"]
SOURCE = Path(os.environ["SOURCE_DIR"])
BUILD = Path(os.environ["BUILD_DIR"])
HAS_MPI = (BUILD / "plugins/mpi/ranks.so").exists()
MPIRUN = ["mpirun", "--quiet"]
PATIENCE = 300  # seconds, after which a run counts as hung
ROUND_OFF = 1e-10  # of numbers that are about 1

# Tests may run as root and on few cores. The ranks talk through shared memory alone, which starts fastest.
ENVIRONMENT = os.environ | {
    "OMPI_ALLOW_RUN_AS_ROOT": "1",
    "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1",
    "OMPI_MCA_rmaps_base_oversubscribe": "1",
    "OMPI_MCA_hwloc_base_binding_policy": "none",
    "OMPI_MCA_mpi_yield_when_idle": "1",
    "OMPI_MCA_pml": "ob1",
    "OMPI_MCA_btl": "self,vader",
    "OMPI_MCA_btl_vader_single_copy_mechanism": "none",
    "OMPI_MCA_odls_base_sigkill_timeout": "0",
    # Open MPI leaks from components that it unloads before the end, which no suppression can name.
    "LSAN_OPTIONS": "detect_leaks=0",
}


def without_times(tree: Any) -> Any:
    if isinstance(tree, dict):
        return {key: without_times(value) for key, value in tree.items() if key not in ("seconds", "threads")}
    return [without_times(item) for item in tree] if isinstance(tree, list) else tree


class LaunchTest(unittest.TestCase):
    def setUp(self) -> None:
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))

    def assert_alike(self, found: Any, wanted: Any, path: str) -> None:
        if isinstance(wanted, dict):
            self.assertEqual(found.keys(), wanted.keys(), path)
            for key in wanted:
                self.assert_alike(found[key], wanted[key], f"{path}.{key}")
        elif isinstance(wanted, list):
            self.assertEqual(len(found), len(wanted), path)
            for item, wanted_item in zip(found, wanted, strict=True):
                self.assert_alike(item, wanted_item, path)
        elif isinstance(wanted, float) or isinstance(found, float):  # JSON writes 0.0 as 0
            self.assertAlmostEqual(found, wanted, delta=ROUND_OFF * max(1, abs(wanted)), msg=path)
        else:
            self.assertEqual(found, wanted, path)

    def write(self, name: str, text: str) -> None:
        (self.folder / name).parent.mkdir(parents=True, exist_ok=True)
        (self.folder / name).write_text(text, encoding="utf-8")

    def files(self, name: str) -> dict[str, bytes]:
        return {path.name: path.read_bytes() for path in (self.folder / name).iterdir() if path.is_file()}

    def execute(
        self, words: list[str], status: int = 0, **variables: str
    ) -> subprocess.CompletedProcess[str]:
        done = subprocess.run(
            words,
            cwd=self.folder,
            env=ENVIRONMENT | variables,
            stdin=subprocess.DEVNULL,
            capture_output=True,
            encoding="utf-8",
            timeout=PATIENCE,
            check=False,
        )
        self.assertEqual(done.returncode, status, done.stderr)
        self.assertIsNone(re.search("Sanitizer|runtime error", done.stderr), done.stderr)
        return done

    def femrun(self, ranks: int, *words: str, status: int = 0) -> subprocess.CompletedProcess[str]:
        """With no ranks, there is no launcher."""
        return self.execute([*([*MPIRUN, "-n", str(ranks)] if ranks else []), FEMRUN, *words], status)

    def summary(self, ranks: int, *words: str, status: int = 0) -> Any:
        return without_times(json.loads(self.femrun(ranks, *words, "--json", status=status).stdout))
