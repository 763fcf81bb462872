"""Abaqus, Medit, MFEM and Netgen: files written by hand, by Gmsh and by MFEM."""

import gzip
import itertools
import json
import math
import os
import random
import struct
import subprocess
from pathlib import Path

import gmsh
import numpy
from gmsh_models import bend, gmsh_session, raise_order
from mesh_samples import MeshFileTest, group_sizes

SAMPLES = Path(os.environ["SOURCE_DIR"]) / "tests/fuzz/mesh"
BENT_CUBE_VOLUME = 1 + 1 / 8 / 64


def mesh_box(recombine, order=2):
    """The unit cube, bent, in hexahedra or tetrahedra."""
    geo = gmsh.model.geo
    base = [(0, geo.addPoint(0, 0, 0))]
    for way in (1, 0, 0), (0, 1, 0), (0, 0, 1):
        base = geo.extrude(base, *way, [2], recombine=bool(recombine))[1:2]
    geo.synchronize()
    gmsh.model.mesh.generate(3)
    raise_order(order, bend)


def sample(name):
    return (SAMPLES / name).read_text(encoding="utf-8")


class FormatTest(MeshFileTest):
    def facts(self, text):
        self.path.write_text(text, encoding="utf-8")
        return self.read()

    def refuse(self, text, words):
        with self.subTest(words):
            self.path.write_text(text, encoding="utf-8")
            self.assert_refused(words)

    def integrals(self, **wanted):
        """Of formulas over groups of the file."""
        case = {
            "mesh": {"file": self.path.name},
            "problem": {"c": 1, "f": 1},
            "boundary": [],
            "integrals": {name: {"of": of, "at": at} for name, (of, at) in wanted.items()},
        }
        (self.folder / "case.yaml").write_text(json.dumps(case))
        command = [os.environ["FEMRUN"], str(self.folder / "case.yaml"), "--json", "--no-files"]
        done = subprocess.run(command, capture_output=True, text=True, check=False)
        self.assertEqual(done.returncode, 0, done.stderr)
        return json.loads(done.stdout)["runs"][0]["integrals"]

    def read_from_gmsh(self, extension):
        gmsh.write(str(self.folder / f"mesh.{extension}"))
        (self.folder / f"mesh.{extension}").rename(self.path)
        return self.read()


