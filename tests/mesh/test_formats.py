"""Reads what Gmsh and VTK write, and has Gmsh read what femrun writes."""

import itertools
import json
import os
from pathlib import Path

import gmsh
import numpy
from gmsh_models import gmsh_session
from mesh_samples import (
    GMSH_FORMATS,
    XML_ENCODINGS,
    MeshFileTest,
    gmsh_groups,
    gmsh_measure,
    group_sizes,
    mesh_dome,
    vtk_array,
    vtk_fill,
    vtk_grid,
    write_legacy,
    write_xml,
)
from vtkmodules import vtkCommonDataModel as model
from vtkmodules.vtkCommonCore import vtkDoubleArray, vtkIntArray, vtkPoints, vtkUnsignedCharArray
from vtkmodules.vtkIOLegacy import vtkStructuredPointsWriter

POINTS = [(0, 0), (1, 0), (1, 1), (0, 1), (2, 0)]
CELLS = [(model.VTK_QUAD, [0, 1, 2, 3]), (model.VTK_TRIANGLE, [1, 4, 2]), (model.VTK_LINE, [0, 1])]


class Gmsh(MeshFileTest):
    def assert_read_as(self, area, groups):
        facts = self.read()
        self.assertAlmostEqual(facts["measure"], area, delta=1e-10)
        self.assertEqual(group_sizes(facts), groups)
        self.assertGreater(facts["quality"]["jacobian_ratio"], 0.2, "interior nodes are out of order")

    def test_every_version_as_text_and_binary(self):
        for (version, binary), parametric in itertools.product(GMSH_FORMATS, (0, 1)):
            options = {
                "MshFileVersion": version,
                "Binary": binary,
                "SaveParametric": parametric and version > 1,
            }
            with self.subTest(**options), gmsh_session(**options):
                mesh_dome(order=2)
                gmsh.write(str(self.path))
                groups = gmsh_groups()
                if version == 1:
                    groups = {str(number): size for number, size in enumerate(groups.values(), 1)}
                self.assert_read_as(gmsh_measure(), groups)

    def test_every_order_complete_or_not(self):
        for order, incomplete in itertools.product(range(1, 11), (0, 1)):
            with (
                self.subTest(order=order, incomplete=incomplete),
                gmsh_session(SecondOrderIncomplete=incomplete),
            ):
                mesh_dome(order, size=1)
                gmsh.write(str(self.path))
                self.assert_read_as(outlined_area(), gmsh_groups())

    def test_partitions_change_nothing(self):
        for (version, binary), ghosts in itertools.product(GMSH_FORMATS[1:], (0, 1)):
            options = {"MshFileVersion": version, "Binary": binary, "PartitionCreateGhostCells": ghosts}
            with self.subTest(**options), gmsh_session(**options):
                mesh_dome()
                area, groups = gmsh_measure(), gmsh_groups()
                gmsh.model.mesh.partition(3)
                gmsh.write(str(self.path))
                self.assert_read_as(area, groups)

    def test_split_partitions_warn_and_leave_out_their_ghosts(self):
        for (version, binary), ghosts in itertools.product(GMSH_FORMATS, (0, 1)):
            options = {"MshFileVersion": version, "Binary": binary, "PartitionCreateGhostCells": ghosts}
            with self.subTest(**options), gmsh_session(PartitionSplitMeshFiles=1, **options):
                mesh_dome()
                area = gmsh_measure()
                gmsh.model.mesh.partition(2)
                gmsh.write(str(self.folder / "mesh.msh"))
                for part in 1, 2:
                    self.path = self.folder / f"mesh_{part}.msh"
                    if version > 1:
                        self.path = self.path.rename(self.folder / "renamed.msh")
                    result = self.femrun()
                    self.assertIn("one of 2 partitions" if version >= 4 else "one of several", result.stderr)
                    self.assertIn("Mesh.PartitionSplitMeshFiles = 0", result.stderr)
                    area -= json.loads(result.stdout)["measure"]
                self.assertAlmostEqual(area, 0, delta=1e-12)

    def test_a_part_may_list_the_entities_of_the_others(self):
        self.path.write_text(
            "$MeshFormat\n4.1 0 8\n$EndMeshFormat\n$Entities\n0 0 1 0\n1 0 0 0 1 1 0 0 0\n$EndEntities\n"
            "$PartitionedEntities\n2\n0\n0 0 2 0\n2 2 1 1 1 0 0 0 1 1 0 0 0\n3 2 1 1 2 0 0 0 1 1 0 0 0\n"
            "$EndPartitionedEntities\n$Nodes\n1 3 1 3\n2 2 0 3\n1 2 3\n0 0 0 1 0 0 0 1 0\n$EndNodes\n"
            "$Elements\n1 1 1 1\n2 2 2 1\n1 1 2 3\n$EndElements\n"
        )
        self.assertIn("one of 2 partitions", self.femrun().stderr)

    def test_its_other_exports_are_named(self):
        kinds = {
            "bdf": "Nastran",
            "unv": "I-DEAS",
            "su2": "SU2",
            "stl": "STL",
        }
        for extension, kind in kinds.items():
            with self.subTest(kind), gmsh_session():
                mesh_dome()
                gmsh.write(str(self.folder / f"mesh.{extension}"))
                (self.folder / f"mesh.{extension}").rename(self.path)
                self.assert_refused(kind)

    def test_an_outline_without_its_surface_gets_a_warning(self):
        for version in 2.2, 4.1:
            with self.subTest(version), gmsh_session(MshFileVersion=version):
                gmsh.model.occ.addRectangle(0, 0, 0, 1, 1)
                gmsh.model.occ.synchronize()
                gmsh.model.addPhysicalGroup(1, [1, 2, 3, 4])
                gmsh.model.mesh.generate(2)
                gmsh.write(str(self.path))
                self.assertIn("Physical Surface", self.femrun().stderr)

    def test_the_skin_of_a_volume_gets_a_warning(self):
        with gmsh_session(MeshSizeMin=1):
            gmsh.model.occ.addBox(0, 0, 0, 1, 1, 1)
            gmsh.model.occ.synchronize()
            gmsh.model.addPhysicalGroup(2, [1, 2, 3, 4, 5, 6])
            gmsh.model.mesh.generate(3)
            gmsh.write(str(self.path))
        self.assertIn("add a Physical Volume", self.femrun().stderr)

    def test_groups_that_were_lost_in_saving_get_a_warning(self):
        with gmsh_session(MshFileVersion=2.2, SaveAll=1):
            mesh_dome()
            gmsh.write(str(self.path))
        self.assertIn("Mesh.SaveAll", self.femrun().stderr)

    def test_its_exports_to_vtk(self):
        self.path = self.folder / "mesh.vtk"
        for order, binary in itertools.product((1, 2), (0, 1)):
            with self.subTest(order=order, binary=binary), gmsh_session(Binary=binary):
                mesh_dome(order)
                gmsh.write(str(self.path))
                sizes = enumerate(gmsh_groups().values(), 1)
                self.assert_read_as(gmsh_measure(), {f"CellEntityIds={tag}": size for tag, size in sizes})

    def test_gmsh_reads_back_the_same_nodes_and_groups(self):
        copy = self.folder / "copy.msh"
        for order in 1, 2, 5, 10:
            with self.subTest(order), gmsh_session():
                mesh_dome(order, size=1)
                gmsh.write(str(self.path))
                groups, centres, area = gmsh_groups(), node_sums(), gmsh_measure()
                self.read("-o", copy)
                gmsh.clear()
                gmsh.open(str(copy))
                self.assertEqual(gmsh_groups(), groups)
                numpy.testing.assert_allclose(node_sums(), centres, atol=1e-9)
                self.assertAlmostEqual(gmsh_measure(), area, delta=1e-9)


