/* Finds the edges and faces, numbered as the cells meet them, and the cells on either side of each facet.
 *
 * Threads match the entities within one patch of cells each, in a hash table that fits into the cache. The
 * few that may lie in other patches too are then filed in the chains, and matched there. */
#include "mesh/builder/entity_keys.h"
#include <string.h>

enum { PATCH_CELLS = 2048, SLOTS_OF_A_MENTION = 4, SHARED = -1 };

/* A mention is a place in the patch's part of `cell_edges` or `cell_faces`. */
typedef struct {
    Key key;
    int mention, rank; /* the first, and how many entities the patch meets before it */
} Candidate;

typedef struct {
    int count, first_number; /* of the entities that it is the first to meet */
    int candidate_count;
    Candidate *candidates;
    int late_count, *late; /* the mentions of facets that an earlier patch has */
} Patch;

/* Room for one thread, by mention. */
typedef struct {
    Key *keys;
    uint32_t *hashes;
    int *list;
    uint16_t *table; /* by hash: the first mention, plus one */
} Room;

/* Between the passes, `entities` has for each mention twice the first mention of that entity in the patch,
 * plus the cell's side. The first mention of an earlier patch's entity has -2 - its number. */
typedef struct {
    Build *build;
    int dimension, stride;
    int *entities;
    const int *patch_of; /* by vertex: from 1, or SHARED */
    int patch_count;
    Patch *patches;
    Arena *arenas; /* by thread */
    Room *rooms;
    int *edge_vertices, *facet_cells; /* NULL unless these entities are edges, or facets */
    uint8_t *sides_taken;             /* by facet: a bit for each side that has a cell */
} Search;

static int cells_of_patch(const Mesh *mesh, int patch)
{
    int left = mesh->cell_count - patch * PATCH_CELLS;
    return left < PATCH_CELLS ? left : PATCH_CELLS;
}

static int *entities_of_patch(const Search *search, int patch)
{
    return search->entities + (size_t)patch * PATCH_CELLS * search->stride;
}

/* ---- The vertices whose entities are filed ---- */

static void share_grouped_vertices(const Build *build, int *patch_of)
{
    const MeshDraft *draft = build->draft;
    for (const DraftBlock *block = draft->blocks; block < draft->blocks + draft->block_count; block++) {
        if (block->group_count == 0 || shape_of(block->shape)->dimension >= build->mesh->dimension)
            continue;
        for (size_t item = 0; item < (size_t)block->count; item++)
            for (int k = 0; k < corner_count(block->shape); k++) {
                int vertex = build->vertex_of[block->nodes[item * block->nodes_per_item + k]];
                if (vertex >= 0)
                    patch_of[vertex] = SHARED;
            }
    }
}

static const int *find_patches_of_vertices(Arena *arena, const Build *build)
{
    const Mesh *mesh = build->mesh;
    int *patch_of = NEW(arena, mesh->vertex_count + 1, int) + 1; /* -1 fills up the lists of vertices */
    if (build_may_split_faces(build))
        return memset(patch_of, SHARED, (size_t)mesh->vertex_count * sizeof *patch_of);
    share_grouped_vertices(build, patch_of);
    for (int patch = 1; (patch - 1) * PATCH_CELLS < mesh->cell_count; patch++) {
        const int *vertices = mesh_vertices_of(mesh, (patch - 1) * PATCH_CELLS);
        for (int i = 0, count = cells_of_patch(mesh, patch - 1) * mesh->stride; i < count; i++) {
            int known = patch_of[vertices[i]];
            patch_of[vertices[i]] = ((known == 0) | (known == patch)) ? patch : SHARED;
        }
    }
    return patch_of;
}

/* ---- Within a patch ---- */

static Room room_of(const Search *search, int thread)
{
    Room *room = &search->rooms[thread];
    Arena *arena = &search->arenas[thread];
    int count = cells_of_patch(search->build->mesh, 0) * search->stride;
    if (!room->keys)
        *room = (Room){NEW(arena, count, Key), NEW(arena, count, uint32_t), NEW(arena, count + 1, int),
                       NEW(arena, SLOTS_OF_A_MENTION * count, uint16_t)};
    return *room;
}

