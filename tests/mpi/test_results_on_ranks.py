"""What follows the solve is the same on any number of ranks: measurements, warnings, files and pictures."""

import base64
import json
import re
import unittest
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

import numpy
from launching import FEMRUN, HAS_MPI, MPIRUN, LaunchTest
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkIOLegacy import vtkUnstructuredGridReader
from vtkmodules.vtkIOXML import vtkXMLPUnstructuredGridReader, vtkXMLUnstructuredGridReader

# Probes lie in a cell, on a vertex between the ranks, and just outside. Most groups miss some rank.
MEASURED = """\
mesh: {rectangle: {cells: [8, 6]}}
order: 2
problem: {f: 1 + x}
boundary: [{at: left, value: y}, {at: top, flux: 1, robin: 2}]
probes: {inside: [0.31, 0.43], between: [0.5, 0.5], beside: [0.52, 1.001]}
integrals: {wall: {of: "dot(grad(u), n)", at: right}, all: u^2}
compare:
  - {label: levels, order: 1, study: {levels: 3}}
  - {label: other cells, mesh: {rectangle: {cells: [5, 11], shape: quad}}}
  - {label: small, mesh: {rectangle: {cells: 2}}}
  - {label: disk, mesh: {disk: {rings: 3}}, boundary: [{at: all, value: 0}], probes: {}, integrals: {},
     study: {levels: 2}}
  - label: supports
    problem: {equation: elasticity, young: 1, nu: 0.499, plane: strain, f: [x, -1]}
    order: 1
    boundary:
      - {at: bottom, normal: 0}
      - {at: left, value: [0, 0]}
      - {point: [1, 1], value: [0, 0.1]}
      - {where: x > 0.99 and y < 0.4, value: [0.1, 0]}
    integrals: {}
  - label: periodic
    boundary: [{at: left, periodic: right}, {at: bottom, value: sin(2*pi*x)}]
    integrals: {tied: {of: u, at: right}}
  - label: multiplier
    problem:
      fields: {u: {test: v}, c: {test: d, kind: constant}}
      weak: dot(grad(u), grad(v)) + c*v + u*d = x*v
    boundary: []
  - {label: swept, problem: {a: 1 + u^2, f: 9*x}, study: {levels: 2, orders: [1, 2]}}
  - {label: layer, problem: {a: 0.01, b: [1 + x*y, 0.3], f: 1}}
  - {label: refined layer, mesh: {rectangle: {cells: 5}, refine: 2}, order: 1, problem: {a: 1e-4, b: [x, y]}}
  - {label: one rule for all ranks, mesh: {rectangle: {cells: 24}}, order: 1, problem: {f: sin(70*x*y)}}
  - {label: peak, problem: {f: "exp(-9000*((x - 0.83)^2 + (y - 0.71)^2))"}}
  - {label: peak at a wall, boundary: [{at: left, value: 0}, {at: right, flux: exp(-9000*(y - 0.71)^2)}]}
  - label: one-sided
    element: discontinuous
    problem: {weak: u*v = x*v, facets: "n[0]*jump(u)*jump(v)/100"}
    boundary: []
  - {label: missing probe, probes: {far: [3, 3]}}
  - {label: no number in a corner, integrals: {root: sqrt(1.9 - x - y)}}
  - label: volume
    mesh: {box: {cells: [3, 2, 2]}}
    order: 1
    problem: {equation: elasticity, young: 1, nu: 0.3, f: [0, y, -1]}
    boundary: [{at: left, value: [0, 0, 0]}, {at: bottom, normal: 0}]
    probes: {middle: [0.5, 0.5, 0.5]}
    integrals: {}
    study: {levels: 2}
"""
DRAWN = """\
mesh: {rectangle: {cells: [8, 9]}}
problem: {exact: sin(3*x + 1)*exp(y)}
compare:
  - {label: joined, order: 3}
  - {label: legacy, element: crouzeix-raviart, output: {vtk: legacy}}
  - {label: raster, mesh: {rectangle: {cells: [70, 61]}}}
  - {label: line, mesh: {interval: {cells: 190}}, problem: {exact: sin(3*x)}}
  - {label: whole, mesh: {disk: {rings: 3}}, deform: {radius: {cos: [0.1, 0.2]}}}
  - {label: one cell, mesh: {rectangle: {cells: 1, shape: quad}}, order: 3}
  - {label: solid, mesh: {box: {cells: [4, 3, 5], shape: hex}}, order: 2}
  - label: simplified solid
    mesh: {box: {cells: [50, 45, 2], shape: hex}}
    problem: {equation: interpolation, exact: x*y + z}
  - {label: film, problem: {exact: sin(3*x + t)*exp(y)}, time: {end: 1, steps: 2, save: 2}}
"""
# With 102,400 points, of which each cell has its own.
LARGE = """\
mesh: {rectangle: {cells: 40, shape: quad}}
element: discontinuous
order: 7
problem: {equation: interpolation, exact: x^3 - y}
output: {report: false}
"""
LARGE_IN_TIME = """\
mesh: {interval: {cells: 25000}}
order: 4
problem: {exact: x^2 + 2*t}
time: {end: 1, steps: 1, save: 1, method: euler}
output: {report: false}
"""
READERS = {
    ".vtk": vtkUnstructuredGridReader,
    ".vtu": vtkXMLUnstructuredGridReader,
    ".pvtu": vtkXMLPUnstructuredGridReader,
}


