/* Mesh files that are spelt out here. test_formats.py has those that Gmsh and VTK write. */
#include "meshio/formats/formats.h"
#include "mesh/groups.h"
#include "support/checks.h"
#include "support/meshes.h"
#include <string.h>

#define GMSH_2 "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n"
#define NODES "$Nodes\n3\n1 0 0 0\n2 2 0 0\n3 0 1 0\n$EndNodes\n"
#define TRIANGLE "$Elements\n1\n1 2 2 7 1 1 2 3\n$EndElements\n"
#define VTK "# vtk DataFile Version 3.0\n\nASCII\nDATASET UNSTRUCTURED_GRID\n"
#define VTK_TRIANGLES                                                                                        \
    VTK "POINTS 4 float\n0 0 0 1 0 0 1 1 0 0 1 0\nCELLS 2 8\n3 0 1 2\n3 0 2 3\nCELL_TYPES 2\n5 5\n"

static Bytes bytes_of(const char *text)
{
    return (Bytes){text, strlen(text)};
}

static MeshDraft parse(Arena *arena, Bytes bytes)
{
    MeshDraft draft = {0};
    ASSERT_OK(mesh_parse(arena, "m", bytes, NULL, &draft, &error));
    return draft;
}

static void assert_refused(Bytes bytes, const char *words)
{
    SCRATCH(arena);
    MeshDraft draft = {0};
    ASSERT_FAILS(mesh_parse(arena, "m", bytes, NULL, &draft, &error), STATUS_BAD_INPUT, words);
}

/* The draft is the triangle of NODES, in group 7. */
static void assert_triangle(MeshDraft draft)
{
    const double corners[3][3] = {{0, 0, 0}, {2, 0, 0}, {0, 1, 0}};
    cr_assert(draft.block_count == 1 && draft.blocks->count == 1 && draft.blocks->shape == FEM_TRIA);
    for (int i = 0; i < 9; i++)
        cr_assert_eq(draft.points[3 * draft.blocks->nodes[i / 3] + i % 3], corners[i / 3][i % 3]);
    cr_assert(draft.group_count == 1 && draft.groups->number == 7 && draft.groups->dimension == 2);
}

Test(formats, spellings_of_one_triangle)
{
    const char *texts[] = {
        GMSH_2 NODES TRIANGLE,
        "\xef\xbb\xbf" GMSH_2 NODES TRIANGLE,
        "$Comments\n$Nodes\n$EndCommentsNot\n$EndComments\n" GMSH_2 NODES "stray words\n" TRIANGLE,
        GMSH_2 "$Nodes\n2\n9000000000 0 1 0\n5 0 0 0\n$EndNodes\n$Nodes\n2\n70 2e0 0 0\n5 0 0 0\n$EndNodes\n"
               "$Elements\n1\n8 2 5 -7 1 2 1 -2 5 70 9000000000\n$EndElements",
        GMSH_2
        "$PhysicalNames\n1\n2 7\"plate\"\n$EndPhysicalNames\n$Nodes\n3\n1 0-0-0\n2+2 0 0\n3 0 1 0$EndNodes\n"
        "$Unknown\nhas no end\n" TRIANGLE,
        "$NOD\r3\r1 0 0 0\r2 2 0 0\r3 0 1 0\r$ENDNOD\r$ELM\r1\r1 2 7 1 3 1 2 3\r$ENDELM\r",
        "3 1 0\r\n0 0 1\r\n2 0 1\r\n0 1 1\r\n1 2 3 7\r\n",
        VTK
        "POINTS 3 double\n0 0 0 2 0 0 0 1 0\nCELLS 1 4\n3 0 1 2\nCELL_TYPES 1\n5\n"
        "CELL_DATA 1\nCOLOR_SCALARS c 3\n1 1 1\nSCALARS m int\nLOOKUP_TABLE t\n7\nLOOKUP_TABLE t 1\n0 0 0 1",
    };
    SCRATCH(arena);
    for (int i = 0; i < COUNT_OF(texts); i++) {
        assert_triangle(parse(arena, bytes_of(texts[i])));
        const char *ascii = texts[i] + strspn(texts[i], "\xef\xbb\xbf");
        char *wide = NEW(arena, 2 * strlen(ascii) + 1, char);
        for (size_t k = 0; ascii[k]; k++)
            wide[2 * k] = ascii[k];
        assert_triangle(parse(arena, (Bytes){wide, 2 * strlen(ascii)}));
    }
}

