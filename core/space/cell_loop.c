#include "space/cell_loop.h"
#include "base/interruption.h"
#include "base/key_map.h"
#include "base/threads.h"
#include <math.h>
#include <string.h>

enum { NO_TABLE = -1, UNSEEN = -2, FACETS_AND_CELL = MAX_FACETS + 1 };

Rule same_rule(Arena *arena, const Kind *kind, int facet, const void *data)
{
    (void)arena, (void)kind, (void)facet;
    return *(const Rule *)data;
}

static int *table_index(const CellLoop *loop, int kind, int facet)
{
    return &loop->table_indices[kind * FACETS_AND_CELL + facet - WHOLE_CELL];
}

int cell_loop_table(const CellLoop *loop, int item)
{
    Side side = side_at(loop->sides, item);
    if (loop->wanted && !loop->wanted[side.cell])
        return NO_TABLE;
    return loop->sides.neighbours || loop->sides.spots
               ? loop->table_indices[item]
               : *table_index(loop, loop->space->cell_kinds[side.cell], side.facet);
}

static void add_table(Arena *arena, CellLoop *loop, int kind_index, int facet, Points points)
{
    int *index = table_index(loop, kind_index, facet);
    if (*index != UNSEEN)
        return;
    const Kind *kind = &loop->space->kinds[kind_index];
    Rule rule = points.rule(arena, kind, facet, points.data);
    *index = rule.count ? loop->table_count : NO_TABLE;
    if (!rule.count)
        return;
    Tabulation *table = tabulation_create(arena, kind, facet, rule, points.derivative_order);
    for (int i = 0; i < kind_factor_count(kind) && loop->sides.bear_conditions; i++)
        blocks_drop_incompatible(arena, kind_factor(kind, i)->basis,
                                 (BasisBlocks *)&tabulation_factor(table, i)->blocks);
    *PUSH(arena, loop->tables, loop->table_count) = table;
}

/* The same points of a facet, in the cell on its other side. */
static Rule carry_over(Arena *arena, Rule rule, Embedding from, Embedding to)
{
    double *points = NEW(arena, 3 * rule.count, double), own[3];
    for (int i = 0; i < rule.count; i++) {
        embedding_invert(&from, rule.points + 3 * i, own);
        embedding_apply(&to, own, points + 3 * i);
    }
    rule.points = points;
    return rule;
}

/* Both cells take the finer of their rules. */
static void add_tables_for_pair(Arena *arena, CellLoop *loop, Side own, Neighbour other, Points points)
{
    const Kind *kinds[] = {space_kind(loop->space, own.cell), space_kind(loop->space, other.side.cell)};
    int facets[] = {own.facet, other.side.facet}, count = loop->table_count;
    Embedding embeddings[2];
    Rule rules[2];
    for (int i = 0; i < 2; i++) {
        fem_shape shape = kinds[i]->shape;
        Entity facet =
            entity_oriented(shape_entity(shape, shape_facet(shape, facets[i])), i ? other.orientation : 0);
        embeddings[i] = shape_embedding(shape, &facet);
        rules[i] = points.rule(arena, kinds[i], facets[i], points.data);
    }
    int finer = rules[1].count > rules[0].count;
    rules[!finer] = carry_over(arena, rules[finer], embeddings[finer], embeddings[!finer]);
    *PUSH(arena, loop->tables, loop->table_count) =
        tabulation_create(arena, kinds[0], facets[0], rules[0], points.derivative_order);
    *PUSH(arena, loop->neighbour_tables, count) =
        tabulation_create(arena, kinds[1], facets[1], rules[1], points.derivative_order);
}

typedef struct {
    int kind, facet, orientation; /* of the neighbour */
    int next;                     /* 1 + another pairing of the same own kind and facet, or 0 */
} Pairing;

static void add_pairs(Arena *arena, CellLoop *loop, Points points)
{
    SCRATCH(scratch);
    const int *kinds = loop->space->cell_kinds;
    int *firsts = NEW(scratch, loop->space->kind_count * MAX_FACETS, int);
    Pairing *pairings = NEW(scratch, loop->sides.count, Pairing);
    loop->table_indices = NEW(arena, loop->sides.count, int);
    for (int item = 0; item < loop->sides.count; item++) {
        Side own = loop->sides.items[item];
        Neighbour other = loop->sides.neighbours[item];
        int *link = &firsts[kinds[own.cell] * MAX_FACETS + own.facet];
        while (*link && (pairings[*link - 1].kind != kinds[other.side.cell] ||
                         pairings[*link - 1].facet != other.side.facet ||
                         pairings[*link - 1].orientation != other.orientation))
            link = &pairings[*link - 1].next;
        if (!*link) {
            pairings[loop->table_count] =
                (Pairing){kinds[other.side.cell], other.side.facet, other.orientation, 0};
            add_tables_for_pair(arena, loop, own, other, points);
            *link = loop->table_count;
        }
        loop->table_indices[item] = *link - 1;
    }
}

