/* An operator as the sum of its local matrices. Each cell has one. Where a form couples the two cells at a
 * facet, that pair has one too, which follows its first cell in the list and in the tree. */
#include "assembly/integrals.h"
#include "mesh/part.h"
#include <string.h>

typedef struct {
    const Operator *op;
    const Constraints *constraints;
    Sides pairs;
    CellMatrices list;
    const int *cells_before; /* [item + 1]; NULL if there are no pairs */
} MatrixSource;

/* The matrices of a range of cells, or of pairs. */
typedef struct {
    const Operator *op;
    const Integral *integral;
    LanesMode mode;
    int first;
    double *const *matrices;
} Request;

bool integral_coefficients(const Operator *op, const Integral *integral, Batch *batch,
                           const double **coefficients, Error *error)
{
    *coefficients = integral->uniform ? batch_evaluate_once(batch, &integral->coefficients)
                                      : batch_evaluate(batch, &integral->coefficients);
    return batch_check_finite(batch, *coefficients, integral->form.count,
                              integral->uniform ? 1 : batch->point_count, op->suspects, error);
}

static bool compute_batch(void *data, Batch *batch, Error *error)
{
    const Request *request = data;
    const Integral *integral = request->integral;
    const double *coefficients = NULL;
    TRY(integral_coefficients(request->op, integral, batch, &coefficients, error));
    double *matrices[MAX_WIDTH];
    for (int lane = 0; lane < batch->count; lane++)
        matrices[lane] =
            request->matrices[(batch->neighbour ? batch->items : batch->cells)[lane] - request->first];
    kernel_run(integral->kernels[batch->table_index], batch, coefficients, request->mode, matrices);
    return true;
}

enum { STRETCH = 1024 };

/* Some items that follow each other: the cells among them, or the pairs. */
typedef struct {
    int first, count;
    double *matrices[STRETCH];
    bool written;
} Stretch;

static bool add_integral(const Operator *op, const Integral *integral, int thread, Stretch *stretch,
                         Error *error)
{
    const CellLoop *loop = integral->loop;
    int first = stretch->first, end = first + stretch->count;
    Request request = {op, integral, stretch->written ? LANES_ADD : LANES_SET, first, stretch->matrices};
    stretch->written = true;
    if (!loop->sides.neighbours)
        first = sides_before(loop->sides, first), end = sides_before(loop->sides, end);
    return cell_loop_range(loop, first, end, thread, compute_batch, &request, error);
}

static size_t entry_count(const MatrixSource *source, int item)
{
    size_t size = source->list.dof_start[item + 1] - source->list.dof_start[item];
    return size * size;
}

/* Moves `values` past them. */
static bool compute_items(const MatrixSource *source, int first, int end, int thread, double **values,
                          Error *error)
{
    const Operator *op = source->op;
    const int *before = source->cells_before;
    bool covered = op->count > 0 && !op->integrals[0].loop->sides.items; /* by the first integral */
    double *start = *values;
    Stretch stretches[2];
    stretches[0].first = before ? before[first] : first, stretches[1].first = first - stretches[0].first;
    stretches[0].count = stretches[1].count = 0;
    stretches[0].written = !covered, stretches[1].written = false;
    for (int item = first; item < end; *values += entry_count(source, item++)) {
        Stretch *stretch = &stretches[before && before[item + 1] == before[item]];
        stretch->matrices[stretch->count++] = *values;
    }
    if (!covered)
        memset(start, 0, (size_t)(*values - start) * sizeof(double));
    for (const Integral *integral = op->integrals; integral && integral < op->integrals + op->count;
         integral++)
        TRY(add_integral(op, integral, thread, &stretches[integral->loop->sides.neighbours != NULL], error));
    for (int item = first; item < end && source->constraints && source->constraints->tie_count;
         start += entry_count(source, item++))
        constraints_condense(source->constraints,
                             (int)(source->list.dof_start[item + 1] - source->list.dof_start[item]),
                             source->list.dofs + source->list.dof_start[item], start);
    return true;
}

static bool compute(void *data, int first, int end, int thread, double *values, Error *error)
{
    for (; first < end; first += STRETCH)
        TRY(compute_items(data, first, end - first < STRETCH ? end : first + STRETCH, thread, &values,
                          error));
    return true;
}

static size_t append_dofs(const Space *space, int cell, int *dofs, size_t next)
{
    size_t count = space->dof_start[cell + 1] - space->dof_start[cell];
    if (dofs)
        memcpy(dofs + next, space_dofs(space, cell), count * sizeof *dofs);
    return next + count;
}

