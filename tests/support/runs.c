#include "support/runs.h"
#include "meshio/formats/formats.h"
#include <string.h>

const Run *last_run(Results results)
{
    return &results.runs[results.run_count - 1];
}

const double *probed(const Run *run, const char *quantity)
{
    int i = 0;
    while (i < run->probes[0].count && strcmp(run->probes[0].quantities[i].name, quantity) != 0)
        i++;
    cr_assert_lt(i, run->probes[0].count, "the probe has no %s", quantity);
    return run->probes[0].quantities[i].values;
}

double flux_through(const Run *run, const char *group)
{
    for (int i = 0; i < run->flux_count; i++)
        if (strcmp(run->fluxes[i].name, group) == 0)
            return run->fluxes[i].values[0];
    return NAN;
}

const char *mesh_line(Arena *arena, const Mesh *mesh)
{
    const char *path = arena_print(arena, "%s/mesh.msh", scratch_folder(arena));
    ASSERT_OK(mesh_write_gmsh(mesh, NULL, path, &error));
    return arena_print(arena, "mesh: {file: %s}\n", path);
}

const char *halved_square(Arena *arena, int refinements)
{
    static const char TEXT[] =
        "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n"
        "$PhysicalNames\n8\n0 1 \"pins\"\n0 2 \"tip\"\n1 3 \"left\"\n1 4 \"right\"\n1 5 \"walls\"\n"
        "1 6 \"middle\"\n2 7 \"west\"\n2 8 \"east\"\n$EndPhysicalNames\n"
        "$Nodes\n6\n1 0 0 0\n2 0.5 0 0\n3 1 0 0\n4 0 1 0\n5 0.5 1 0\n6 1 1 0\n$EndNodes\n"
        "$Elements\n15\n1 15 2 1 1 1\n2 15 2 1 2 3\n3 15 2 1 3 4\n4 15 2 2 4 6\n"
        "5 1 2 3 1 1 4\n6 1 2 4 2 3 6\n7 1 2 5 3 1 2\n8 1 2 5 3 2 3\n9 1 2 5 4 4 5\n10 1 2 5 4 5 6\n"
        "11 1 2 6 5 2 5\n12 2 2 7 1 1 2 5\n13 2 2 7 1 1 5 4\n14 2 2 8 2 2 3 6\n15 2 2 8 2 2 6 "
        "5\n$EndElements\n";
    return arena_print(arena, "mesh: {file: '%s', refine: %d}\n",
                       scratch_file(arena, scratch_folder(arena), "halves.msh", TEXT), refinements);
}

const double *reaction_of(const Run *run, const char *group)
{
    for (int i = 0; i < run->reaction_count; i++)
        if (strcmp(run->reactions[i].name, group) == 0)
            return run->reactions[i].values;
    return NULL;
}

/* The node at (x, y, z) has the number 1 + x + 3 y + 9 z. */
const char *two_cubes(Arena *arena, int x, int y, int z, int refinements)
{
    static const int CORNERS[] = {1, 2, 5, 4, 10, 11, 14, 13};
    const char *nodes = "", *second = "";
    for (int i = 0; i < 27; i++)
        nodes = arena_print(arena, "%s%d %d %d %d\n", nodes, i + 1, i % 3, i / 3 % 3, i / 9);
    for (int i = 0; i < COUNT_OF(CORNERS); i++)
        second = arena_print(arena, "%s %d", second, CORNERS[i] + x + 3 * y + 9 * z);
    const char *text = arena_print(
        arena,
        "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$PhysicalNames\n8\n0 1 \"origin\"\n0 2 \"east\"\n0 3 "
        "\"north\"\n"
        "1 4 \"axis\"\n1 5 \"rail\"\n2 6 \"floor\"\n3 7 \"first\"\n3 8 \"second\"\n$EndPhysicalNames\n"
        "$Nodes\n27\n%s$EndNodes\n$Elements\n8\n1 15 2 1 1 1\n2 15 2 2 2 2\n3 15 2 3 3 4\n4 1 2 4 1 1 2\n"
        "5 1 2 5 2 4 5\n6 3 2 6 1 1 2 5 4\n7 5 2 7 1 1 2 5 4 10 11 14 13\n8 5 2 8 2%s\n$EndElements\n",
        nodes, second);
    return arena_print(arena, "mesh: {file: '%s', refine: %d}\n",
                       scratch_file(arena, scratch_folder(arena), "cubes.msh", text), refinements);
}
