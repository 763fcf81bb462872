#include "mesh/sharing.h"
#include "mesh/cell_halo.h"
#include "mesh/excerpt.h"
#include "mesh/ghosts.h"
#include "mesh/groups.h"
#include "mesh/subdivision.h"
#include "parallel/halo_links.h"
#include <stdlib.h>
#include <string.h>

enum { FEWEST_CELLS = 16 }; /* for each rank */
/* A cut of the tree is short, and is taken if it misses the even one by less than this part of the cells. */
static const double IMBALANCE = 0.03;

/* The highest cut of the tree that lies so near a cell. */
static int cut_near(const Mesh *mesh, int cell, int slack)
{
    for (const TreeNode *node = &mesh->tree[mesh->tree_size - 1]; node->left >= 0;) {
        int cut = mesh->tree[node->left].end;
        if (abs(cut - cell) <= slack)
            return cut;
        node = &mesh->tree[cell < cut ? node->left : node->right];
    }
    return cell;
}

/* Halves the ranks and their cells in turn. Rank r gets those from starts[r] on. */
static void divide(const Mesh *mesh, int first_rank, int end_rank, int *starts)
{
    int middle = (first_rank + end_rank) / 2, ranks = end_rank - first_rank;
    if (ranks == 1)
        return;
    int64_t cells = starts[end_rank] - starts[first_rank];
    starts[middle] =
        cut_near(mesh, starts[first_rank] + (int)((cells * (middle - first_rank) + ranks - 1) / ranks),
                 (int)(IMBALANCE * (double)cells));
    divide(mesh, first_rank, middle, starts);
    divide(mesh, middle, end_rank, starts);
}

/* The halo of a mesh that all ranks hold, not yet linked. Its numbers are the cells' indices. */
static bool deal_cells(Arena *arena, const Mesh *mesh, bool **own, HaloDraft *draft, Error *error)
{
    SCRATCH(scratch);
    Rank rank = rank_among_sharers();
    int *starts = NEW(scratch, rank.count + 1, int);
    starts[rank.count] = mesh->cell_count;
    divide(mesh, 0, rank.count, starts);
    *own = NEW(arena, mesh->cell_count, bool);
    memset(*own + starts[rank.index], true, (size_t)(starts[rank.index + 1] - starts[rank.index]));
    TRY(ranks_meet(MEETING_IN_STEP, (uint32_t)mesh->cell_count, true, error) &&
        halo_start(arena, mesh->cell_count, *own, draft, error));
    for (int cell = 0; cell < mesh->cell_count; cell++)
        draft->numbers[cell] = cell;
    return true;
}

/* From the halo of cells whose numbers ascend. */
static bool start_part(Arena *arena, Halo cells, MeshPart **started, Error *error)
{
    TRY(halo_link_numbers(arena, &cells, error));
    MeshPart *part = *started = NEW(arena, 1, MeshPart);
    bool *own = NEW(arena, cells.count, bool);
    for (int cell = 0; cell < cells.count; cell++) {
        own[cell] = halo_owns(&cells, cell);
        part->first_own += cells.numbers[cell] < cells.first;
    }
    part->end_own = part->first_own + cells.owned_count;
    part->own = own, part->cells = COPY(arena, &cells, 1, Halo);
    return true;
}

static bool finish_part(Arena *arena, Mesh *mesh, MeshPart *part, Error *error)
{
    Box box = mesh_box(mesh);
    double reach[2][3];
    for (int axis = 0; axis < 3; axis++)
        reach[0][axis] = -box.low.x[axis], reach[1][axis] = box.high.x[axis];
    TRY(ranks_combine(FEM_LARGEST, 6, (double *)reach, error));
    for (int axis = 0; axis < 3; axis++)
        part->low[axis] = -reach[0][axis], part->high[axis] = reach[1][axis];
    mesh->part = part;
    return cell_halo_create(arena, part,
                            (CellLists){mesh->vertex_count, mesh->cell_vertices, NULL, mesh->stride},
                            &part->vertices, error);
}

bool mesh_share_whole(Arena *arena, const Mesh *mesh, const Mesh **shared, Error *error)
{
    bool *own = NULL;
    HaloDraft draft;
    MeshPart *part = NULL;
    TRY(deal_cells(arena, mesh, &own, &draft, error) && start_part(arena, draft.halo, &part, error));
    part->whole = true;
    Mesh *copy = COPY(arena, mesh, 1, Mesh);
    *shared = copy;
    return finish_part(arena, copy, part, error);
}

/* By cell: a bit for each facet that has no other. */
static uint8_t *find_outer_facets(Arena *arena, const Mesh *mesh)
{
    uint8_t *bits = NEW(arena, mesh->cell_count, uint8_t);
    for (int i = 0; i < mesh->boundary_count; i++) {
        int facet = mesh->boundary_facets[i], cell = mesh->facet_cells[2 * (size_t)facet];
        bits[cell] |= 1U << mesh_local_facet(mesh, cell, facet);
    }
    return bits;
}