class FuzzSeeds(MeshFileTest):
    def test_each_is_a_mesh(self):
        for self.path in (Path(os.environ["SOURCE_DIR"]) / "tests/fuzz/mesh").iterdir():
            with self.subTest(self.path.name):
                self.assertEqual(self.femrun().returncode, 0)


def node_sums():
    """A number for each cell that depends on the positions of all its nodes, in ascending order."""
    sums = []
    for kind in gmsh.model.mesh.getElementTypes(2):
        positions = gmsh.model.mesh.getNodesByElementType(kind, returnParametricCoord=False)[1]
        node_count = gmsh.model.mesh.getElementProperties(kind)[3]
        sums += list(numpy.sin(positions).reshape(-1, 3 * node_count).sum(axis=1))
    return sorted(sums)


def outlined_area():
    """The dome's area from its arch alone: the square, and the integral of (y - 2) dx along the lines."""
    area = 0
    for entity in gmsh.model.getEntitiesForPhysicalGroup(1, 2):
        (kind,) = gmsh.model.mesh.getElementTypes(1, entity)
        points, weights = gmsh.model.mesh.getIntegrationPoints(kind, "Gauss20")
        jacobians, _, positions = gmsh.model.mesh.getJacobians(kind, points, entity)
        area += (abs(jacobians[::9] * (positions[1::3] - 2)).reshape(-1, len(weights)) @ weights).sum()
    return 4 + area


