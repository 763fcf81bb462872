"""The benchmark's unstructured meshes, made by Gmsh once and kept in the build folder."""

from pathlib import Path

import gmsh
import numpy as np
from numpy.typing import NDArray

Points = NDArray[np.float64]
Cells = NDArray[np.int64]
CELL_TYPES = {3: (2, 2), 6: (2, 9), 4: (3, 4)}  # by nodes: the dimension, and Gmsh's number


def mesh_square(node_count: int, order: int) -> tuple[Points, Cells]:
    """About that many vertices on the unit square."""
    return mesh_block((1, 1), (2 / 3**0.5 / node_count) ** 0.5, order)


def mesh_block(sides: tuple[float, ...], size: float, order: int) -> tuple[Points, Cells]:
    """A rectangle or a box, with its nodes and cells in no particular order."""
    gmsh.initialize()
    gmsh.option.setNumber("General.Terminal", 0)
    (gmsh.model.occ.addRectangle if len(sides) == 2 else gmsh.model.occ.addBox)(0, 0, 0, *sides)
    gmsh.model.occ.synchronize()
    for option, value in {"MeshSizeMin": size, "MeshSizeMax": size, "ElementOrder": order}.items():
        gmsh.option.setNumber(f"Mesh.{option}", value)
    gmsh.model.mesh.generate(len(sides))
    tags, coordinates, _ = gmsh.model.mesh.getNodes()
    _, (cell_tags,), (nodes,) = gmsh.model.mesh.getElements(len(sides))
    gmsh.finalize()
    random = np.random.default_rng(1)
    shuffle = random.permutation(len(tags))
    index_of = np.zeros(int(tags.max()) + 1, dtype=np.int64)
    index_of[tags[shuffle]] = np.arange(len(tags))
    cells = index_of[nodes].reshape(len(cell_tags), -1)
    return coordinates.reshape(-1, 3)[shuffle], cells[random.permutation(len(cells))]


def write_gmsh(path: Path, points: Points, cells: Cells) -> None:
    gmsh.initialize()
    gmsh.option.setNumber("General.Terminal", 0)
    gmsh.option.setNumber("Mesh.Binary", 1)
    dimension, cell_type = CELL_TYPES[cells.shape[1]]
    entity = gmsh.model.addDiscreteEntity(dimension)
    gmsh.model.mesh.addNodes(dimension, entity, np.arange(len(points)) + 1, points.ravel())
    gmsh.model.mesh.addElementsByType(entity, cell_type, [], cells.ravel() + 1)
    gmsh.write(str(path))
    gmsh.finalize()


def shuffled_mesh(folder: Path) -> Path:
    """As many vertices as cases/p1.yaml."""
    path = folder / "shuffled.msh"
    if not path.exists():
        write_gmsh(path, *mesh_square(1_000_000, 1))
    return path


def shuffled_beam(folder: Path) -> Path:
    """About as many DOFs as cases/solid.yaml."""
    path = folder / "beam.msh"
    if not path.exists():
        write_gmsh(path, *mesh_block((4, 1, 1), 0.0575, 1))
    return path


def curved_mesh(folder: Path) -> Path:
    """Quadratic cells on a wavy square, and beside them a .npz in the node order of DOLFINx."""
    path = folder / "curved.msh"
    if not path.exists():
        points, cells = mesh_square(30_000, 2)
        points[:, :2] += 0.05 * np.sin(6 * points[:, 1::-1])
        np.savez(path.with_suffix(".npz"), points=points[:, :2], cells=cells[:, [0, 1, 2, 4, 5, 3]])
        write_gmsh(path, points, cells)
    return path
