"""Samples that are spread over ranks give the serial files, to the last bit."""

import unittest

from launching import HAS_MPI, LaunchTest

# Some of these shapes fold.
CASE = """\
mesh: {disk: {rings: 3}}
order: 2
problem: {f: 1}
boundary: [{at: all, value: 0}]
probes: {centre: [0, 0]}
deform: {radius: {cos: [0.1, 0.1, 0.1, 0.4], sin: [0.1]}}
sampling: {method: monte-carlo, samples: 23, seed: 5}
"""


@unittest.skipUnless(HAS_MPI, "needs the build for MPI")
class Samples(LaunchTest):
    def setUp(self) -> None:
        super().setUp()
        self.write("case.yaml", CASE)
        self.serial = self.summary(0, "case.yaml", "-o", "serial")

    def assert_serial_files(self, folder: str) -> None:
        serial, found = self.files("serial"), self.files(folder)
        names = [name for name in serial if name.endswith((".vtu", "samples.csv"))]
        self.assertEqual(len(names), 2)
        for name in names:
            self.assertEqual(found[name], serial[name], name)

    def test_any_number_of_ranks_gives_the_serial_statistics(self) -> None:
        self.assertIn(self.serial["runs"][0]["statistics"]["failed"], range(1, 20))
        for ranks, workers in ((1, 1), (2, 2), (3, 1)):
            with self.subTest(ranks=ranks):
                found = self.summary(ranks, "case.yaml", "-o", f"on{ranks}", "--threads", str(workers))
                self.assertEqual(found["runs"], self.serial["runs"])
                self.assertEqual(found["warnings"], self.serial["warnings"])
                self.assert_serial_files(f"on{ranks}")

    def test_a_run_is_resumed_on_other_ranks(self) -> None:
        """The first has fewer samples than ranks, and the last has none left to solve."""
        self.femrun(3, "case.yaml", "--set", "sampling.samples=2")
        for resumed in (2, 23):
            found = self.summary(2, "case.yaml", "--resume")
            self.assertEqual(found["resumed_samples"], resumed)
            self.assertEqual(found["runs"][0]["statistics"], self.serial["runs"][0]["statistics"])
            self.assert_serial_files("case.out")
        refused = self.femrun(2, "case.yaml", "--resume", "--set", "order=3", status=2)
        self.assertEqual(refused.stderr.count("cannot resume"), 1, refused.stderr)

    def test_a_log_that_cannot_be_written_ends_all_ranks(self) -> None:
        self.write("case.out/resume", "a file in the place of the folder")
        self.assertEqual(self.femrun(3, "case.yaml", status=1).stderr.count("cannot write"), 1)
