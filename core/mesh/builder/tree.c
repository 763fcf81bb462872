/* Bisects the cells by position. The cuts become the separators of nested dissection, so they must be short.
 * A cell's key is the centre of its box, and equal keys stay together: a grid is cut along a grid line. */
#include "base/random.h"
#include "mesh/builder/stages.h"

enum {
    LEAF_COUNT = 65536, /* leaves get more than one cell only to stay about this few */
    LARGEST_LEAF = 16,
    SMALLEST_SAMPLE = 32,
    LARGEST_SAMPLE = 1024,
    CELLS_PER_SAMPLE = 16,
    WORST_BALANCE = 8 /* the smaller side of a sample has at least this part of it */
};

/* Single precision, relative to the mesh's box, halves the traffic and makes a noisy grid's keys tie. */
typedef struct {
    float centre[3];
    int origin;
    float widths[3];
} Item;

typedef struct {
    const Build *build;
    double scale;
    int axis_count, leaf_size;
    Item *items;
    int *middles; /* where each node is cut; a left child's is at its last cell, others' at their first */
} Bisection;

typedef struct {
    int count;
    float keys[3][LARGEST_SAMPLE];
    float width_sum[3];
} Sample;

typedef struct {
    int axis; /* -1 if no cut is balanced */
    float threshold;
} Cut;

static int clamp(int value, int least, int most)
{
    return value < least ? least : value > most ? most : value;
}

/* One item at random from each of equal stretches, since a fixed stride could fall in step with a grid. */
static void draw_sample(const Bisection *bisection, int first, int end, Sample *sample)
{
    int count = end - first, wanted = clamp(count / CELLS_PER_SAMPLE, SMALLEST_SAMPLE, LARGEST_SAMPLE);
    sample->count = count < 2 * wanted ? count : wanted;
    uint64_t stretch = ((uint64_t)count << 16) / (uint64_t)sample->count;
    Random random = {(uint64_t)first};
    float sum[3] = {0};
    for (int i = 0; i < sample->count; i++) {
        uint64_t jitter = sample->count < count ? (random_bits(&random) >> 48) * stretch >> 16 : 0;
        const Item *item = &bisection->items[first + (int)(((uint64_t)i * stretch + jitter) >> 16)];
        for (int axis = 0; axis < 3; axis++) {
            sample->keys[axis][i] = item->centre[axis];
            sum[axis] += item->widths[axis];
        }
    }
    for (int axis = 0; axis < 3; axis++)
        sample->width_sum[axis] = sum[axis];
}

/* The inverse of how many cells a cut across the axis would meet. */
static float merit(const Sample *sample, int axis)
{
    const float *keys = sample->keys[axis];
    float low = INFINITY, high = -INFINITY;
#pragma omp simd reduction(min : low) reduction(max : high)
    for (int i = 0; i < sample->count; i++) {
        low = keys[i] < low ? keys[i] : low;
        high = keys[i] > high ? keys[i] : high;
    }
    return high > low ? (high - low) / sample->width_sum[axis] : 0;
}

/* Finds the key that has closest to half of the keys below it, and returns the size of the smaller side.
 * Each key tried narrows the bracket, and the step through the keys keeps sorted ones from being slow. */
static int find_median(int count, const float *keys, float *median)
{
    enum { PRIME_STEP = 2053 }; /* above any sample's size, so that it reaches every key */
    float low = -INFINITY, high = INFINITY;
    int best = 0, step = PRIME_STEP % count;
    for (int tried = 0, i = count / 2; tried < count && best < count / 2; tried++) {
        float key = keys[i];
        i += i + step < count ? step : step - count;
        if ((key <= low) | (key >= high))
            continue;
        int below = 0;
#pragma omp simd reduction(+ : below)
        for (int k = 0; k < count; k++)
            below += keys[k] < key;
        *(2 * below < count ? &low : &high) = key;
        int smaller = 2 * below < count ? below : count - below;
        *median = smaller > best ? key : *median;
        best = smaller > best ? smaller : best;
    }
    return best;
}

static Cut choose_cut(const Bisection *bisection, int first, int end)
{
    Sample sample;
    draw_sample(bisection, first, end, &sample);
    float merits[3] = {0};
    for (int axis = 0; axis < bisection->axis_count; axis++)
        merits[axis] = merit(&sample, axis);
    for (;;) {
        Cut cut = {merits[1] > merits[0], 0};
        cut.axis = merits[2] > merits[cut.axis] ? 2 : cut.axis;
        if (merits[cut.axis] == 0)
            return (Cut){-1, 0};
        if (find_median(sample.count, sample.keys[cut.axis], &cut.threshold) * WORST_BALANCE >= sample.count)
            return cut;
        merits[cut.axis] = 0;
    }
}

