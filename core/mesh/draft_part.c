#include "mesh/draft_part.h"
#include "base/random.h"
#include "mesh/vectors.h"
#include <stdlib.h>
#include <string.h>

enum { SAMPLES_PER_RANK = 2048 };

/* Between the ranks below one and the rest: the cells whose centre lies below the threshold go to the first.
 */
typedef struct {
    int axis;
    double threshold;
} Cut;

typedef struct {
    const MeshDraft *draft;
    int dimension;
    Rank rank;
    Cut *cuts;    /* by rank */
    bool *points; /* those around which this rank holds all cells */
    bool *kept;   /* by origin */
} Division;

typedef struct {
    double key;
    Box box;
} Sample;

static bool holds_cells(const Division *division, const DraftBlock *block)
{
    return block->count > 0 && shape_of(block->shape)->dimension == division->dimension;
}

static const int *nodes_of(const DraftBlock *block, int item)
{
    return block->nodes + (size_t)item * block->nodes_per_item;
}

static Box box_of(const MeshDraft *draft, const DraftBlock *block, int item)
{
    Box box = EMPTY_BOX;
    for (int k = 0; k < block->nodes_per_item; k++)
        box_include(&box, vector_load(draft->points + 3 * (size_t)nodes_of(block, item)[k], 3));
    return box;
}

/* Twice the centre. It is the same for a layer of a grid, which is thus cut along its lines. */
static double key_of(Box box, int axis)
{
    return box.low.x[axis] + box.high.x[axis];
}

static int compare_samples(const void *first, const void *second)
{
    const Sample *a = first, *b = second;
    return (a->key > b->key) - (a->key < b->key);
}

/* The axis along which the most cells follow each other. */
static int longest_axis(const Sample *samples, int count, int dimension)
{
    Box all = EMPTY_BOX;
    Vector widths = {{0}};
    for (const Sample *sample = samples; sample < samples + count; sample++) {
        box_include(&all, sample->box.low), box_include(&all, sample->box.high);
        widths = vector_add(widths, 1, vector_minus(sample->box.high, sample->box.low));
    }
    Vector extent = vector_minus(all.high, all.low);
    int best = 0;
    for (int axis = 1; axis < dimension; axis++)
        best = extent.x[axis] / widths.x[axis] > extent.x[best] / widths.x[best] ? axis : best;
    return best;
}

static void place_cuts(const Division *division, int first_rank, int end_rank, Sample *samples, int count)
{
    int middle = (first_rank + end_rank) / 2;
    if (middle == first_rank || count == 0)
        return;
    int axis = longest_axis(samples, count, division->dimension);
    for (int i = 0; i < count; i++)
        samples[i].key = key_of(samples[i].box, axis);
    qsort(samples, (size_t)count, sizeof *samples, compare_samples);
    int even = (int)((int64_t)count * (middle - first_rank) / (end_rank - first_rank)), low = even,
        high = even;
    while (low > 0 && samples[low - 1].key == samples[even].key)
        low--;
    while (high < count && samples[high].key == samples[even].key)
        high++;
    int below = high < count && high - even < even - low ? high : low;
    division->cuts[middle] = (Cut){axis, samples[below].key};
    place_cuts(division, first_rank, middle, samples, below);
    place_cuts(division, middle, end_rank, samples + below, count - below);
}

/* Every rank draws the same sample. */
static void divide(const Division *division, int cell_count)
{
    SCRATCH(scratch);
    const MeshDraft *draft = division->draft;
    int count = SAMPLES_PER_RANK * division->rank.count;
    Sample *samples = NEW(scratch, count, Sample);
    Random random = {0};
    for (int i = 0; i < count; i++) {
        int item = (int)((i + random_between(&random, 0, 0.999)) / count * cell_count);
        const DraftBlock *block = draft->blocks;
        for (; !holds_cells(division, block) || item >= block->count; block++)
            item -= holds_cells(division, block) ? block->count : 0;
        samples[i].box = box_of(draft, block, item);
    }
    place_cuts(division, 0, division->rank.count, samples, count);
}

static int owner_of(const Division *division, const DraftBlock *block, int item)
{
    Box box = box_of(division->draft, block, item);
    int first = 0, end = division->rank.count;
    while (end - first > 1) {
        int middle = (first + end) / 2;
        Cut cut = division->cuts[middle];
        *(key_of(box, cut.axis) < cut.threshold ? &end : &first) = middle;
    }
    return first;
}

