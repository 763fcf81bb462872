"""Every case in configs/ and in the manual runs, and gives what its comments state.

# check: EXPRESSION    Python that must be true; `runs` are those of summary.json, and `run` is the last
# status: N            the exit status, if it is not 0
"""

import json
import math
import os
import re
import shutil
import subprocess
import tempfile
import unittest
from pathlib import Path
from typing import Any

SOURCE = Path(os.environ["SOURCE_DIR"])


def close(value: float, wanted: float, relative: float) -> bool:
    if not abs(value - wanted) <= relative * abs(wanted):
        raise AssertionError(f"{value!r} is not within {relative} of {wanted!r}")
    return True


def checks_of(text: str) -> list[str]:
    return re.findall(r"^\s*# check: (.*)", text, re.MULTILINE)


def cases_in(page: Path) -> list[tuple[int, str]]:
    """The YAML blocks that are whole cases, each with its line."""
    text = page.read_text(encoding="utf-8")
    return [
        (text.count("\n", 0, block.start()) + 1, block[1])
        for block in re.finditer(r"^```yaml\n(.*?)^```", text, re.MULTILINE | re.DOTALL)
        if re.search(r"^mesh:", block[1], re.MULTILINE)
    ]


class Cases(unittest.TestCase):
    def verify(self, case: Path) -> None:
        text = case.read_text(encoding="utf-8")
        command = [os.environ["FEMRUN"], str(case), "--json", "--no-files"]
        done = subprocess.run(command, capture_output=True, encoding="utf-8", check=False)
        status = re.search(r"^# status: (\d)", text, re.MULTILINE)
        self.assertEqual(done.returncode, int(status[1]) if status else 0, done.stderr)
        for check in checks_of(text):
            summary = json.loads(done.stdout)
            names: dict[str, Any] = {**vars(math), **summary, "run": summary["runs"][-1], "close": close}
            with self.subTest(check=check):
                self.assertTrue(eval(check, names))

    def test_configs(self) -> None:
        cases = sorted((SOURCE / "configs").rglob("*.yaml"))
        self.assertTrue(cases)
        for case in cases:
            with self.subTest(case=case.name):
                self.assertTrue(checks_of(case.read_text(encoding="utf-8")), "it has no `# check:` line")
                self.verify(case)

    def test_manual(self) -> None:
        """A case of the manual may use the files in configs/, by their names or as configs/NAME."""
        pages = [SOURCE / "README.md", *sorted((SOURCE / "docs").glob("*.md"))]
        cases = [(page, *case) for page in pages if page.exists() for case in cases_in(page)]
        self.assertTrue(cases)
        with tempfile.TemporaryDirectory() as scratch:
            folder = Path(shutil.copytree(SOURCE / "configs", Path(scratch) / "cases"))
            (folder / "configs").symlink_to(SOURCE / "configs")
            for page, line, text in cases:
                with self.subTest(case=f"{page.name}:{line}"):
                    case = folder / f"{page.stem}-{line}.yaml"
                    case.write_text(text, encoding="utf-8")
                    self.verify(case)
