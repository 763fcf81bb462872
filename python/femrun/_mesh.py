"""A mesh as arrays."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ._library import call, call_for_list, library, names


@dataclass(frozen=True, eq=False, repr=False)
class Mesh:
    """Its entities are counted by dimension: 0 for vertices, 1 for edges, 2 for faces, and so on to cells."""

    points: NDArray[np.float64]
    """A row for each vertex, with a column for each axis."""
    entities: tuple[NDArray[np.intc], ...]
    """By dimension, a row of vertices for each entity. A row ends in -1 where others are longer."""
    groups: tuple[dict[str, NDArray[np.intc]], ...]
    """By dimension, the named regions or boundaries, each as indices into those entities."""

    @property
    def dimension(self) -> int:
        return len(self.entities) - 1

    @property
    def cells(self) -> NDArray[np.intc]:
        """The entities of the mesh's own dimension."""
        return self.entities[-1]

    def __repr__(self) -> str:
        return f"<femrun.Mesh of {len(self.cells)} cells in {self.dimension}D>"


def read_entities(handle: int, dimension: int) -> NDArray[np.intc]:
    width = call(library.femrun_mesh_vertices, handle, dimension, None)
    vertices = np.empty((library.femrun_mesh_count(handle, dimension), width), np.intc)
    call(library.femrun_mesh_vertices, handle, dimension, vertices)
    return vertices


def read_mesh(handle: int) -> Mesh:
    points = np.empty((library.femrun_mesh_count(handle, 0), library.femrun_mesh_points(handle, None)))
    library.femrun_mesh_points(handle, points.ctypes.data)
    dimensions = range(library.femrun_mesh_dimension(handle) + 1)
    mesh = Mesh(points, tuple(read_entities(handle, d) for d in dimensions), tuple({} for _ in dimensions))
    for group, (name, dimension) in enumerate(names(library.femrun_mesh_group, handle)):
        mesh.groups[dimension][name] = call_for_list(library.femrun_mesh_group_entities, handle, group)
    return mesh