class Abaqus(FormatTest):
    def test_instances_are_placed_and_sets_become_groups(self):
        facts = self.facts(sample("abaqus-assembly.inp"))
        self.assertEqual(facts["box"], [[0, 10], [0, 2], [0, 3]])
        found = {group["name"]: (group["dimension"], group["count"]) for group in facts["groups"]}
        wanted = {"Steel": (3, 2), "far side": (2, 1), "Skin": (2, 6), "Ridge": (1, 1), "Tip": (0, 1)}
        for prefix, count in ("", 2), ("A.", 1), ("B.", 1):
            wanted |= {
                f"{prefix}Body": (3, count),
                f"{prefix}Foot": (2, count),
                f"{prefix}Foot elements": (3, count),
            }
        self.assertEqual(found, wanted | {"A": (3, 1), "B": (3, 1)})
        found = self.integrals(side=("y", "far side"), foot=("x", "B.Foot"))
        self.assertAlmostEqual(found["side"], 2 * 3)
        self.assertAlmostEqual(found["foot"], 9.5 * 2)

    def test_faces_have_the_numbers_of_the_manual(self):
        cube = [(0, 0, 0), (1, 0, 0), (1, 1, 0), (0, 1, 0), (0, 0, 1), (1, 0, 1), (1, 1, 1), (0, 1, 1)]
        planes = {
            "C3D4": ([0, 1, 3, 4], ["z", "y", "x + y + z - 1", "x"]),
            "C3D6": ([0, 1, 3, 4, 5, 7], ["z", "z - 1", "y", "x + y - 1", "x"]),
            "C3D8": (range(8), ["z", "z - 1", "y", "x - 1", "y - 1", "x"]),
            "CPE4": (range(4), ["y", "x - 1", "y - 1", "x"]),
        }
        for name, (corners, faces) in planes.items():
            lines = ["*node", *(f"{i + 1}, {x}, {y}, {z}" for i, (x, y, z) in enumerate(cube))]
            lines += [f"*element, type={name}", ", ".join(map(str, [1, *(i + 1 for i in corners)]))]
            lines += [f"*surface, name=f{i + 1}\n1, S{i + 1}" for i in range(len(faces))]
            self.path.write_text("\n".join(lines))
            found = self.integrals(
                **{f"i{i}": (f"({plane})^2", f"f{i + 1}") for i, plane in enumerate(faces)}
            )
            self.assertLess(max(found.values()), 1e-20, name)

    def test_a_node_set_leaves_out_the_edge_that_it_only_spans(self):
        facts = self.facts(sample("abaqus-flat.inp"))
        self.assertEqual(group_sizes(facts), {"SECTOR": 1, "ARC": 1, "AXES": 2, "ON_ARC": 1, "FIRST": 1})
        self.assertAlmostEqual(facts["measure"], 1 / 2 + 2 / 3 * math.sqrt(2) * (1 - math.sqrt(1 / 2)))
        self.assertEqual(facts["box"], [[0, 1], [0, 1]])
        square = "*node\n1,0,0\n2,1,0\n3,1,1\n4,0,1\n*element,type=cps3\n1,1,2,4\n2,2,3,4\n*nset,nset=s\n"
        self.assertEqual(group_sizes(self.facts(square + "4,1,2")), {"s": 2})
        self.assertEqual(self.facts(square + "2,4")["groups"][0]["dimension"], 1)

    def test_a_surface_and_a_section_may_come_before_their_set(self):
        ahead = "*Surface, name=early\nSECTOR, S2\n*Solid Section, elset=sector,\n material=wax\n"
        sizes = group_sizes(self.facts(ahead + sample("abaqus-flat.inp")))
        self.assertEqual((sizes["early"], sizes["wax"]), (1, 1))

    def test_curved_solids_as_gmsh_writes_them(self):
        for incomplete, recombine in itertools.product((0, 1), (0, 1)):
            with (
                self.subTest(incomplete=incomplete, recombine=recombine),
                gmsh_session(SecondOrderIncomplete=incomplete),
            ):
                mesh_box(recombine)
                facts = self.read_from_gmsh("inp")
                self.assertAlmostEqual(facts["measure"], BENT_CUBE_VOLUME, delta=1e-10)
                self.assertGreater(facts["quality"]["jacobian_ratio"], 0.98)

    def test_included_files(self):
        head, tail = sample("abaqus-flat.inp").split("4, .5, 0.\n")
        (self.folder / "sub").mkdir()
        (self.folder / "sub/one node.txt").write_text("4, .5, 0.")
        self.assertEqual(self.facts(f'{head}*Include, input="sub\\one node.txt"\n{tail}')["cells"], 1)
        (self.folder / "sub/one node.txt").write_text("\n4, half, 0.")
        self.assert_refused("one node.txt:2: expected a number, but found 'half'")
        self.refuse(f"{head}*Include, input=mesh.msh\n{tail}", "include itself")
        self.refuse(f"{head}*Include, input=none.inp\n{tail}", "mesh.msh:7: cannot read")

    def test_faults_are_placed(self):
        text = sample("abaqus-assembly.inp")
        self.refuse(text.replace("7, 8\n", "7, 9\n"), "mesh.msh:14: element 1 has the node 9")
        self.refuse(text.replace(",\n   5, 6, 7, 8", ""), "mesh.msh:14: element 1 has 4 nodes")
        self.refuse(text.replace("C3D8R", "U1"), "mesh.msh:13: femrun does not know the shape")
        self.refuse(text.replace("A.Body", "C.Body"), "no element set named 'C.Body'")
        self.refuse(text.replace(", S4", ", S7"), "the face 'S7'")
        self.refuse(text.replace("*Nset, nset=Foot", "*Ngen"), "does not carry out *NGEN")
        self.refuse(text[: text.index("*End Part")], "has no end")
        self.refuse("*KEYWORD\n*NODE\n1 0 0 0\n", "LS-DYNA")