def read_grid(path: Path) -> dict[str, Any]:
    """All arrays, as VTK reads them."""
    reader = READERS[path.suffix]()
    complaints = []
    for event in ("ErrorEvent", "WarningEvent"):
        reader.AddObserver(event, lambda _, name: complaints.append(name))
    reader.SetFileName(str(path))
    reader.Update()
    if complaints:
        raise ValueError(f"VTK objects to {path}")
    grid = reader.GetOutput()
    arrays = {
        "points": grid.GetPoints().GetData(),
        "offsets": grid.GetCells().GetOffsetsArray(),
        "connectivity": grid.GetCells().GetConnectivityArray(),
        "types": grid.GetCellTypesArray(),
    }
    for data in grid.GetPointData(), grid.GetCellData(), grid.GetFieldData():
        arrays |= {data.GetArrayName(i): data.GetArray(i) for i in range(data.GetNumberOfArrays())}
    return {name: vtk_to_numpy(array) for name, array in arrays.items()}


@unittest.skipUnless(HAS_MPI, "needs the build for MPI")
class Results(LaunchTest):
    def assert_listed(self, summary: Any, folder: str) -> None:
        self.assertCountEqual(self.files(folder), summary["files"])

    def test_measurements_warnings_and_failures(self) -> None:
        self.write("case.yaml", MEASURED)
        serial = self.summary(0, "case.yaml", "--no-files", status=2)
        for words in "just outside", "may lock", "Péclet", "the source", "the load", "which way n":
            self.assertIn(words, " ".join(serial["warnings"]))
        self.assertEqual([failure["status"] for failure in serial["failures"]], [2, 3])
        for ranks in 2, 3:
            found = self.summary(ranks, "case.yaml", "--no-files", status=2)
            self.assertEqual(found["warnings"], serial["warnings"])
            self.assertEqual(found["failures"][0], serial["failures"][0])
            self.assertEqual(found["failures"][1]["status"], 3)
            for run, wanted in zip(found["runs"], serial["runs"], strict=True):
                with self.subTest(ranks=ranks, label=wanted["label"], level=wanted["level"]):
                    self.assert_alike(run, wanted, "run")

    def assert_same_picture(self, found: Any, wanted: Any, path: str) -> None:
        """Round-off may tip a code over to the next."""
        if isinstance(wanted, dict):
            self.assertEqual(found.keys(), wanted.keys(), path)
            for key in wanted:
                self.assert_same_picture(found[key], wanted[key], f"{path}.{key}")
        elif isinstance(wanted, list):
            for i, pair in enumerate(zip(found, wanted, strict=True)):
                self.assert_same_picture(*pair, f"{path}.{i}")
        elif path.endswith(("codes", "points")):
            a, b = (numpy.frombuffer(base64.b64decode(text), numpy.uint8) for text in (found, wanted))
            self.assertEqual(len(a), len(b), path)
            self.assertLessEqual(numpy.mean(a != b), 0.01, path)
        else:
            self.assert_alike(found, wanted, path)

    def scenes(self, folder: str) -> Any:
        page = (self.folder / folder / "report.html").read_text(encoding="utf-8")
        return json.loads(re.findall('id="pictures">(.*?)</script>', page)[0])["scenes"]

    def test_small_results_are_the_serial_files(self) -> None:
        self.write("case.yaml", DRAWN)
        names = self.summary(0, "case.yaml", "-o", "serial")["files"]
        summary = self.summary(3, "case.yaml", "-o", "ranks")
        self.assertEqual(summary["files"], names)
        self.assert_listed(summary, "ranks")
        for name in (name for name in names if Path(name).suffix in READERS):
            found, wanted = (read_grid(self.folder / folder / name) for folder in ("ranks", "serial"))
            self.assertEqual(found.keys(), wanted.keys())
            for grid in found, wanted:  # the points inside an edge are numbered along its direction
                links = grid.pop("connectivity")
                grid |= {key: grid[key][links] for key in ("points", "u", "gradient") if key in grid}
            for key in wanted.keys() - {"error"}:
                numpy.testing.assert_allclose(found[key], wanted[key], atol=1e-10, err_msg=f"{name}: {key}")
            self.assertEqual(len(found["error"]), len(wanted["error"]))
        for run, found, wanted in zip(
            summary["runs"], self.scenes("ranks"), self.scenes("serial"), strict=True
        ):
            with self.subTest(run["label"]):
                self.assert_same_picture(found, wanted, "scene")
        surfaces = (scene["solution"].get("surfaces", []) for scene in self.scenes("ranks"))
        self.assertEqual({one["detail"] for some in surfaces for one in some}, {"full", "joined", "coarse"})

    def assert_large_solution(self, path: Path) -> None:
        grid = read_grid(path)
        self.assertEqual((len(grid["types"]), len(grid["points"])), (1600, 102400))
        x, y, _ = grid["points"].T
        numpy.testing.assert_allclose(grid["u"], x**3 - y, atol=1e-12)
        corners = grid["points"][grid["connectivity"][grid["offsets"][:-1]]]
        self.assertEqual(len(numpy.unique(corners.round(9), axis=0)), 1600)

    def test_large_results_are_pieces_and_leave_nothing_stale(self) -> None:
        self.write("case.yaml", LARGE)
        for ranks in 3, 2:
            summary = self.summary(ranks, "case.yaml")
            pieces = [f"solution_rank{rank}.vtu" for rank in range(ranks)]
            self.assertEqual(summary["runs"][0]["files"], [*pieces, "solution.pvtu"])
            self.assert_listed(summary, "case.out")
            self.assert_large_solution(self.folder / "case.out/solution.pvtu")
        self.assert_listed(self.summary(0, "case.yaml", "--set", "order=1"), "case.out")

    def test_a_piece_that_cannot_be_written_changes_nothing(self) -> None:
        self.write("case.yaml", LARGE)
        self.femrun(0, "case.yaml", "--set", "order=1")
        before = self.files("case.out")
        (self.folder / "case.out/solution_rank1.vtu").mkdir()
        self.assertIn("solution_rank1.vtu: a folder has", self.femrun(2, "case.yaml", status=1).stderr)
        self.assertEqual(self.files("case.out"), before)

    def test_ranks_without_a_common_folder_write_one_file(self) -> None:
        for machine in "a", "b":
            self.write(f"{machine}/case.yaml", LARGE)
            (self.folder / machine / "case.out").mkdir()
        first, second = (["-n", "1", "-wdir", str(self.folder / name), FEMRUN, "case.yaml"] for name in "ab")
        self.execute([*MPIRUN, *first, ":", *second])
        self.assertCountEqual(self.files("a/case.out"), ["solution.vtu", "results.csv", "summary.json"])
        self.assertEqual(self.files("b/case.out"), {})
        self.assert_large_solution(self.folder / "a/case.out/solution.vtu")

    def test_a_large_series_lists_pieces(self) -> None:
        self.write("case.yaml", LARGE_IN_TIME)
        self.assert_listed(self.summary(2, "case.yaml"), "case.out")
        states = list(ElementTree.parse(self.folder / "case.out/solution.pvd").iter("DataSet"))
        self.assertEqual(
            [state.get("file") for state in states], ["solution_0000.pvtu", "solution_0001.pvtu"]
        )
        for time, state in enumerate(states):
            grid = read_grid(self.folder / "case.out" / state.attrib["file"])
            self.assertEqual(len(grid["types"]), 25000)
            numpy.testing.assert_allclose(grid["u"], grid["points"][:, 0] ** 2 + 2 * time, atol=1e-8)
        self.assert_listed(self.summary(0, "case.yaml", "--set", "mesh.interval.cells=3"), "case.out")