/* Puts the vertices of the selected cells into an order on which all ranks agree. */
static bool select_vertices(Arena *arena, const Mesh *mesh, const MeshPart *part, Selection *selection,
                            Error *error)
{
    SCRATCH(scratch);
    size_t stride = (size_t)mesh->stride;
    int *lists = NEW(scratch, selection->cell_count * stride, int);
    for (int cell = 0; cell < selection->cell_count; cell++)
        memcpy(lists + cell * stride, mesh_vertices_of(mesh, selection->cells[cell]), stride * sizeof(int));
    const Halo *halo = NULL;
    TRY(cell_halo_create(scratch, part, (CellLists){mesh->vertex_count, lists, NULL, mesh->stride}, &halo,
                         error));
    selection->vertices = halo_order(arena, halo, &selection->vertex_count);
    return true;
}

/* The part that consists of the cells which have a number. */
static bool cut_out(Arena *arena, const Mesh *mesh, Halo cells, const uint8_t *outer_facets, GhostRule rule,
                    Mesh **result, Error *error)
{
    SCRATCH(scratch);
    Selection selection = {.outer_facets = outer_facets};
    selection.cells = halo_order(scratch, &cells, &selection.cell_count);
    int64_t *numbers = NEW(arena, selection.cell_count, int64_t);
    for (int cell = 0; cell < selection.cell_count; cell++)
        numbers[cell] = cells.numbers[selection.cells[cell]];
    cells.count = selection.cell_count, cells.numbers = numbers;
    cells.starts = COPY(arena, cells.starts, rank_among_sharers().count + 1, int64_t);
    MeshPart *part = NULL;
    TRY(start_part(arena, cells, &part, error) && select_vertices(scratch, mesh, part, &selection, error));
    part->rule = rule;
    part->rule.tied_groups = COPY(arena, rule.tied_groups, mesh->group_count, bool);
    selection.first_sorted = part->first_own, selection.end_sorted = part->end_own;
    *result = mesh_excerpt(arena, mesh, &selection);
    return finish_part(arena, *result, part, error);
}

/* A surface is oriented as a whole. */
bool mesh_can_be_shared_out(const Mesh *mesh)
{
    return !mesh->part && mesh->dimension == mesh->space_dimension &&
           mesh->cell_count >= FEWEST_CELLS * rank_among_sharers().count;
}

static GhostRule choose_rule(Arena *arena, const Mesh *mesh, const Sharing *sharing)
{
    bool *tied = NEW(arena, mesh->group_count, bool);
    for (int i = 0; i < sharing->tied_count; i++) {
        const Group **groups = NULL;
        int count = 0;
        if (mesh_find_boundaries(arena, mesh, sharing->tied[i], &groups, &count, &(Error){0}))
            for (int k = 0; k < count; k++) /* a wrong name is refused with the ties */
                tied[groups[k] - mesh->groups] = true;
    }
    return (GhostRule){sharing_layers(sharing, mesh->dimension), tied,
                       sharing->may_curve && mesh->dimension == 2};
}

/* Takes the numbers from the cells that this rank does not need. It keeps `first`, one of the first rank's.
 */
static void drop_far_cells(const Mesh *mesh, const bool *own, const uint8_t *outer_facets, int first,
                           const GhostRule *rule, int64_t *numbers)
{
    SCRATCH(scratch);
    const bool *kept = ghosts_choose(scratch, mesh, own, outer_facets, first, rule);
    for (int cell = 0; cell < mesh->cell_count; cell++)
        numbers[cell] = kept[cell] ? numbers[cell] : NO_NUMBER;
}

bool mesh_share_out(Arena *arena, const Mesh *mesh, const Sharing *sharing, Mesh **part, Error *error)
{
    SCRATCH(scratch);
    bool *own = NULL;
    HaloDraft draft;
    TRY(deal_cells(scratch, mesh, &own, &draft, error));
    GhostRule rule = choose_rule(scratch, mesh, sharing);
    const uint8_t *outer_facets = find_outer_facets(scratch, mesh);
    drop_far_cells(mesh, own, outer_facets, 0, &rule, draft.numbers);
    return cut_out(arena, mesh, draft.halo, outer_facets, rule, part, error);
}

/* Cells that include those of a part. Each rank has put its own into an order. */
typedef struct {
    const bool *own;
    int ghost_count;
    Ghost *ghosts;
    KeyFinder finder;
} Roster;