class Medit(FormatTest):
    def test_nodes_may_come_in_any_order(self):
        facts = self.facts(sample("medit.mesh"))
        self.assertAlmostEqual(facts["measure"], 1 / 6 + 0.4 / 24)
        self.assertEqual(group_sizes(facts), {"7": 1, "5": 1, "edge 5": 1})

    def test_curved_solids_with_their_nodes_shuffled(self):
        shuffle = random.Random(1).sample
        for order, (keyword, corners) in itertools.product(
            (2, 3, 4), (("TetrahedraP", 4), ("HexahedraQ", 8))
        ):
            with self.subTest(f"{keyword}{order}"), gmsh_session():
                mesh_box(corners == 8, order)
                tags, positions, _ = gmsh.model.mesh.getNodes()
                _, (cells,), (nodes,) = gmsh.model.mesh.getElements(3)
                rows = numpy.searchsorted(numpy.sort(tags), nodes).reshape(len(cells), -1) + 1
                inner = range(corners, rows.shape[1])
                rows = rows[:, [*range(corners), *shuffle(inner, len(inner))]]
                lines = [f"MeshVersionFormatted 2 Dimension 3 Vertices {len(tags)}"]
                lines += [f"{x} {y} {z} 0" for x, y, z in positions.reshape(-1, 3)[tags.argsort()]]
                lines += [f"{keyword}{order} {len(cells)}", *(" ".join(map(str, [*row, 1])) for row in rows)]
                facts = self.facts("\n".join(lines))
                self.assertAlmostEqual(facts["measure"], BENT_CUBE_VOLUME, delta=1e-10)
                self.assertGreater(facts["quality"]["jacobian_ratio"], 0.98)

    def test_binary_versions_in_both_byte_orders(self):
        for version, order in itertools.product((1, 2, 3, 4), "<>"):
            real, whole, place = "fddd"[version - 1], "iiiq"[version - 1], "iiqq"[version - 1]
            data = struct.pack(f"{order}ii", 1, version)
            for code, layout, numbers in [
                (3, "i", [2]),
                (4, whole + 3 * (2 * real + whole), [3, 0, 0, 0, 2, 0, 0, 0, 3, 0]),
                (13, 2 * whole, [1, 1]),
                (6, 5 * whole, [1, 1, 2, 3, 7]),
                (54, "", []),
            ]:
                section = struct.Struct(f"{order}i{place}{layout}")
                data += section.pack(code, len(data) + section.size, *numbers)
            self.path.write_bytes(data)
            facts = self.read()
            self.assertEqual((facts["measure"], group_sizes(facts)), (3, {"7": 1}))
        self.path.write_bytes(data[:-30])
        self.assert_refused("truncated")

    def test_faults_are_placed(self):
        text = sample("medit.mesh")
        self.refuse(text.replace("2 3 4 5\n", "2 3 11 5\n"), "mesh.msh:21: there is no point 11")
        self.refuse(
            text.replace("Vertices\n10", "Vertices\n9"), "mesh.msh:18: in Vertices: expected a keyword"
        )