static Rule spot_rule(Arena *arena, const Kind *kind, const Spot *spot, Points points)
{
    static const double ONE = 1;
    if (spot->entity.dimension == 1)
        return points.rule(arena, kind, FIRST_EDGE + spot->entity.index, points.data);
    const double *point =
        spot->entity.dimension == 0 ? shape_of(kind->shape)->vertices[spot->entity.index] : spot->point;
    return (Rule){1, point, &ONE};
}

/* Cells of a kind share the table of a vertex or an edge. Any other point has its own. */
static void add_spots(Arena *arena, CellLoop *loop, Points points)
{
    SCRATCH(scratch);
    KeyMap known = {.arena = scratch};
    loop->table_indices = NEW(arena, loop->sides.count, int);
    for (int item = 0; item < loop->sides.count; item++) {
        const Spot *spot = &loop->sides.spots[item];
        int index = loop->space->cell_kinds[loop->sides.items[item].cell], table = loop->table_count;
        if (spot->entity.dimension != INTERIOR)
            table = key_map_insert(&known, key_pair(index, 2 * spot->entity.index + spot->entity.dimension),
                                   table);
        loop->table_indices[item] = table;
        const Kind *kind = &loop->space->kinds[index];
        if (table == loop->table_count)
            *PUSH(arena, loop->tables, loop->table_count) = tabulation_create(
                arena, kind, WHOLE_CELL, spot_rule(arena, kind, spot, points), points.derivative_order);
    }
}

CellLoop *cell_loop_create(Arena *arena, const Space *space, Sides sides, Points points)
{
    CellLoop *loop = NEW(arena, 1, CellLoop);
    *loop = (CellLoop){space, sides, .threaded = !sides.items, .workspaces = workspaces_create(arena)};
    if (sides.neighbours) {
        add_pairs(arena, loop, points);
        return loop;
    }
    if (sides.spots) {
        add_spots(arena, loop, points);
        return loop;
    }
    loop->table_indices = NEW(arena, space->kind_count * FACETS_AND_CELL, int);
    for (int i = 0; i < space->kind_count * FACETS_AND_CELL; i++)
        loop->table_indices[i] = UNSEEN;
    for (int kind = 0; !sides.items && kind < space->kind_count; kind++)
        add_table(arena, loop, kind, WHOLE_CELL, points);
    for (int item = 0; sides.items && item < sides.count; item++)
        add_table(arena, loop, space->cell_kinds[sides.items[item].cell], sides.items[item].facet, points);
    return loop;
}

typedef struct {
    const CellLoop *loop;
    Visit *visit;
    void *data;
} Visitor;

/* The length that the map gives to the reference edge, near one of the batch's points. */
static double edge_stretch(const Batch *batch, fem_entity edge, size_t at)
{
    fem_shape shape = batch->table->kind->shape;
    Embedding embedding = shape_embedding(shape, shape_entity(shape, edge));
    double square = 0;
    for (int axis = 0; axis < 3; axis++) {
        double step = 0;
        for (int k = 0; k < 3; k++)
            step += batch->jacobian[axis][k][at] * embedding.axes[0][k];
        square += step * step;
    }
    return sqrt(square);
}

static void measure_spots(Batch *batch, const Spot *spots)
{
    size_t size = (size_t)batch->map_points * batch->width;
    double *measure = TAKE(batch->work, size, double);
    for (size_t at = 0; at < size; at++) {
        const Spot *spot = &spots[batch->items[at % batch->width]];
        measure[at] = spot->share * (spot->entity.dimension == 1 ? edge_stretch(batch, spot->entity, at) : 1);
    }
    batch->measure = measure;
    for (int i = 0; batch->factors && i < batch->space->factor_count; i++)
        batch->factors[i].measure = measure;
}

