"""The boundaries that docs/architecture.md draws."""

import os
import re
import unittest
from pathlib import Path

SOURCE = Path(os.environ["SOURCE_DIR"])
LAYERS = re.findall(r"^\| `(\w+)` \|", (SOURCE / "docs/architecture.md").read_text(), re.MULTILINE)


def sources(folder):
    found = sorted((SOURCE / folder).rglob("*.[ch]"))
    assert found, folder
    return found


def included_folders(path):
    return set(re.findall(r'^#include "(\w+)/', path.read_text(), re.MULTILINE))


class Structure(unittest.TestCase):
    def test_the_manual_lists_every_layer(self):
        self.assertCountEqual(LAYERS, [folder.name for folder in (SOURCE / "core").iterdir()])

    def test_a_layer_uses_only_those_before_it(self):
        for index, layer in enumerate(LAYERS):
            for path in sources(f"core/{layer}"):
                self.assertLessEqual(included_folders(path), set(LAYERS[: index + 1]), path)

    def test_plugins_and_public_headers_use_nothing_of_the_core(self):
        for path in sources("plugins") + sources("include"):
            self.assertEqual(included_folders(path), set(), path)

    def test_the_scripts_of_the_report_declare_no_name_twice(self):
        """They share one scope, where a later function would replace an earlier one in silence."""
        text = "\n".join(path.read_text(encoding="utf-8") for path in (SOURCE / "core/output").rglob("*.js"))
        names = re.findall(r"^(?:function|const|class) (\w+)", text, re.MULTILINE)
        self.assertEqual([name for name in set(names) if names.count(name) > 1], [])

    def test_only_the_program_prints_or_exits(self):
        forbidden = re.compile(r"\b(stdout|stderr)\b(?![\"`])|(?<![\w.>])(printf|puts|exit)\(")
        for path in set(sources("core")) - set(sources("core/cli")):
            code = re.sub(r'/\*.*?\*/|"(\\.|[^"\\\n])*"', "", path.read_text(), flags=re.DOTALL)
            self.assertIsNone(forbidden.search(code), path)