/* Leaves each mention's side in `entities`, or -1 where the cell has no such entity. */
UNROLLED void list_keys(const Search *search, int dimension, int patch, Room room, int *restrict entities)
{
    const Mesh *mesh = search->build->mesh;
    int first = patch * PATCH_CELLS, count = cells_of_patch(mesh, patch), stride = search->stride;
    const Shape *shape = NULL;
    for (int i = 0; i < count; i++) {
        if (i == 0 || mesh->shapes[first + i] != mesh->shapes[first + i - 1])
            shape = shape_of(mesh->shapes[first + i]);
        const Entity *own = dimension == 1 ? shape->edges : shape->faces;
        const int *vertices = mesh_vertices_of(mesh, first + i);
        int k = 0, at = i * stride;
        for (int end = dimension == 1 ? shape->edge_count : shape->face_count; k < end; k++, at++) {
            bool reversed = false;
            Key key = room.keys[at] = key_of(dimension, &own[k], vertices, &reversed);
            room.hashes[at] = key_hash(dimension, key);
            entities[at] = reversed;
        }
        for (; k < stride; k++)
            entities[at++] = -1;
    }
}

/* Lists the first mentions in the room, and returns how many there are. Only a collision takes a branch. */
UNROLLED int match_mentions(int count, Room room, int *restrict entities)
{
    uint32_t size = SLOTS_OF_A_MENTION * (uint32_t)count;
    memset(room.table, 0, size * sizeof *room.table);
    for (int at = 0; at < count; at++) {
        if (entities[at] < 0)
            continue;
        uint32_t slot = (uint32_t)((uint64_t)room.hashes[at] * size >> 32);
        int first = 0;
        for (;; slot = slot + 1 < size ? slot + 1 : 0) {
            int known = room.table[slot];
            first = known - 1 + (-!known & (at + 1));
            if (keys_agree(&room.keys[first], &room.keys[at]))
                break;
        }
        room.table[slot] = (uint16_t)(first + 1);
        entities[at] += 2 * first;
    }
    int distinct = 0;
    for (int at = 0; at < count; at++) {
        room.list[distinct] = at;
        distinct += entities[at] >> 1 == at;
    }
    return distinct;
}

static bool match_in_patch(void *data, int index, int thread, Error *error)
{
    (void)error;
    const Search *search = data;
    Patch *patch = &search->patches[index];
    Room room = room_of(search, thread);
    int *entities = entities_of_patch(search, index), count = 0;
    if (search->dimension == 1)
        list_keys(search, 1, index, room, entities);
    else
        list_keys(search, 2, index, room, entities);
    patch->count =
        match_mentions(cells_of_patch(search->build->mesh, index) * search->stride, room, entities);
    for (int i = 0; i < patch->count; i++) {
        const int *vertices = room.keys[room.list[i]].vertices;
        int all = SHARED; /* which alone is negative */
        for (int k = 0; k <= search->dimension; k++)
            all &= vertices[k] < 0 ? SHARED : search->patch_of[vertices[k]];
        if (all < 0)
            room.hashes[count++] = (uint32_t)i;
    }
    patch->candidates = NEW(&search->arenas[thread], count, Candidate);
    for (; patch->candidate_count < count; patch->candidate_count++) {
        int rank = (int)room.hashes[patch->candidate_count];
        patch->candidates[patch->candidate_count] =
            (Candidate){room.keys[room.list[rank]], room.list[rank], rank};
    }
    return true;
}

/* ---- Between the patches ---- */

/* Returns the number of all entities. */
static int match_between_patches(const Search *search)
{
    Build *build = search->build;
    size_t candidates = 0;
    for (int index = 0; index < search->patch_count; index++)
        candidates += (size_t)search->patches[index].candidate_count;
    build->filed[search->dimension - 1] =
        (FiledEntities){.items = NEW(build->scratch, candidates, struct Filed)};
    int total = 0;
    for (int index = 0; index < search->patch_count; index++) {
        Patch *patch = &search->patches[index];
        int *entities = entities_of_patch(search, index), known_count = 0;
        for (const Candidate *own = patch->candidates; own < patch->candidates + patch->candidate_count;
             own++) {
            int known = file_entity(build, search->dimension, &own->key, total + own->rank - known_count);
            if (known >= 0)
                entities[own->mention] = -2 - known, known_count++;
        }
        patch->first_number = total;
        total += patch->count -= known_count;
    }
    return total;
}