/* `items` has room for its spare lanes. */
static bool visit_batch(const Visitor *visitor, int thread, int table, int *items, int count, Error *error)
{
    const CellLoop *loop = visitor->loop;
    int cells[MAX_WIDTH], others[MAX_WIDTH];
    int width = lanes_round_up(count);
    for (int lane = count; lane < width; lane++)
        items[lane] = items[count - 1];
    memcpy(cells, items, width * sizeof *cells);
    for (int lane = 0; loop->sides.items && lane < width; lane++) {
        cells[lane] = loop->sides.items[items[lane]].cell;
        others[lane] = loop->sides.neighbours ? loop->sides.neighbours[items[lane]].side.cell : 0;
    }
    interruption_point();
    Batch batch, neighbour;
    workspace_reset(&loop->workspaces[thread]);
    batch_open(&batch, loop->space, loop->tables[table], &loop->workspaces[thread], cells, count);
    if (loop->sides.neighbours)
        batch_open(batch.neighbour = &neighbour, loop->space, loop->neighbour_tables[table], batch.work,
                   others, count);
    batch.items = items;
    batch.table_index = table;
    batch.chunk = loop->threaded ? cells[0] / loop->space->chunk_size : 0;
    if (loop->sides.spots)
        measure_spots(&batch, loop->sides.spots);
    /* Mere points may lie a little outside their cell. */
    TRY(!batch.table->rule.weights || loop->sides.spots || batch_check_map(&batch, error));
    return visitor->visit(visitor->data, &batch, error);
}

/* Visits, among at most BLOCK sides, those that have the table of `first`, and marks them as done. */
static bool visit_table(const Visitor *visitor, int thread, int offset, int first, int end, int *tables,
                        Error *error)
{
    int table = tables[first], width = visitor->loop->tables[table]->width, items[MAX_WIDTH], count = 0;
    for (int i = first; i < end; i++) {
        if (tables[i] != table)
            continue;
        tables[i] = NO_TABLE;
        items[count++] = offset + i;
        if (count == width) {
            TRY(visit_batch(visitor, thread, table, items, count, error));
            count = 0;
        }
    }
    return count == 0 || visit_batch(visitor, thread, table, items, count, error);
}

/* Where all cells are of one kind, there is nothing to sort. */
static bool visit_alike(const Visitor *visitor, int thread, int first, int end, Error *error)
{
    const bool *wanted = visitor->loop->wanted;
    int width = visitor->loop->tables[0]->width, items[MAX_WIDTH];
    while (first < end) {
        int count = 0;
        for (; first < end && count < width; first++) {
            items[count] = first;
            count += !wanted || wanted[first];
        }
        TRY(count == 0 || visit_batch(visitor, thread, 0, items, count, error));
    }
    return true;
}

bool cell_loop_range(const CellLoop *loop, int first, int end, int thread, Visit *visit, void *data,
                     Error *error)
{
    enum { BLOCK = 1024 };
    const Visitor visitor = {loop, visit, data};
    if (!loop->sides.items && loop->space->kind_count == 1 && loop->table_count == 1)
        return visit_alike(&visitor, thread, first, end, error);
    for (; first < end; first += BLOCK) {
        int count = end - first < BLOCK ? end - first : BLOCK, tables[BLOCK];
        for (int i = 0; i < count; i++)
            tables[i] = cell_loop_table(loop, first + i);
        for (int i = 0; i < count; i++)
            TRY(tables[i] == NO_TABLE || visit_table(&visitor, thread, first, i, count, tables, error));
    }
    return true;
}

static bool visit_chunk(void *data, int chunk, int thread, Error *error)
{
    const Visitor *visitor = data;
    const CellLoop *loop = visitor->loop;
    int size = loop->space->chunk_size;
    return cell_loop_range(loop, sides_before(loop->sides, chunk * size),
                           sides_before(loop->sides, (chunk + 1) * size), thread, visitor->visit,
                           visitor->data, error);
}

bool cell_loop_run(const CellLoop *loop, Visit *visit, void *data, Error *error)
{
    if (!loop->threaded || loop->sides.count == 0)
        return cell_loop_range(loop, 0, loop->sides.count, 0, visit, data, error);
    return parallel_for(loop->space->chunk_count, visit_chunk, &(Visitor){loop, visit, data}, error);
}

int sides_before(Sides sides, int cell)
{
    if (!sides.items)
        return cell < sides.count ? cell : sides.count;
    int low = 0, high = sides.count;
    while (low < high) {
        int middle = low + (high - low) / 2;
        if (sides.items[middle].cell < cell)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}