/* Compares a run of items before it moves any, so that no branch or address waits for a comparison. */
static int partition(Item *items, int first, int end, Cut cut)
{
    enum { RUN = 64 };
    int middle = first;
    for (int start = first; start < end; start += RUN) {
        uint64_t below = 0;
        for (int i = 0, count = clamp(end - start, 0, RUN); i < count; i++)
            below |= (uint64_t)(items[start + i].centre[cut.axis] < cut.threshold) << i;
        for (; below; below &= below - 1) {
            Item *item = &items[start + __builtin_ctzll(below)], moved = *item;
            *item = items[middle];
            items[middle++] = moved;
        }
    }
    return middle;
}

static inline Box box_of(const Build *build, int origin)
{
    const int *nodes = listed_nodes(build, origin);
    Box box = EMPTY_BOX;
    for (int k = corner_count(listed_block(build, origin)->shape); k-- > 0;)
        box_include(&box, vector_load(build->draft->points + 3 * (size_t)nodes[k], 3));
    return box;
}

static inline void measure_item(const Bisection *bisection, Vector anchor, Item *item)
{
    Box box = box_of(bisection->build, item->origin);
    for (int axis = 0; axis < 3; axis++) {
        double low = box.low.x[axis], high = box.high.x[axis];
        item->centre[axis] = (float)(((low + high) / 2 - anchor.x[axis]) * bisection->scale);
        item->widths[axis] = (float)((high - low) * bisection->scale);
    }
}

static float girth(const Item *item)
{
    return item->widths[0] + item->widths[1] + item->widths[2];
}

/* Where most keys tie, the cells may be too small for single precision. Seen from a small one, they are not.
 */
static Cut choose_cut_from_nearby(const Bisection *bisection, int first, int end)
{
    const Item *smallest = &bisection->items[first];
    for (const Item *item = smallest; item < bisection->items + end; item++)
        if (girth(item) < girth(smallest))
            smallest = item;
    Vector anchor = box_of(bisection->build, smallest->origin).low;
    for (int i = first; i < end; i++)
        measure_item(bisection, anchor, &bisection->items[i]);
    return choose_cut(bisection, first, end);
}

static void bisect(const Bisection *bisection, int first, int end, int slot)
{
    if (end - first <= bisection->leaf_size)
        return;
    Cut cut = choose_cut(bisection, first, end);
    if (cut.axis < 0 && end - first > LARGEST_LEAF)
        cut = choose_cut_from_nearby(bisection, first, end);
    int middle = cut.axis < 0 ? first + (end - first) / 2 : partition(bisection->items, first, end, cut);
    bisection->middles[slot] = middle;
    if (end - first > THREADED_CELLS) {
#pragma omp task
        bisect(bisection, first, middle, middle - 1);
    } else {
        bisect(bisection, first, middle, middle - 1);
    }
    bisect(bisection, middle, end, middle);
}

/* Appends the subtree, and returns its root. */
static int list_nodes(const Bisection *bisection, int first, int end, int slot, TreeNode *tree, int *size)
{
    TreeNode node = {first, end, -1, -1};
    if (end - first > bisection->leaf_size) {
        int middle = bisection->middles[slot];
        node.left = list_nodes(bisection, first, middle, middle - 1, tree, size);
        node.right = list_nodes(bisection, middle, end, middle, tree, size);
    }
    if (tree)
        tree[*size] = node;
    return (*size)++;
}

static void measure_cells(const Build *build, const Bisection *bisection)
{
#pragma omp parallel for if (build->mesh->cell_count > THREADED_CELLS)
    for (int cell = 0; cell < build->mesh->cell_count; cell++) {
        if (cell + LOOK_AHEAD < build->mesh->cell_count)
            fetch_corners(build, build->origins[cell + LOOK_AHEAD], build->draft->points, sizeof(Vector));
        bisection->items[cell].origin = build->origins[cell];
        measure_item(bisection, build->box.low, &bisection->items[cell]);
    }
}

void build_tree(Build *build)
{
    SCRATCH(scratch);
    Mesh *mesh = build->mesh;
    int count = mesh->cell_count, size = 0;
    double extent = box_extent(build->box);
    Bisection bisection = {build,
                           extent > 0 ? 1 / extent : 0,
                           mesh->space_dimension,
                           clamp(count / LEAF_COUNT, 1, LARGEST_LEAF),
                           NEW(scratch, count, Item),
                           NEW(scratch, count, int)};
    measure_cells(build, &bisection);
#pragma omp parallel if (count > THREADED_CELLS)
#pragma omp single
    bisect(&bisection, 0, count, 0);
#pragma omp parallel for if (count > THREADED_CELLS)
    for (int cell = 0; cell < count; cell++)
        build->origins[cell] = bisection.items[cell].origin;
    list_nodes(&bisection, 0, count, 0, NULL, &size);
    TreeNode *tree = NEW(build->arena, size, TreeNode);
    list_nodes(&bisection, 0, count, 0, tree, &mesh->tree_size);
    mesh->tree = tree;
}