Test(formats, freefem_tetrahedra)
{
    SCRATCH(arena);
    MeshDraft draft =
        parse(arena, bytes_of("4 1 1\n0 0 0 1\n1 0 0 1\n0 1 0 1\n0 0 1 1\n1 2 3 4 5\n1 3 2 6\n"));
    cr_assert(draft.block_count == 2 && draft.blocks[0].shape == FEM_TET &&
              draft.blocks[1].shape == FEM_TRIA);
    cr_assert(draft.groups[0].dimension == 3 && draft.groups[0].number == 5);
    cr_assert(draft.groups[1].dimension == 2 && draft.groups[1].number == 6);
}

Test(formats, a_name_may_touch_its_number)
{
    SCRATCH(arena);
    const char *text = GMSH_2 "$PhysicalNames\n1\n2 7\"2 mm\"\n$EndPhysicalNames\n" NODES TRIANGLE;
    cr_assert_str_eq(parse(arena, bytes_of(text)).groups->name, "2 mm");
}

Test(formats, other_formats_are_named)
{
    const char *files[][2] = {
        {"2 4 0\n1 1 2 3 4\n2 2 3 4 5\n", "TetGen"},
        {"# by Triangle\n1 3 1\n0 0 1 2 7\n", "Triangle"},
        {"3 2 0 1\n1 0 0 1\n2 1 0 1\n3 0 1 1\n", "Triangle"},
        {"$ made by hand\nGRID,1,,0.,0.,0.\n", "Nastran"},
        {"algebraic3d\r\nsolid ball = sphere (0, 0, 0; 1);\r\n", "Netgen"},
        {"# vtk DataFile Version 3.0\n\nASCII\nDATASET MULTIBLOCK\n", "'MULTIBLOCK' is not supported"},
    };
    for (int i = 0; i < COUNT_OF(files); i++)
        assert_refused(bytes_of(files[i][0]), files[i][1]);
}

Test(formats, a_vtk_grid_follows_its_direction)
{
    SCRATCH(arena);
    MeshDraft draft = parse(arena, bytes_of("# vtk DataFile Version 5.1\n\nASCII\nDATASET STRUCTURED_POINTS\n"
                                            "EXTENT 1 2 0 0 0 0\nSPACING 3 1 1\nORIGIN 5 0 0\n"
                                            "DIRECTION 0 -1 0 1 0 0 0 0 1\n"));
    const double points[] = {5, 3, 0, 5, 6, 0};
    for (int i = 0; i < COUNT_OF(points); i++)
        cr_assert_eq(draft.points[i], points[i]);
}

Test(formats, names_become_utf8)
{
    SCRATCH(arena);
    const char *lines[] = {"2 7 \"b\xe9ton arm\xe9\"\r", "2 7 \"béton armé\"", "7 \"béton armé\""};
    for (int i = 0; i < COUNT_OF(lines); i++) {
        const char *text =
            arena_print(arena, GMSH_2 "$PhysicalNames\n1\n%s\n$EndPhysicalNames\n" NODES TRIANGLE, lines[i]);
        cr_assert_str_eq(parse(arena, bytes_of(text)).groups->name, "béton armé");
    }
}

/* Copies text, but packs a digit after '#' as an int, after '%' as a size, and after '&' as a double. */
static Bytes pack(Arena *arena, const char *recipe, int size_width, bool big_endian)
{
    char *data = NEW(arena, 8 * strlen(recipe), char), *out = data;
    for (; *recipe; recipe++) {
        int width = *recipe == '#' ? 4 : *recipe == '%' ? size_width : *recipe == '&' ? 8 : 1;
        uint64_t bits = (uint64_t)(width == 1 ? *recipe : recipe[1] - '0');
        if (*recipe == '&')
            memcpy(&bits, &(double){(double)bits}, sizeof bits);
        for (int i = 0; i < width; i++)
            *out++ = (char)(bits >> 8 * (big_endian ? width - 1 - i : i));
        recipe += width > 1;
    }
    return (Bytes){data, (size_t)(out - data)};
}

