"""femrun new gives an element that builds, passes its check and converges."""

import json

from workshop import BUILD, FEMRUN, SOURCE, Workshop, each


class New(Workshop):
    def assert_works(self, program, folder, name, *settings):
        self.call(program, "new", "--", folder)
        made = self.call("make", "-C", self.folder / folder, "check")
        self.assertEqual(made.stderr, "")
        self.assertIn(f"{name} passed", made.stdout)
        self.assertNotIn("warning", made.stdout)
        case = self.folder / folder / "case.yaml"
        options = ["--json", "--no-files", "--threads=1", *settings]
        runs = json.loads(self.call(program, case, *options).stdout)["runs"]
        own, lagrange = runs[len(runs) // 2 - 1], runs[-1]
        self.assertEqual((own["label"], own["dofs"] - lagrange["dofs"]), (name, own["cells"]))
        self.assertLess(own["errors"]["h1"], lagrange["errors"]["h1"])
        return own

    def test_an_installed_femrun_needs_no_source(self):
        self.call("cmake", "--install", BUILD, "--prefix", self.folder / "first")
        prefix = (self.folder / "first").rename(self.folder / "it's #1 at $5")
        (self.folder / "link").symlink_to(prefix / "bin/femrun")
        finest = self.assert_works(self.folder / "link", "my-element", "my-element")
        self.assertAlmostEqual(finest["rates"]["l2"], 3, delta=0.02)
        self.assertNotIn(str(SOURCE), (self.folder / "my-element/Makefile").read_text())

    def test_names_and_paths(self):
        names = {"a b/c/p2_plus/": "p2_plus", "null": "null", "007": "007", "Makefile": "Makefile"}
        names |= {"check": "check", "./lagrange": "lagrange", str(self.folder / "-x/far"): "far"}
        each(lambda folder: self.assert_works(FEMRUN, folder, names[folder], "--set=study.levels=1"), names)

    def test_other_shapes(self):
        def compare(shape):
            self.call(FEMRUN, "new", shape, "--shape", shape)
            made = self.call("make", "-C", shape, "check")
            self.assertRegex(made.stdout, rf"(?s)\n  {shape} +2 .*{shape} passed")
            self.assertNotIn("warning", made.stdout + made.stderr)
            done = self.call(FEMRUN, f"{shape}/case.yaml", "--json", "--no-files", "--set=study.levels=1")
            return json.loads(done.stdout)["runs"]

        for shape, (own, lagrange) in each(compare, ["quad", "tet", "hex", "prism"]):
            with self.subTest(shape):
                self.assertEqual(own["dofs"] - lagrange["dofs"], own["cells"] if shape == "tet" else 0)
                self.assertLess(own["errors"]["h1"], (1 + 1e-9) * lagrange["errors"]["h1"])

    def test_like_copies_a_shipped_element_from_an_installed_femrun(self):
        self.call("cmake", "--install", BUILD, "--prefix", self.folder / "prefix")
        self.call(self.folder / "prefix/bin/femrun", "new", "mine", "--like", "morley")
        shipped = (SOURCE / "plugins/elements/morley.c").read_text()
        self.assertEqual((self.folder / "mine/mine.c").read_text(), shipped.replace('"morley"', '"mine"'))
        self.assertIn("mine passed", self.call("make", "-C", "mine", "check").stdout)

    def test_like_writes_a_case_for_each_kind_of_element(self):
        def compare(words):
            name, *options = words.split()
            self.call(FEMRUN, "new", f"my-{name}", "--like", name, *options)
            self.call("make", "-C", f"my-{name}")
            done = self.call(FEMRUN, f"my-{name}/case.yaml", "--json", "--no-files", "--set=study.levels=1")
            return json.loads(done.stdout)["runs"]

        for words, (own, shipped) in each(
            compare,
            [
                "lagrange --shape hex",
                "nedelec",
                "hermite-line",
                "lagrange-pyramid",
                "regge",
                "trace",
                "bubble",
            ],
        ):
            with self.subTest(words):
                self.assertEqual(own["dofs"], shipped["dofs"])
                self.assertAlmostEqual(own["energy"], shipped["energy"], 12)

    def test_like_refuses_what_it_cannot_copy(self):
        for options, words in [
            ("morly", "morley"),
            ("morley --shape hex", "no element for the shape"),
            ("./a.so", "not a file"),
            ("morley --equation", "only one"),
        ]:
            self.assertIn(
                words, self.call(FEMRUN, "new", "mine", "--like", *options.split(), status=2).stderr
            )
        self.assertEqual(list(self.folder.iterdir()), [])

    def test_an_unknown_shape_writes_nothing(self):
        self.assertIn("mean 'tet'?", self.call(FEMRUN, "new", "mine", "--shape", "tetra", status=2).stderr)
        self.assertEqual(list(self.folder.iterdir()), [])

    def test_a_bad_name_writes_nothing(self):
        for name in ["", ".", "..", "/", "a b", "a.c", 'a"b', "a/$b", "-a", "é", "a\nb", "a" * 101]:
            with self.subTest(name):
                self.assertIn("cannot be the name", self.call(FEMRUN, "new", "--", name, status=2).stderr)
        self.assertEqual(list(self.folder.iterdir()), [])

    def test_nothing_is_overwritten(self):
        (self.folder / "mine").mkdir()
        (self.folder / "mine/mine.c").write_text("precious")
        (self.folder / "file").write_text("precious")
        for name, words in [
            ("mine", "exists already"),
            ("file", "exists already"),
            ("file/a", "cannot create"),
        ]:
            self.assertIn(words, self.call(FEMRUN, "new", name, status=2).stderr)
        self.assertEqual(
            [path.read_text() for path in self.folder.rglob("*") if path.is_file()], ["precious"] * 2
        )
