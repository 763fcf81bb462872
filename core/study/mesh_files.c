#include "study/mesh_files.h"
#include "meshio/formats/formats.h"
#include <string.h>

static const char *key_of(Arena *arena, const MeshSource *source)
{
    return arena_print(arena, "%a %d %s", source->meshing.size, source->meshing.order, source->path);
}

static bool is_needed_again(const Study *study, const Variant *variant)
{
    SCRATCH(scratch);
    const char *key = key_of(scratch, &variant->mesh);
    for (const Variant *later = variant + 1; later < study->variants + study->variant_count; later++)
        if (later->mesh.origin == MESH_FILE && strcmp(key_of(scratch, &later->mesh), key) == 0)
            return true;
    return variant->order_count > 1;
}

bool mesh_files_share(MeshFiles *files, const Study *study, const Variant *variant, const Observer *observer,
                      MeshSource *source, Error *error)
{
    if (source->origin != MESH_FILE)
        return true;
    const char *key = key_of(files->arena, source);
    int known = name_map_find(&files->paths, key);
    if (known >= 0) {
        source->contents = files->meshes[known];
    } else if (is_needed_again(study, variant)) {
        TRY_AT(mesh_read(files->arena, source->path, source->meshing, source->tied, observer,
                         &source->contents, error),
               error, source->place);
        *PUSH(files->arena, files->meshes, files->count) = source->contents;
        name_map_insert(&files->paths, key, files->count - 1);
    }
    return true;
}
