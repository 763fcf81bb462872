"""Meshes, matrices and functions as arrays."""

import gc
import os
import pickle
import unittest
from pathlib import Path

import numpy as np
from numpy.testing import assert_allclose, assert_array_equal

import femrun

SOURCE = Path(os.environ["SOURCE_DIR"])
SQUARE = {"mesh": {"rectangle": {"cells": 3}}, "order": 2, "problem": {"exact": "x*y"}}
POISEUILLE = {
    "mesh": {"rectangle": {"cells": 2}},
    "problem": {"equation": "stokes"},
    "boundary": [{"at": "all", "value": ["y*(1 - y)", 0]}],
}


class Meshes(unittest.TestCase):
    def test_a_box_has_its_entities_and_groups(self):
        mesh = femrun.Space(SQUARE, {"mesh": {"box": {"cells": 2, "shape": "prism", "z": (0, 3)}}}).mesh
        gc.collect()
        mesh = pickle.loads(pickle.dumps(mesh))
        self.assertEqual((mesh.dimension, mesh.points.shape, mesh.cells.shape), (3, (27, 3), (16, 6)))
        self.assertEqual(sum((-1) ** d * len(mesh.entities[d]) for d in range(4)), 1)  # Euler
        top = mesh.entities[2][mesh.groups[2]["top"]]
        assert_array_equal(top[:, 3], [-1] * 8)
        assert_array_equal(mesh.points[top[:, :3], 2], 3)
        assert_array_equal(mesh.points[mesh.entities[2][mesh.groups[2]["left"]], 0], np.zeros((4, 4)))

    def test_the_regions_of_a_file_share_out_its_cells(self):
        mesh = femrun.Space(SOURCE / "configs/bracket.yaml").mesh
        cells = np.concatenate([mesh.groups[2]["steel"], mesh.groups[2]["aluminium"]])
        assert_array_equal(np.sort(cells), np.arange(len(mesh.cells)))

    def test_a_line_has_one_axis(self):
        space = femrun.Space({"mesh": {"interval": {"cells": 4}}, "order": 2, "problem": {"exact": "x^2"}})
        assert_allclose(space.gradient(space.solve(), space.mesh.points), 2 * space.mesh.points, atol=1e-13)


class Functions(unittest.TestCase):
    def test_matrices_give_their_integrals_with_a_row_for_each_test_function(self):
        space = femrun.Space(SQUARE, {"problem.b": [1, 0]})
        one, x = space.interpolate(1), space.interpolate("x")
        stiffness, mass = space.matrix(), space.matrix("mass")
        del space
        assert_allclose([one @ stiffness @ x, x @ stiffness @ one, x @ mass @ x], [1, 0, 1 / 3], atol=1e-13)

    def test_points_may_have_any_shape_and_layout(self):
        space = femrun.Space(SQUARE)
        u = np.repeat(space.solve(), 2)[::2]
        points = np.random.default_rng(1).random((2, 4, 5), np.float32).T
        assert_allclose(space.evaluate(u, points), points.prod(axis=-1, dtype=float), atol=1e-13)
        assert_allclose(space.gradient(u, points), points[..., ::-1], atol=1e-13)
        assert_allclose(space.evaluate(list(u), [(1, 1), (2, 0)]), [1, np.nan])
        self.assertEqual(space.evaluate(u, np.empty((0, 2))).shape, (0,))

    def test_each_field_of_a_flow(self):
        space = femrun.Space(POISEUILLE)
        self.assertEqual({name: len(dofs) for name, dofs in space.fields.items()}, {"u": 50, "p": 9})
        self.assertEqual((len(space.cell_dofs(-1)), len(space.boundary_dofs("left"))), (15, 13))
        flow = space.solve()
        assert_allclose(flow, space.interpolate("y*(1 - y)", 0, "1 - 2*x"), atol=1e-12)
        assert_allclose(space.gradient(flow, [0.3, 0.25]), [[0, 0.5], [0, 0]], atol=1e-12)
        assert_allclose(space.evaluate(flow, [[0.25, 0.1]], "p"), [0.5])

    def test_variants_by_index_and_label(self):
        case = SQUARE | {"compare": [{"order": 1}, {"label": "fine", "order": 3}]}
        self.assertEqual([femrun.Space(case, variant=v).dof_count for v in (0, "fine", -1)], [16, 100, 100])

    def test_mistakes_are_refused(self):
        space = femrun.Space(SQUARE)
        u = space.solve()
        for words, mistake in {
            "expected 49 DOFs": lambda: space.evaluate(u[1:], [0, 0]),
            "points of shape": lambda: space.evaluate(u, np.zeros((2, 5))),
            "complex": lambda: space.evaluate(1j * u, [0, 0]),
            "choose from: u": lambda: space.evaluate(u, [0, 0], "p"),
            "stiffness, mass": lambda: space.matrix("damping"),
            "no cell 4294967296": lambda: space.cell_dofs(2**32),
            "did you mean 'left'": lambda: space.boundary_dofs("lft"),
            "for each component": lambda: space.interpolate("x", "y"),
            "no variant 1": lambda: femrun.Space(SQUARE, variant=1),
        }.items():
            self.assertRaisesRegex(femrun.Error, words, mistake)
        self.assertRaisesRegex(TypeError, "pass its case", pickle.dumps, space)