static Bytes binary_triangle(Arena *arena, int version, int size_width, bool big_endian)
{
    const char *heads[] = {"2.2 1 8", "4 1 8", size_width == 4 ? "4.1 1 4" : "4.1 1 8"};
    const char *bodies[] = {
        "$Nodes\n3\n#1&0&0&0#2&2&0&0#3&0&1&0\n$EndNodes\n$Elements\n1\n#2#1#2#1#7#1#1#2#3\n",
        "$Entities\n%1%1%1%0#1&0&0&0&0&0&0%0#1&0&0&0&2&0&0%0%0#1&0&0&0&2&1&0%1#7%0\n$EndEntities\n"
        "$Nodes\n%1%3#1#2#0%3#1&0&0&0#2&2&0&0#3&0&1&0\n$EndNodes\n$Elements\n%1%1#1#2#2%1#1#1#2#3\n",
        "$Entities\n%0%0%1%0#1&0&0&0&2&1&0%1#7%0\n$EndEntities\n$Other\n&1%0\n$EndOther\n"
        "$Nodes\n%1%3%1%3#2#1#0%3%1%2%3&0&0&0&2&0&0&0&1&0\n$EndNodes\n$Elements\n%1%1%1%1#2#1#2%1%1%1%2%3\n"};
    return pack(arena,
                arena_print(arena, "$MeshFormat\n%s\n#1\n$EndMeshFormat\n%s$EndElements", heads[version],
                            bodies[version]),
                size_width, big_endian);
}

Test(formats, binary_gmsh_of_any_machine)
{
    SCRATCH(arena);
    for (int i = 0; i < 12; i++)
        assert_triangle(parse(arena, binary_triangle(arena, i / 4, i & 2 ? 4 : 8, i & 1)));
}

Test(formats, every_truncation_is_refused)
{
    SCRATCH(arena);
    Bytes files[] = {bytes_of(GMSH_2 NODES "$Elements\n1\n1 2 2 7 1 1 2 3\n$EndElements"),
                     binary_triangle(arena, 0, 8, false), binary_triangle(arena, 2, 8, true),
                     bytes_of("3 1 0\n0 0 1\n2 0 1\n0 1 1\n1 2 3 7")};
    for (int i = 0; i < COUNT_OF(files); i++)
        for (size_t size = 0; size < files[i].size; size++)
            assert_refused(
                (Bytes){arena_resize(arena, COPY(arena, files[i].data, size, char), size + 1, 1), size},
                "m:");
    assert_refused(pack(arena, "$MeshFormat\n2.2 1 8\n#1\n$EndMeshFormat\n$Nodes\n1\n#1&0", 8, false),
                   "byte 61: in $Nodes");
}

Test(formats, faults_are_named_with_their_place)
{
    const char *faults[][2] = {
        {GMSH_2 "$Nodes\n2000000000\n", "m:5: in $Nodes: a count of 2000000000"},
        {GMSH_2 "$Nodes\n1\n1 0,5 0 0\n$EndNodes\n", "m:6: in $Nodes: expected a number, but found '0,5'"},
        {GMSH_2 "$Nodes\n1\n1 1e999 0 0\n$EndNodes\n", "not finite"},
        {GMSH_2 NODES "$Nodes\n1\n2 5 5 5\n$EndNodes\n", "node 2 is defined twice"},
        {GMSH_2 NODES "$Elements\n1\n1 2 0 1 2 9\n$EndElements\n",
         "m:12: in $Elements: element 1 uses node 9"},
        {GMSH_2 NODES "$Elements\n1\n1 34 0 1 2 3\n$EndElements\n", "element type 34"},
        {GMSH_2 NODES, "no cells"},
        {GMSH_2 NODES "$Elements\n1\n1 0 0 1 2 3\n$EndElements\n", "element type 0"},
        {GMSH_2 NODES "$Elements\n1\n1 35 0 1 2 3\n$EndElements\n", "general polyhedron"},
        {VTK "POINTS 1 float\n0 0 0\nCELLS 1 3\n2 0 0\nCELL_TYPES 1\n42\n", "cell 0 is a general polyhedron"},
        {"<VTKFile type='ImageData'><ImageData><Piece Extent='0 1'/></ImageData></VTKFile>", "Extent"},
        {"<VTKFile type='StructuredGrid'><a><Piece Extent='0 1 0 1 0 1'/></a></VTKFile>", "lacks its points"},
        {"$MeshFormat\n3 0 8\n", "version"},
        {VTK "POINTS 2000000000 float\n", "do not fit"},
        {VTK "POINTS 1 float\n0 0 0\nCELLS 1 3\n2 0 1\nCELL_TYPES 1\n3\n",
         "m:7: in CELLS: cell 0 uses point 1"},
        {VTK "POINTS 1 float\n0 0 0\nCELLS 1 3\n9 0 0\nCELL_TYPES 1\n3\n", "reaches outside"},
        {VTK "POINTS 1 float\n0 0 0\nCELLS 1 3\n2 0 0\n", "0 CELL_TYPES for 1 cells"},
        {VTK "DIMENSIONS 100000 100000 1\n", "limit"},
        {VTK_TRIANGLES "CELL_DATA 1\nSCALARS m int\n1\n", "has 1 numbers for 2 cells"},
        {"<!DOCTYPE a [<!ENTITY b 'c'>]><VTKFile/>", "DOCTYPE"},
        {"<VTKFile type='UnstructuredGrid'>\n<UnstructuredGrid>", "m:2: the XML is malformed"},
        {"<VTKFile type='PUnstructuredGrid'/>", "one .vtu"},
        {" \n", "empty"},
        {"\x1f\x8b\x08", "gunzip"},
        {"// a square\nPoint(1) = {0, 0, 0};", "end in .geo"},
        {"solid part\n", "STL"},
        {"CDF\x01", "Exodus"},
        {"$ a comment\nGRID    1\n", "Nastran"},
        {"$# a comment\n*KEYWORD\n*NODE\n", "LS-DYNA"},
        {"version https://git-lfs.github.com/spec/v1\n", "git lfs pull"},
    };
    for (int i = 0; i < COUNT_OF(faults); i++)
        assert_refused(bytes_of(faults[i][0]), faults[i][1]);
}

