"""The core knows no element and no equation by name: not in its code, its texts or its comments."""

import os
import re
import unicodedata
import unittest
from pathlib import Path

SOURCE = Path(os.environ["SOURCE_DIR"])
NAMES = {
    re.sub("-(line|tria|quad|tet|hex|prism|pyramid)$", "", path.stem)
    for folder in ("elements", "equations")
    for path in (SOURCE / "plugins" / folder).iterdir()
}
# These are everyday words of the field too, so they count only where they are written as names.
WORDS = {"bubble", "curl-curl", "diffusion", "discontinuous", "grad-div", "interpolation", "plate", "trace"}

# The one place that names any.
DEFAULTS = {"case/defaults.h": {"diffusion", "lagrange", "hierarchical"}}
# Other things of the same name, by the start of the files' paths.
NAMESAKES = {
    "meshio/formats/": r"VTK_LAGRANGE_|Lagrange[ _](cell|hexahedr|pyramid|wedge)|HIERARCHICAL_BOX",
    "mesh/": "Lagrange polynomials|Bernstein coefficients",
    "space/": "Taylor series|hierarchical basis",
    "formula/scope.c": r'"trace", "tr\(A\)"',
    "verify/verify.c": '"interpolation", REACH',  # the name of a check
    "cli/check.c": '"interpolation", "interpolant',
    "run/suitability.c": ': "interpolation"',  # what an element serves that serves no space
}


def pattern(name):
    if name in WORDS:
        return rf"""["'`]{name}( \d+)?["'`]|(element|equation): \[?{name}\b|\b{name}(-\w+)?\.(so|c)\b"""
    return rf"(?<![a-z]){name.replace('-', '[-_ ]*')}(?![a-z])"


def names_in(text):
    plain = unicodedata.normalize("NFKD", text.replace("–", "-")).encode("ascii", "ignore").decode()
    plain = re.sub("(?<=[a-z])(?=[A-Z])", " ", plain).lower()
    return {name for name in NAMES if name.split("-")[0] in plain and re.search(pattern(name), plain)}


class Names(unittest.TestCase):
    def test_the_core_names_only_the_defaults_of_a_case(self):
        found, needless = {}, set(NAMESAKES)
        for path in filter(Path.is_file, (SOURCE / "core").rglob("*")):
            file, text = str(path.relative_to(SOURCE / "core")), path.read_text(encoding="utf-8")
            for start in filter(file.startswith, NAMESAKES):
                text, count = re.subn(NAMESAKES[start], "", text, flags=re.IGNORECASE)
                needless -= {start} if count else set()
            if names := names_in(f"{file} {text}"):
                found[file] = names
        self.assertEqual(found, DEFAULTS)
        self.assertEqual(needless, set())

    def test_the_search_finds_every_name(self):
        self.assertLess(WORDS, NAMES)
        for name in NAMES:
            for text in (f'strcmp(name, "{name}")', f"take `{name}`", f"{name}-tet.so", f"element: {name}"):
                self.assertIn(name, names_in(text), text)

    def test_the_search_finds_other_spellings(self):
        text = "/* Nédélec and Raviart–Thomas */ IS_CROUZEIX_RAVIART ? isArgyris : navier_stokes_terms"
        wanted = {"nedelec", "raviart-thomas", "crouzeix-raviart", "argyris", "navier-stokes", "stokes"}
        self.assertEqual(names_in(text), wanted)
        self.assertEqual(names_in("the minimum of a bell_shaped trace"), {"bell"})
