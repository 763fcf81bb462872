"""The space of a case, with its matrices and its functions."""

from __future__ import annotations

import operator
from collections.abc import Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any, Literal, NoReturn

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _yaml
from ._case import Case, Settings, Source, free_with
from ._errors import BAD_INPUT, Error
from ._library import call, call_for_list, library, names, text_list
from ._mesh import Mesh, read_mesh

if TYPE_CHECKING:
    from scipy.sparse import csr_array

FORMS = ("stiffness", "mass")  # femrun_form counts them from 1


def find(noun: str, wanted: int | str, choices: Sequence[str]) -> int:
    if wanted not in choices:
        raise Error(f"there is no {noun} {wanted!r}\n  choose from: {', '.join(choices)}", BAD_INPUT)
    return choices.index(wanted)


def position(noun: str, index: int, count: int) -> int:
    """As in a list, -1 is the last."""
    if not -count <= operator.index(index) < count:
        raise Error(f"there is no {noun} {index}: they are counted from 0, and there are {count}", BAD_INPUT)
    return int(index) % count


def real_array(values: ArrayLike, name: str) -> NDArray[np.float64]:
    if np.iscomplexobj(values):
        raise Error(f"the {name} are complex\n  take their real and imaginary parts in turn", BAD_INPUT)
    return np.asarray(values, np.float64, order="C")


class Space:
    """The space of a case's first run, with its equation and boundary conditions. Nothing is solved yet.

    `variant` picks an entry of `compare`, by its index or its label. The other arguments are as for `run`.
    A function of the space is an array with a value for each DOF.
    """

    dof_count: int
    """Of all fields together."""

    def __init__(
        self, case: Source, settings: Settings = None, *, variant: int | str = 0, threads: int | None = None
    ) -> None:
        self._case = Case(case, settings, threads)
        labels = self._case.labels()
        if isinstance(variant, str):
            index = find("variant", variant, labels)
        else:
            index = position("variant", variant, len(labels))

        def create() -> int:
            handle = call(library.femrun_space_create, self._case.handle, index)
            return free_with(self, library.femrun_space_free, handle)

        self._handle = self._case.perform(create)
        self._mesh_handle = library.femrun_space_mesh(self._handle)
        self._components = dict(names(library.femrun_space_field, self._handle))
        self.dof_count = library.femrun_space_dof_count(self._handle)

    def __repr__(self) -> str:
        return f"<femrun.Space of {', '.join(self._components)} with {self.dof_count} DOFs>"

    def __reduce__(self) -> NoReturn:
        raise TypeError("a femrun.Space cannot be pickled or copied; pass its case, and make a Space of that")

    @cached_property
    def mesh(self) -> Mesh:
        """As it is solved on: refined and deformed."""
        return read_mesh(self._mesh_handle)

    @cached_property
    def fields(self) -> dict[str, NDArray[np.intc]]:
        """The DOFs of each field, by its name."""
        return {
            name: call_for_list(library.femrun_space_field_dofs, self._handle, field)
            for field, name in enumerate(self._components)
        }

    def cell_dofs(self, cell: int) -> NDArray[np.intc]:
        """The DOFs of a cell, field by field, in the order in which the elements define them."""
        count = library.femrun_mesh_count(self._mesh_handle, library.femrun_mesh_dimension(self._mesh_handle))
        return call_for_list(library.femrun_space_cell_dofs, self._handle, position("cell", cell, count))

    def boundary_dofs(self, name: str | int = "all") -> NDArray[np.intc]:
        """The DOFs of all fields on a boundary, ascending. `name` is a group, as for the key `at`."""
        text = _yaml.encode(str(name), "name")
        return self._case.perform(
            lambda: call_for_list(library.femrun_space_boundary_dofs, self._handle, text)
        )

    def matrix(self, form: Literal["stiffness", "mass"] = "stiffness") -> csr_array:
        """Over all DOFs, with natural conditions and without essential ones. A row is a test function's."""
        from scipy.sparse import csr_array  # which is slow to import

        number = 1 + find("matrix", form, FORMS)

        def assemble() -> csr_array:
            pointer = call(library.femrun_space_matrix, self._handle, number)
            try:
                matrix, size = pointer.contents, self.dof_count
                starts = np.ctypeslib.as_array(matrix.row_start, (size + 1,))
                values = np.ctypeslib.as_array(matrix.values, (int(starts[-1]),))
                columns = np.ctypeslib.as_array(matrix.columns, values.shape)
                index = np.intc if len(values) <= np.iinfo(np.intc).max else np.int64
                return csr_array((values.copy(), columns.astype(index), starts.astype(index)), (size, size))
            finally:
                library.femrun_matrix_free(pointer)

        return self._case.perform(assemble)

    def load(self) -> NDArray[np.float64]:
        """The right-hand side that goes with the stiffness matrix."""
        return self._vector(library.femrun_space_load)

    def solve(self) -> NDArray[np.float64]:
        """The solution under the case's load and boundary conditions; of a transient problem, at its end."""
        return self._vector(library.femrun_space_solve)

    def interpolate(self, *formulas: str | float) -> NDArray[np.float64]:
        """The interpolant of formulas in x, y and z: one for each component of each field."""
        texts = [_yaml.encode(str(formula), "formulas") for formula in formulas]
        return self._vector(library.femrun_space_interpolate, text_list(texts), len(texts))

    def evaluate(self, dofs: ArrayLike, points: ArrayLike, field: str | None = None) -> NDArray[np.float64]:
        """The values of a field, by default the first, at points whose coordinates are on the last axis.

        A vector or a matrix has its components on a last axis. A point outside the mesh gives NaN.
        """
        return self._sample(dofs, points, field, gradients=False)

    def gradient(self, dofs: ArrayLike, points: ArrayLike, field: str | None = None) -> NDArray[np.float64]:
        """Like `evaluate`, with one more axis for the derivatives along x, y and z, as the mesh has them."""
        return self._sample(dofs, points, field, gradients=True)

    def _vector(self, function: Any, *arguments: Any) -> NDArray[np.float64]:
        vector = np.empty(self.dof_count)
        self._case.perform(lambda: call(function, self._handle, *arguments, vector))
        return vector

    def _field_index(self, field: str | None) -> int | slice:
        """Into the components of all fields. That of a scalar drops the axis."""
        counts = list(self._components.values())
        number = 0 if field is None else find("field", field, list(self._components))
        first = sum(counts[:number])
        return first if counts[number] == 1 else slice(first, first + counts[number])

    def _sample(
        self, dofs: ArrayLike, points: ArrayLike, field: str | None, gradients: bool
    ) -> NDArray[np.float64]:
        vector, given = real_array(dofs, "DOFs"), real_array(points, "points")
        axes, index = library.femrun_mesh_points(self._mesh_handle, None), self._field_index(field)
        if vector.shape != (self.dof_count,):
            raise Error(f"expected {self.dof_count} DOFs, not an array of shape {vector.shape}", BAD_INPUT)
        if given.shape[-1:] != (axes,):
            raise Error(f"expected points of shape (..., {axes}), not {given.shape}", BAD_INPUT)
        padded = np.zeros((*given.shape[:-1], 3))
        padded[..., :axes] = given
        found = np.empty((*given.shape[:-1], sum(self._components.values()), 3 if gradients else 1))
        arguments = (vector, padded.size // 3, padded, *((None, found) if gradients else (found, None)))
        self._case.perform(lambda: call(library.femrun_space_evaluate, self._handle, *arguments))
        return found[..., index, :axes] if gradients else found[..., index, 0]