Test(formats, xml_that_would_exhaust_memory_is_refused)
{
    SCRATCH(arena);
    const char *nested = "<VTKFile type='PolyData'>";
    for (int i = 0; i < 100; i++)
        nested = arena_print(arena, "%s<a>", nested);
    assert_refused(bytes_of(nested), "nested deeper");
    /* One block of 12 bytes that is to become 2^30. */
    assert_refused(
        bytes_of("<VTKFile type='PolyData' compressor='vtkZLibDataCompressor'><FieldData><DataArray "
                 "type='Int8' format='binary'>"
                 "AQAAAAAAAEAAAAAADAAAAA==eJxjYKAuAAAAUAAB</DataArray>"),
        "more than the limit");
}

static int number_of(MeshDraft draft, const char *name)
{
    for (int i = 0; i < draft.group_count; i++)
        if (strcmp(draft.groups[i].name, name) == 0)
            return draft.groups[i].number;
    cr_assert_fail("no group %s", name);
    return 0;
}

Test(formats, a_vtk_value_keeps_its_number_only_where_that_is_clear)
{
    SCRATCH(arena);
    MeshDraft draft =
        parse(arena, bytes_of(VTK_TRIANGLES
                              "CELL_DATA 2\nFIELD f 3\na 1 2 int\n1 2\nb 1 2 float\n1 1\nc 1 2 int\n5 2\n"));
    cr_assert(number_of(draft, "a=1") == -1 && number_of(draft, "b=1") == -1);
    cr_assert(number_of(draft, "a=2") == 2 && number_of(draft, "c=2") == -1 && number_of(draft, "c=5") == 5);
}

Test(formats, physical_tags_from_meshio_keep_their_numbers_and_names)
{
    SCRATCH(arena);
    MeshDraft draft =
        parse(arena, bytes_of(VTK_TRIANGLES "FIELD f 1\nsoft%20core 1 2 int\n2 2\nCELL_DATA 2\nFIELD f 2\n"
                                            "gmsh:geometrical 1 2 int\n2 1\ngmsh:physical 1 2 int\n1 2\n"));
    cr_assert(number_of(draft, "soft core") == 2 && number_of(draft, "gmsh:physical=1") == 1);
    cr_assert_eq(number_of(draft, "gmsh:geometrical=1"), -1);
}

Test(formats, an_array_that_numbers_the_cells_makes_no_groups)
{
    SCRATCH(arena);
    const char *text = VTK "DIMENSIONS 301 1 1\nCELL_DATA 300\nSCALARS id int\n";
    for (int cell = 0; cell < 300; cell++)
        text = arena_print(arena, "%s%d ", text, cell);
    MeshDraft draft = parse(arena, bytes_of(text));
    cr_assert(draft.group_count == 0 && draft.blocks->count == 300);
}

