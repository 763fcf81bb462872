"""The benchmark's unstructured meshes, made by Gmsh once and kept in the build folder."""

from pathlib import Path

import gmsh
import numpy as np
from numpy.typing import NDArray

Points = NDArray[np.float64]
Cells = NDArray[np.int64]
TRIANGLE_TYPES = {3: 2, 6: 9}  # Gmsh's numbers, by nodes


def mesh_square(node_count: int, order: int) -> tuple[Points, Cells]:
    """About that many vertices on the unit square, in no particular order."""
    size = (2 / 3**0.5 / node_count) ** 0.5
    gmsh.initialize()
    gmsh.option.setNumber("General.Terminal", 0)
    gmsh.model.occ.addRectangle(0, 0, 0, 1, 1)
    gmsh.model.occ.synchronize()
    for option, value in {"MeshSizeMin": size, "MeshSizeMax": size, "ElementOrder": order}.items():
        gmsh.option.setNumber(f"Mesh.{option}", value)
    gmsh.model.mesh.generate(2)
    tags, coordinates, _ = gmsh.model.mesh.getNodes()
    nodes = gmsh.model.mesh.getElements(2)[2][0]
    gmsh.finalize()
    random = np.random.default_rng(1)
    shuffle = random.permutation(len(tags))
    index_of = np.zeros(int(tags.max()) + 1, dtype=np.int64)
    index_of[tags[shuffle]] = np.arange(len(tags))
    cells = index_of[nodes].reshape(-1, 3 * order)
    return coordinates.reshape(-1, 3)[shuffle], cells[random.permutation(len(cells))]


def write_gmsh(path: Path, points: Points, cells: Cells) -> None:
    gmsh.initialize()
    gmsh.option.setNumber("General.Terminal", 0)
    gmsh.option.setNumber("Mesh.Binary", 1)
    surface = gmsh.model.addDiscreteEntity(2)
    gmsh.model.mesh.addNodes(2, surface, np.arange(len(points)) + 1, points.ravel())
    gmsh.model.mesh.addElementsByType(surface, TRIANGLE_TYPES[cells.shape[1]], [], cells.ravel() + 1)
    gmsh.write(str(path))
    gmsh.finalize()


def shuffled_mesh(folder: Path) -> Path:
    """As many vertices as cases/p1.yaml."""
    path = folder / "shuffled.msh"
    if not path.exists():
        write_gmsh(path, *mesh_square(1_000_000, 1))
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