/* Without `dofs`, it only finds where each item's start. */
static void list_items(const Space *space, Sides pairs, int *cells_before, size_t *start, int *dofs)
{
    for (int cell = 0, pair = 0, item = 0; cell < space->mesh->cell_count; cell++) {
        start[item + 1] = append_dofs(space, cell, dofs, start[item]);
        cells_before[++item] = cell + 1;
        for (; pair < pairs.count && pairs.items[pair].cell == cell; pair++) {
            start[item + 1] = append_dofs(space, pairs.neighbours[pair].side.cell, dofs,
                                          append_dofs(space, cell, dofs, start[item]));
            cells_before[++item] = cell + 1;
        }
    }
}

static void insert_pairs(Arena *arena, MatrixSource *source)
{
    CellMatrices *list = &source->list;
    list->cell_count += source->pairs.count;
    size_t *start = NEW(arena, list->cell_count + 1, size_t);
    int *cells_before = NEW(arena, list->cell_count + 1, int);
    list_items(source->op->space, source->pairs, cells_before, start, NULL);
    int *dofs = NEW(arena, start[list->cell_count], int);
    list_items(source->op->space, source->pairs, cells_before, start, dofs);
    TreeNode *tree = COPY(arena, list->tree, list->tree_size, TreeNode);
    for (TreeNode *node = tree; node < tree + list->tree_size; node++) {
        node->first += sides_before(source->pairs, node->first);
        node->end += sides_before(source->pairs, node->end);
    }
    list->dof_start = start, list->dofs = dofs, list->tree = tree;
    source->cells_before = cells_before;
}

/* A cell that spans a whole period then lists a DOF more than once. */
static void list_masters(Arena *arena, const int *masters, CellMatrices *list)
{
    size_t count = list->dof_start[list->cell_count];
    int *dofs = NEW(arena, count, int);
    for (size_t i = 0; i < count; i++)
        dofs[i] = masters[list->dofs[i]];
    list->dofs = dofs;
}

static void create_kernels(Arena *arena, Integral *integral)
{
    const CellLoop *loop = integral->loop;
    integral->kernels = NEW(arena, loop->table_count, const Kernel *);
    for (int i = 0; i < loop->table_count; i++)
        integral->kernels[i] =
            kernel_create(arena, loop->tables[i], loop->neighbour_tables ? loop->neighbour_tables[i] : NULL,
                          &integral->form, integral->uniform);
}

CellMatrices operator_matrices(const Operator *op, const Constraints *constraints)
{
    const Space *space = op->space;
    MatrixSource *source = NEW(op->arena, 1, MatrixSource);
    *source = (MatrixSource){op, constraints,
                             .list = {.cell_count = space->mesh->cell_count,
                                      .dof_count = space->dof_count,
                                      .tree_size = space->mesh->tree_size,
                                      .tree = space->mesh->tree,
                                      .dof_start = space->dof_start,
                                      .dofs = space->dofs,
                                      .fixed = constraints ? constraints->fixed : NULL,
                                      .symmetric = true,
                                      .compute = compute,
                                      .data = source}};
    for (Integral *integral = op->integrals; integral && integral < op->integrals + op->count; integral++) {
        source->list.symmetric &= form_is_symmetric(&integral->form);
        source->pairs = integral->loop->sides.neighbours ? integral->loop->sides : source->pairs;
        if (!integral->kernels)
            create_kernels(op->arena, integral);
    }
    if (source->pairs.count)
        insert_pairs(op->arena, source);
    int first = mesh_first_own(space->mesh), end = mesh_end_own(space->mesh);
    source->list.halo = space->halo;
    source->list.first_own = first + sides_before(source->pairs, first);
    source->list.end_own = end + sides_before(source->pairs, end);
    if (constraints && constraints->masters)
        list_masters(op->arena, constraints->masters, &source->list);
    return source->list;
}

const bool *operator_cells_with(Arena *arena, const Operator *op, const bool *marked)
{
    enum { THREADED_CELLS = 100000 };
    const Space *space = op->space;
    size_t cells = (size_t)space->mesh->cell_count;
    bool *own = NEW(arena, cells, bool), *found = own;
#pragma omp parallel for if (cells > THREADED_CELLS)
    for (size_t cell = 0; cell < cells; cell++) {
        bool any = false;
        for (size_t i = space->dof_start[cell]; i < space->dof_start[cell + 1]; i++)
            any |= marked[space->dofs[i]];
        own[cell] = any;
    }
    for (int i = 0; i < op->count; i++) {
        Sides sides = op->integrals[i].loop->sides;
        found = sides.neighbours && found == own ? COPY(arena, own, cells, bool) : found;
        for (int pair = 0; sides.neighbours && pair < sides.count; pair++)
            found[sides.items[pair].cell] |= own[sides.neighbours[pair].side.cell];
    }
    return found;
}