static void mark_points(const DraftBlock *block, int item, bool *points)
{
    for (int k = 0; k < block->nodes_per_item; k++)
        points[nodes_of(block, item)[k]] = true;
}

static bool is_tied(const MeshDraft *draft, const DraftBlock *block, const Sharing *sharing)
{
    for (int i = 0; i < block->group_count; i++)
        for (int k = 0; k < sharing->tied_count; k++)
            if (strcmp(draft->groups[block->groups[i]].name, sharing->tied[k].text) == 0)
                return true;
    return false;
}

/* The points of the own cells, of the tied groups, of one item of each block, and of one of the first rank's.
 */
static void mark_seeds(const Division *division, const Sharing *sharing)
{
    const MeshDraft *draft = division->draft;
    bool has_first = false;
    for (const DraftBlock *block = draft->blocks; block < draft->blocks + draft->block_count; block++) {
        bool cells = holds_cells(division, block), tied = is_tied(draft, block, sharing);
        for (int item = 0; item < block->count; item++) {
            int owner = cells ? owner_of(division, block, item) : -1;
            if (item == 0 || tied || owner == division->rank.index || (owner == 0 && !has_first))
                mark_points(block, item, division->points);
            has_first |= owner == 0;
        }
    }
}

/* Keeps the cells at the marked points, and then marks all of theirs. */
static void add_layer(const Division *division)
{
    SCRATCH(scratch);
    const MeshDraft *draft = division->draft;
    const bool *before = COPY(scratch, division->points, draft->point_count, bool);
    bool *kept = division->kept;
    for (const DraftBlock *block = draft->blocks; block < draft->blocks + draft->block_count; block++)
        for (int item = 0, count = holds_cells(division, block) ? block->count : 0; item < count;
             item++, kept++) {
            for (int k = 0; k < block->nodes_per_item; k++)
                *kept |= before[nodes_of(block, item)[k]];
            if (*kept)
                mark_points(block, item, division->points);
        }
}

/* The draft of the cells that are kept, with their origins as ids, in the arena of the whole. Lists their
 * owners. */
static MeshDraft cut_down(Arena *arena, const Division *division, int **owners)
{
    MeshDraft draft = *division->draft;
    DraftBlock *blocks = COPY(arena, draft.blocks, draft.block_count, DraftBlock);
    int origin = 0, total = 0;
    for (DraftBlock *block = blocks; block < blocks + draft.block_count; block++) {
        if (!holds_cells(division, block))
            continue;
        int count = 0, size = 0, *nodes = NULL;
        int64_t *ids = NULL;
        for (int item = 0; item < block->count; item++, origin++) {
            if (!division->kept[origin])
                continue;
            *PUSH(arena, *owners, total) = owner_of(division, block, item);
            *PUSH(arena, ids, count) = origin;
            for (int k = 0; k < block->nodes_per_item; k++)
                *PUSH(arena, nodes, size) = nodes_of(block, item)[k];
        }
        arena_release(arena, (void *)block->nodes);
        block->count = count, block->nodes = nodes, block->ids = ids;
    }
    draft.blocks = blocks;
    return draft;
}

bool draft_share_out(Arena *arena, Arena *drawn, const MeshDraft *draft, const Sharing *sharing, Mesh **part,
                     Error *error)
{
    SCRATCH(scratch);
    int counts[4] = {0}, *owners = NULL;
    for (const DraftBlock *block = draft->blocks; block < draft->blocks + draft->block_count; block++)
        counts[shape_of(block->shape)->dimension] += block->count;
    int dimension = counts[3] ? 3 : counts[2] ? 2 : 1;
    Rank rank = rank_among_sharers();
    Division division = {draft,
                         dimension,
                         rank,
                         NEW(scratch, rank.count, Cut),
                         NEW(drawn, draft->point_count, bool),
                         NEW(drawn, counts[dimension], bool)};
    TRY(ranks_meet(MEETING_IN_STEP, (uint32_t)counts[dimension], true, error));
    divide(&division, counts[dimension]);
    mark_seeds(&division, sharing);
    for (int layer = 0; layer < sharing_layers(sharing, dimension); layer++)
        add_layer(&division);
    MeshDraft own = cut_down(drawn, &division, &owners);
    Mesh *mesh = NULL;
    TRY(mesh_build(scratch, &own, NULL, &mesh, error));
    return mesh_share_listed(arena, mesh, owners, sharing, part, error);
}
