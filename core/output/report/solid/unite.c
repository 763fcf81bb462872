/* One surface from those of the ranks. A vertex that several have made keeps the samples of the first. */
#include "base/key_map.h"
#include "mesh/gather.h"
#include "output/report/solid/surface.h"

static bool is_own(Gathered all, int own_count, int item)
{
    return item >= all.first_own && item < all.first_own + own_count;
}

/* `numbers` and `kept` are by vertex of this rank. Returns how many vertices there are in all. */
static int number_vertices(const Mesh *mesh, const Surface *own, const uint64_t *keys, int *numbers,
                           bool *kept)
{
    SCRATCH(scratch);
    Gathered all = mesh_gather(scratch, mesh, sizeof *keys, own->vertex_count, keys);
    KeyMap known = {.arena = scratch};
    int count = 0;
    for (int i = 0; i < all.count; i++) {
        int number =
            own->detail == DETAIL_FULL ? i : key_map_insert(&known, ((const uint64_t *)all.items)[i], count);
        if (is_own(all, own->vertex_count, i))
            numbers[i - all.first_own] = number, kept[i - all.first_own] = number == count;
        count += number == count;
    }
    return count;
}

Surface surface_unite(Arena *arena, const Mesh *mesh, const Surface *own, const uint64_t *keys)
{
    SCRATCH(scratch);
    int *numbers = NEW(scratch, own->vertex_count, int), sample_count = 0;
    bool *kept = NEW(scratch, own->vertex_count, bool);
    int vertex_count = number_vertices(mesh, own, keys, numbers, kept);
    Sample *samples = NEW(scratch, own->sample_count, Sample);
    for (int i = 0; i < own->sample_count; i++)
        if (kept[own->samples[i].vertex]) {
            samples[sample_count] = own->samples[i];
            samples[sample_count++].vertex = numbers[own->samples[i].vertex];
        }
    Triangle *triangles = COPY(scratch, own->triangles, own->triangle_count, Triangle);
    for (int i = 0; i < 3 * own->triangle_count; i++)
        triangles[i / 3].corners[i % 3] = numbers[triangles[i / 3].corners[i % 3]];
    Gathered all_samples = mesh_gather(arena, mesh, sizeof *samples, sample_count, samples),
             all_triangles = mesh_gather(arena, mesh, sizeof *triangles, own->triangle_count, triangles);
    Surface whole = {all_samples.count, all_triangles.count, vertex_count,
                     all_samples.items, all_triangles.items, own->detail};
    for (int i = 0; i < whole.sample_count; i++)
        whole.samples[i].cell = is_own(all_samples, sample_count, i) ? whole.samples[i].cell : -1;
    for (int i = 0; i < whole.triangle_count; i++)
        whole.triangles[i].cell =
            is_own(all_triangles, own->triangle_count, i) ? whole.triangles[i].cell : -1;
    return whole;
}