class Mfem(FormatTest):
    def test_curved_cells_as_mfem_4_writes_them(self):
        """The files hold the unit square or cube, with x + y^2/8 for x, and so on in turn."""
        for name in "triangles", "tetrahedra", "prisms", "hexahedra":
            with self.subTest(name):
                facts = self.facts(sample(f"mfem-{name}.mesh"))
                flat = name == "triangles"
                self.assertAlmostEqual(facts["measure"], 1 - 1 / 64 if flat else BENT_CUBE_VOLUME, delta=1e-7)
                self.assertGreater(facts["quality"]["jacobian_ratio"], 0.92 if flat else 0.98)
                sides = [group for group in facts["groups"] if group["dimension"] < facts["dimension"]]
                self.assertEqual(sum(group["count"] for group in sides), facts["boundary_facets"])

    def test_attribute_sets(self):
        facts = self.facts(sample("mfem-sets.mesh"))
        self.assertEqual([group_sizes(facts)[name] for name in ("all of it", "floor", "3")], [2, 2, 1])

    def test_a_periodic_mesh_is_cut_open(self):
        cells = "".join(f"1 3 {i} {(i + 1) % 3} {(i + 1) % 3 + 3} {i + 3}\n" for i in range(3))
        nodes = "".join(f"{i} 0 {i + 1} 0 {i} 1 {i + 1} 1\n" for i in range(3))
        self.path.write_text(
            f"MFEM mesh v1.0 dimension 2 elements 3\n{cells}boundary 2\n4 1 3 0\n2 1 0 3\nvertices 6 nodes\n"
            f"FiniteElementSpace FiniteElementCollection: L2_T1_2D_P1 VDim: 2 Ordering: 1\n{nodes}"
        )
        self.assertIn("ties no sides", self.femrun().stderr)
        found = self.integrals(left=("x + 1", "4"), right=("x + 1", "2"))
        self.assertAlmostEqual(found["left"], 1)
        self.assertAlmostEqual(found["right"], 4)

    def test_what_is_not_read_is_named(self):
        text = sample("mfem-prisms.mesh")
        self.refuse(text.replace("MFEM mesh", "MFEM NURBS mesh"), "NURBS")
        self.refuse(text.replace("MFEM mesh", "MFEM NC mesh"), "nonconforming")
        self.refuse(text.replace("H1_", "H1Pos_"), "SetCurvature")
        self.refuse(text.replace("_P3", "_P2"), "expected the end of the file")
        self.refuse(text[:-40], "truncated")


class Netgen(FormatTest):
    def test_names_and_a_curved_cell(self):
        facts = self.facts(sample("netgen.vol"))
        self.assertAlmostEqual(facts["measure"], 1.5 + 2 / 3 * 0.2)
        self.assertEqual(group_sizes(facts), {"soft iron": 1, "2": 1, "floor": 1, "6": 1, "tip": 1})

    def test_boundaries_of_one_name_are_one_group(self):
        self.assertEqual(
            group_sizes(self.facts(sample("netgen.vol").replace("6 default", "6 floor")))["floor"], 2
        )

    def test_the_newer_edge_segments(self):
        head, tail = sample("netgen.vol").split("edgesegmentsgi2")
        facts = self.facts(f"{head}edgesegmentsgi3\n1\n1 2 -1 -1 0 1 3\n{tail[tail.index('points') :]}")
        self.assertEqual(group_sizes(facts)["floor"], 1)

    def test_a_prism_whose_upright_edges_have_no_nodes(self):
        points = "0 0 0  1 0 0  0 1 0  0 0 1  1 0 1  0 1 1  0 .5 0  .5 0 0  .6 .6 0  0 .5 1  .5 0 1  .6 .6 1"
        facts = self.facts(f"mesh3d volumeelements 1\n1 12 1 2 3 4 5 6 7 8 9 10 11 12\npoints 12 {points}")
        self.assertAlmostEqual(facts["measure"], 0.5 + 2 / 3 * 0.2)

    def test_gzip(self):
        packed = gzip.compress((sample("netgen.vol") + "#" * 200000).encode())
        self.path.write_bytes(packed)
        self.assertEqual(self.read()["cells"], 2)
        self.path.write_bytes(packed[:-9])
        self.assert_refused("truncated")

    def test_lost_curvature_gets_a_warning(self):
        self.path.write_text(sample("netgen.vol").replace("endmesh", "curvedelements\n3\nf\nendmesh"))
        self.assertIn("SecondOrder", self.femrun().stderr)