def bent_cell(cell, count):
    """One cell, with its nodes where VTK puts them and mapped by (x, y) -> (x + xy/4, y + x^2/8)."""
    if isinstance(cell, model.vtkHigherOrderQuadrilateral):
        cell.SetUniformOrderFromNumPoints(count)
    cell.GetPointIds().SetNumberOfIds(count)
    cell.GetPoints().SetNumberOfPoints(count)
    cell.Initialize()
    flat = cell.GetParametricCoords()
    points = [(x + x * y / 4, y + x * x / 8) for x, y in zip(flat[::3], flat[1::3], strict=True)]
    return vtk_grid(points, [(cell.GetCellType(), list(range(count)))])


class Vtk(MeshFileTest):
    def assert_read_in_every_encoding(self, data, xml_encodings, area, groups):
        writers = [(write_xml, [encoding]) for encoding in xml_encodings]
        writers += [(write_legacy, options) for options in itertools.product((42, 51), (False, True))]
        for write, options in writers:
            with self.subTest(options):
                write(data, self.path, *options)
                facts = self.read()
                self.assertAlmostEqual(facts["measure"], area, delta=1e-14)
                self.assertEqual(group_sizes(facts), groups)

    def test_grids(self):
        grid = vtk_grid(POINTS, CELLS, {"my id": [4, -2, 7]})
        self.assert_read_in_every_encoding(
            grid, XML_ENCODINGS, 1.5, {"my id=4": 1, "my id=-2": 1, "my id=7": 1}
        )

    def test_polygonal_data(self):
        cells = [
            (model.VTK_POLY_VERTEX, [0, 2]),
            (model.VTK_POLY_LINE, [0, 1, 4]),
            (model.VTK_QUAD, [0, 1, 2, 3]),
            (model.VTK_TRIANGLE_STRIP, [1, 4, 2, 5]),
        ]
        data = vtk_fill(model.vtkPolyData(), [*POINTS, (2, 1)], cells, {"m": [1, 2, 3, 4]})
        self.assert_read_in_every_encoding(
            data, XML_ENCODINGS[:2], 2, {"m=1": 2, "m=2": 2, "m=3": 1, "m=4": 2}
        )

    def test_structured_grids(self):
        image, rectilinear, curved = (
            model.vtkImageData(),
            model.vtkRectilinearGrid(),
            model.vtkStructuredGrid(),
        )
        image.SetSpacing(1.5, 7, 2)
        for axis, values in ("X", [0, 1, 3]), ("Y", [5]), ("Z", [1, 3]):
            getattr(rectilinear, f"Set{axis}Coordinates")(vtk_array(vtkDoubleArray(), axis, values))
        curved.SetPoints(vtkPoints())
        for y, x in itertools.product((0, 2), (0, 1, 3)):
            curved.GetPoints().InsertNextPoint(x + y, y, 0)
        for grid in image, rectilinear, curved:
            grid.SetDimensions(3, 1, 2)
            grid.GetCellData().AddArray(vtk_array(vtkIntArray(), "m", [1, 2]))
            self.assert_read_in_every_encoding(grid, [], 6, {"m=1": 1, "m=2": 1})

    def test_an_extent_counts_from_the_origin(self):
        image = model.vtkStructuredPoints()
        image.SetExtent(2, 4, -3, -2, 0, 0)
        image.SetSpacing(0.5, 2, 1)
        image.SetOrigin(10, 0, 0)
        writer = vtkStructuredPointsWriter()
        writer.SetInputData(image)
        writer.SetFileName(str(self.path))
        writer.WriteExtentOn()
        writer.Write()
        self.assertIn("EXTENT", self.path.read_text())
        self.read("-o", self.folder / "copy.msh")
        with gmsh_session():
            gmsh.open(str(self.folder / "copy.msh"))
            points = gmsh.model.mesh.getNodes()[1].reshape(-1, 3)
        self.assertCountEqual(map(tuple, points), map(image.GetPoint, range(6)))

    def test_labels_of_one_byte_are_written_as_colours(self):
        grid = vtk_grid(POINTS, CELLS)
        grid.GetCellData().SetScalars(vtk_array(vtkUnsignedCharArray(), "m", [1, 200, 255]))
        self.assertIn("COLOR_SCALARS", write_legacy(grid, self.path).read_text())
        self.assert_read_in_every_encoding(grid, XML_ENCODINGS[:1], 1.5, {"m=1": 1, "m=200": 1, "m=255": 1})

    def test_curved_cells_have_their_nodes_where_vtk_has_them(self):
        """The map's Jacobian is 1 + y/4 - x^2/16, and a misplaced node would spoil its least ratio."""
        triangle, quadrilateral = 1 / 2 + 1 / 24 - 1 / 192, 1 + 1 / 8 - 1 / 48
        for cell, count, area in [
            (model.vtkQuadraticTriangle(), 6, triangle),
            (model.vtkBiQuadraticTriangle(), 7, triangle),
            (model.vtkQuadraticQuad(), 8, quadrilateral),
            (model.vtkBiQuadraticQuad(), 9, quadrilateral),
            *((model.vtkLagrangeTriangle(), (p + 1) * (p + 2) // 2, triangle) for p in (2, 3, 4, 7)),
            *((model.vtkLagrangeQuadrilateral(), (p + 1) ** 2, quadrilateral) for p in (2, 3, 4, 7)),
        ]:
            with self.subTest(cell.GetClassName(), count=count):
                write_xml(bent_cell(cell, count), self.path, [])
                facts = self.read()
                self.assertAlmostEqual(facts["measure"], area, delta=1e-6)
                self.assertGreater(facts["quality"]["jacobian_ratio"], 0.7)

    def test_pieces_are_joined_where_they_touch(self):
        texts = [
            write_xml(
                vtk_grid(points, [(model.VTK_PIXEL, [0, 1, 2, 3])]), self.path, XML_ENCODINGS[0]
            ).read_text()
            for points in ([(x, y) for y in (0, 1) for x in (left, left + 1)] for left in (0, 1))
        ]
        self.path.write_text(
            texts[0][: texts[0].index("</UnstructuredGrid>")] + texts[1][texts[1].index("<Piece") :]
        )
        facts = self.read()
        self.assertEqual((facts["cells"], facts["vertices"], facts["boundary_facets"]), (2, 6, 6))

    def test_refusals(self):
        write_xml(vtk_grid(POINTS, CELLS), self.path, ["SetCompressorTypeToLZ4"])
        self.assert_refused("vtkLZ4DataCompressor is not supported")
        write_legacy(vtk_grid(POINTS, [(model.VTK_POLYGON, [0, 1, 4, 2, 3])]), self.path)
        self.assert_refused("type 7 with 5 points")