/* ---- The facets' cells ---- */

/* Which side of its facet k a cell with a positive Jacobian lies on: 0 or 1. */
static int side_of(const Mesh *mesh, int cell, int k)
{
    if (mesh->dimension == 1)
        return k;
    const Entity *facet = shape_entity(mesh->shapes[cell], shape_facet(mesh->shapes[cell], k));
    bool reversed = false;
    key_of(mesh->dimension - 1, facet, mesh_vertices_of(mesh, cell), &reversed);
    return reversed;
}

static bool refuse_overlap(const Mesh *mesh, int cell, int k, Error *error)
{
    static const char *const FACETS[] = {"vertex", "edge", "face"};
    int facet = mesh_facets_of(mesh, cell)[k];
    const int *cells = mesh->facet_cells + 2 * (size_t)facet;
    bool first = side_of(mesh, cells[0], mesh_local_facet(mesh, cells[0], facet)) == side_of(mesh, cell, k);
    return FAIL(error, STATUS_BAD_INPUT,
                "%s and %s of %s overlap\nthey lie on the same side of the %s that they share",
                mesh_cell_name(mesh, cells[first ? 0 : 1]).text, mesh_cell_name(mesh, cell).text, mesh->name,
                FACETS[mesh->dimension - 1]);
}

/* Fails if the side is taken. In a space of higher dimension, any number of cells may meet. */
static inline bool take_side(const Search *search, size_t facet, int cell, int side)
{
    const Mesh *mesh = search->build->mesh;
    int taken = search->sides_taken[facet], *cells = search->facet_cells + 2 * facet;
    if ((taken >> side & 1) && mesh->dimension == mesh->space_dimension)
        return false;
    search->sides_taken[facet] = (uint8_t)(taken | 1 << side);
    int first = cells[0], second = cells[1];
    cells[0] = taken ? first : cell;
    cells[1] = !taken ? -1 : second < 0 ? cell : second;
    return true;
}

static bool join_lines(const Search *search, Error *error)
{
    const Mesh *mesh = search->build->mesh;
    for (int cell = 0; cell < mesh->cell_count; cell++)
        for (int k = 0; k < 2; k++)
            if (!take_side(search, (size_t)mesh_vertices_of(mesh, cell)[k], cell, k))
                return refuse_overlap(mesh, cell, k, error);
    return true;
}

static bool take_sides(const Search *search, int index, int thread, const uint32_t *sides, Error *error)
{
    const Mesh *mesh = search->build->mesh;
    const int *entities = entities_of_patch(search, index);
    Patch *patch = &search->patches[index];
    int *late = search->rooms[thread].list, late_count = 0, first = index * PATCH_CELLS, at = 0;
    for (int cell = first, end = first + cells_of_patch(mesh, index); cell < end; cell++)
        for (int k = 0; k < search->stride; k++, at++)
            if (entities[at] >= patch->first_number) {
                if (!take_side(search, (size_t)entities[at], cell, (int)sides[at]))
                    return refuse_overlap(mesh, cell, k, error);
            } else if (entities[at] >= 0) {
                late[late_count++] = at;
            }
    patch->late_count = late_count;
    patch->late = COPY(&search->arenas[thread], late, late_count, int);
    return true;
}

static bool take_late_sides(const Search *search, Error *error)
{
    const Mesh *mesh = search->build->mesh;
    for (int index = 0; index < search->patch_count; index++)
        for (int i = 0; i < search->patches[index].late_count; i++) {
            int at = search->patches[index].late[i];
            int cell = index * PATCH_CELLS + at / search->stride, k = at % search->stride;
            if (!take_side(search, (size_t)entities_of_patch(search, index)[at], cell,
                           side_of(mesh, cell, k)))
                return refuse_overlap(mesh, cell, k, error);
        }
    return true;
}