/* Only its owner knows a cell's number, and can tell its boundary from the end of the ghosts. */
static bool ask_owners(Arena *arena, const Mesh *mesh, Roster roster, GhostRule rule, Mesh **part,
                       Error *error)
{
    SCRATCH(scratch);
    uint8_t *outer_facets = find_outer_facets(scratch, mesh);
    HaloDraft draft;
    TRY(halo_start(scratch, mesh->cell_count, roster.own, &draft, error) &&
        halo_link(scratch, &draft.halo, roster.ghost_count, roster.ghosts, roster.finder, error) &&
        halo_update_items(&draft.halo, sizeof(int64_t), draft.numbers, error) &&
        halo_update_items(&draft.halo, 1, outer_facets, error));
    int first = 0;
    for (int cell = 0; cell < mesh->cell_count; cell++)
        first = draft.numbers[cell] < draft.numbers[first] ? cell : first;
    drop_far_cells(mesh, roster.own, outer_facets, first, &rule, draft.numbers);
    return cut_out(arena, mesh, draft.halo, outer_facets, rule, part, error);
}

static int *cells_by_origin(Arena *arena, const Mesh *mesh)
{
    int *cells = NEW(arena, mesh->cell_count, int);
    for (int cell = 0; cell < mesh->cell_count; cell++)
        cells[mesh->cell_origins[cell]] = cell;
    return cells;
}

typedef struct {
    const Mesh *mesh;
    const int *cells; /* by origin */
} Listing;

static int find_listed(const void *data, int64_t id)
{
    const Listing *listing = data;
    return listing->cells[number_place(listing->mesh->cell_count, listing->mesh->cell_ids, id)];
}

bool mesh_share_listed(Arena *arena, const Mesh *mesh, const int *owners, const Sharing *sharing, Mesh **part,
                       Error *error)
{
    SCRATCH(scratch);
    bool *own = NEW(scratch, mesh->cell_count, bool);
    Roster roster = {own, .finder = {find_listed, &(Listing){mesh, cells_by_origin(scratch, mesh)}}};
    for (int cell = 0, rank = rank_among_sharers().index; cell < mesh->cell_count; cell++) {
        int origin = mesh->cell_origins[cell];
        own[cell] = owners[origin] == rank;
        if (!own[cell])
            *PUSH(scratch, roster.ghosts, roster.ghost_count) =
                (Ghost){cell, owners[origin], mesh->cell_ids[origin]};
    }
    return ask_owners(arena, mesh, roster, choose_rule(scratch, mesh, sharing), part, error);
}

/* The children of coarse cell c are cells[start[c] .. start[c + 1]). A key is the parent's number, times
 * MAX_CHILDREN, plus a place in that list. */
typedef struct {
    const MeshPart *coarse;
    int *start, *cells;
} Families;

static Families list_families(Arena *arena, const Mesh *coarse, const Mesh *children, const int *parents)
{
    SCRATCH(scratch);
    Families families = {coarse->part, NEW(arena, coarse->cell_count + 1, int),
                         NEW(arena, children->cell_count, int)};
    const int *by_origin = cells_by_origin(scratch, children);
    for (int origin = 0; origin < children->cell_count; origin++)
        families.start[parents[origin]]++;
    for (int parent = 0; parent < coarse->cell_count; parent++)
        families.start[parent + 1] += families.start[parent];
    for (int origin = children->cell_count - 1; origin >= 0; origin--)
        families.cells[--families.start[parents[origin]]] = by_origin[origin];
    return families;
}

static int find_child(const void *data, int64_t key)
{
    const Families *families = data;
    int64_t parent = families->coarse->first_own + key / MAX_CHILDREN - families->coarse->cells->first;
    return families->cells[families->start[parent] + key % MAX_CHILDREN];
}

static void list_ghosts(Arena *arena, const Families *families, Roster *roster)
{
    const Halo *parents = families->coarse->cells;
    for (int parent = 0; parent < parents->count; parent++)
        for (int first = families->start[parent], i = first; i < families->start[parent + 1]; i++)
            if (!families->coarse->own[parent])
                *PUSH(arena, roster->ghosts, roster->ghost_count) =
                    (Ghost){families->cells[i], halo_owner_of(parents, parents->numbers[parent]),
                            parents->numbers[parent] * MAX_CHILDREN + i - first};
}

bool mesh_share_children(Arena *arena, const Mesh *coarse, const Mesh *children, const int *parents,
                         Mesh **part, Error *error)
{
    SCRATCH(scratch);
    Families families = list_families(scratch, coarse, children, parents);
    bool *own = NEW(scratch, children->cell_count, bool);
    for (int cell = 0; cell < children->cell_count; cell++)
        own[cell] = coarse->part->own[parents[children->cell_origins[cell]]];
    Roster roster = {own, .finder = {find_child, &families}};
    list_ghosts(scratch, &families, &roster);
    return ask_owners(arena, children, roster, coarse->part->rule, part, error);
}