#define ORDERS(name, value) "$ElementData\n1\n\"" name "\"\n1\n0\n3\n0\n1\n1\n1 " value "\n$EndElementData\n"

Test(formats, only_the_element_data_with_our_name_are_orders)
{
    SCRATCH(arena);
    cr_assert_eq(*parse(arena, bytes_of(GMSH_2 NODES TRIANGLE ORDERS("femrun:order", "4"))).blocks->orders,
                 4);
    cr_assert_null(parse(arena, bytes_of(GMSH_2 NODES TRIANGLE ORDERS("order", "4"))).blocks->orders);
    assert_refused(bytes_of(GMSH_2 NODES TRIANGLE ORDERS("femrun:order", "2.5")), "a whole number up to 32");
    assert_refused(bytes_of(GMSH_2 NODES TRIANGLE ORDERS("femrun:order", "33")), "a whole number up to 32");
}

static const Mesh *written_and_read(Arena *arena, const Mesh *mesh, const uint8_t *orders)
{
    const char *path = arena_print(arena, "%s/mesh.msh", scratch_folder(arena));
    Mesh *copy = NULL;
    ASSERT_OK(mesh_write_gmsh(mesh, orders, path, &error) &&
              mesh_read(arena, path, (Meshing){0}, false, NULL, &copy, &error));
    return copy;
}

Test(formats, a_written_mesh_keeps_every_digit_and_group)
{
    SCRATCH(arena);
    Random random = {1};
    for (int i = 0; i < 2; i++) {
        const Mesh *mesh = random_mesh(arena, &random, i ? FEM_TRIA | FEM_QUAD : FEM_LINE, 5);
        const Mesh *copy = written_and_read(arena, mesh, NULL);
        cr_assert(copy->cell_count == mesh->cell_count && copy->vertex_count == mesh->vertex_count);
        for (int vertex = 0; vertex < mesh->vertex_count; vertex++) {
            int matches = 0;
            for (int other = 0; other < copy->vertex_count; other++)
                matches += !memcmp(mesh_point(mesh, vertex), mesh_point(copy, other),
                                   mesh->space_dimension * sizeof(double));
            cr_assert_eq(matches, 1);
        }
        for (const Group *group = mesh->groups; group < mesh->groups + mesh->group_count; group++) {
            const Group **found = NULL;
            int count = 0;
            ASSERT_OK(mesh_find_boundaries(arena, copy, (Name){.text = group->name}, &found, &count, &error));
            cr_assert(count == 1 && found[0]->count == group->count);
        }
    }
}

Test(formats, orders_are_written_as_tags)
{
    SCRATCH(arena);
    MeshDraft draft = parse(arena, bytes_of(VTK "DIMENSIONS 5 2 1\n"));
    Mesh *mesh = NULL;
    ASSERT_OK(mesh_build(arena, &draft, NULL, &mesh, &error));
    const uint8_t by_position[] = {3, 3, 2, 1};
    const int tags[] = {9, 8, 3, 1};
    uint8_t orders[4];
    double centre[3];
    for (int cell = 0; cell < 4; cell++) {
        mesh_centroid(mesh, cell, centre);
        orders[cell] = by_position[(int)centre[0]];
    }
    const Mesh *copy = written_and_read(arena, mesh, orders);
    for (int cell = 0; cell < 4; cell++) {
        mesh_centroid(copy, cell, centre);
        const Region *region = &copy->regions[mesh_region(copy, cell)];
        cr_assert(region->group_count == 1 && copy->groups[region->groups[0]].number == tags[(int)centre[0]]);
    }
}

Test(formats, a_degree_beyond_gmsh_is_not_written)
{
    Mesh mesh = {.cell_count = 1, .shapes = (uint8_t[]){FEM_TRIA}, .degrees = (uint8_t[]){11}};
    ASSERT_FAILS(mesh_write_gmsh(&mesh, NULL, "never.msh", &error), STATUS_BAD_INPUT, "degree 11");
    mesh = (Mesh){.cell_count = 2, .shapes = (uint8_t[]){FEM_TET, FEM_PRISM}, .degrees = (uint8_t[]){10, 1}};
    ASSERT_FAILS(mesh_write_gmsh(&mesh, NULL, "never.msh", &error), STATUS_BAD_INPUT, "no prisms");
}