/* ---- The numbers ---- */

static void list_edge_vertices(const Search *search, int index, const int *mentions)
{
    const Mesh *mesh = search->build->mesh;
    const Patch *patch = &search->patches[index];
    int *ends = search->edge_vertices + 2 * (size_t)patch->first_number;
    for (int i = 0; i < patch->count; i++, ends += 2) {
        int cell = index * PATCH_CELLS + mentions[i] / search->stride;
        const Entity *edge = &shape_of(mesh->shapes[cell])->edges[mentions[i] % search->stride];
        Key key = key_of(1, edge, mesh_vertices_of(mesh, cell), &(bool){false});
        ends[0] = key.vertices[0], ends[1] = key.vertices[1];
    }
}

static bool number_patch(void *data, int index, int thread, Error *error)
{
    const Search *search = data;
    const Patch *patch = &search->patches[index];
    Room room = room_of(search, thread);
    int *entities = entities_of_patch(search, index), count = 0;
    int mentions = cells_of_patch(search->build->mesh, index) * search->stride;
    for (int at = 0; at < mentions; at++) {
        int code = entities[at];
        if (code < 0) {
            entities[at] = -2 - code;
            continue;
        }
        room.hashes[at] = code & 1;
        room.list[count] = at;
        entities[at] = patch->first_number + count;
        entities[at] = entities[code >> 1];
        count += code >> 1 == at;
    }
    if (search->edge_vertices)
        list_edge_vertices(search, index, room.list);
    return !search->facet_cells || take_sides(search, index, thread, room.hashes, error);
}

static void reserve_facets(Arena *scratch, Search *search, int count)
{
    Build *build = search->build;
    build->mesh->facet_cells = search->facet_cells = NEW(build->arena, 2 * (size_t)count, int);
    search->sides_taken = NEW(scratch, count, uint8_t);
}

static bool find_entities(Build *build, int dimension, const int *patch_of, Error *error)
{
    SCRATCH(scratch);
    Mesh *mesh = build->mesh;
    Search search = {build, dimension, dimension == 1 ? mesh->edge_stride : mesh->face_stride,
                     .patch_of = patch_of, .patch_count = (mesh->cell_count + PATCH_CELLS - 1) / PATCH_CELLS};
    search.entities = NEW(build->arena, (size_t)mesh->cell_count * search.stride, int);
    search.patches = NEW(scratch, search.patch_count, Patch);
    search.arenas = arena_children(scratch, thread_count());
    search.rooms = NEW(scratch, thread_count(), Room);
    TRY(parallel_for(search.patch_count, match_in_patch, &search, error));
    int count = match_between_patches(&search);
    if (dimension == 1) {
        mesh->edge_count = count, mesh->cell_edges = search.entities;
        mesh->edge_vertices = search.edge_vertices = NEW(build->arena, 2 * (size_t)count, int);
    } else {
        mesh->face_count = count, mesh->cell_faces = search.entities;
    }
    if (dimension == mesh->dimension - 1)
        reserve_facets(scratch, &search, count);
    return parallel_for(search.patch_count, number_patch, &search, error) && take_late_sides(&search, error);
}

bool build_topology(Build *build, Error *error)
{
    SCRATCH(scratch);
    Mesh *mesh = build->mesh;
    if (mesh->dimension == 1) {
        Search search = {.build = build};
        reserve_facets(scratch, &search, mesh->vertex_count);
        TRY(join_lines(&search, error));
    }
    const int *patch_of = find_patches_of_vertices(scratch, build);
    for (int dimension = 1; dimension < mesh->dimension; dimension++)
        TRY(find_entities(build, dimension, patch_of, error));
    int *boundary = NULL;
    for (int facet = 0, count = mesh_facet_count(mesh); facet < count; facet++)
        if (mesh->facet_cells[2 * (size_t)facet + 1] < 0)
            *PUSH(build->arena, boundary, mesh->boundary_count) = facet;
    mesh->boundary_facets = boundary;
    return true;
}
