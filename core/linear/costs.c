#include "linear/costs.h"
#include "assembly/partial.h"
#include "base/machine.h"
#include "linear/dissection.h"
#include "parallel/halo.h"
#include <math.h>

/* Operations a second, in large fronts and in matrix-free products. */
static const double DENSE_SPEED = 5e10, PRODUCT_SPEED = 1.5e10;
/* For each number of the factors: to make it, and to read it in a solve. */
static const double FILL_SECONDS = 8e-9, SUBSTITUTION_SECONDS = 1.2e-9;
/* For each DOF: the passes over the vectors that go with a product. */
static const double VECTOR_SECONDS = 6e-9;
static const double PRODUCTS_OF_A_CYCLE = 5, PRODUCTS_OF_A_SETUP = 25, VECTORS_OF_A_LEVEL = 12;
/* The algebraic multigrid: to start it, and for each entry of its matrix. */
static const double START_SECONDS = 0.1, SETUP_SECONDS = 1e-7, CYCLE_SECONDS = 8e-9, ENTRY_BYTES = 60;

Workload workload_of(const Model *model)
{
    const Problem *problem = model->problem;
    if (problem->eigenvalues)
        return (Workload){1, 40 + 4 * problem->eigenvalues};
    if (!problem->time.given)
        return model->nonlinear ? (Workload){5, 16} : (Workload){1, 2};
    double steps = problem->time.steps ? problem->time.steps : 400;
    return (Workload){2 + (model->nonlinear || !problem->time.steps ? steps / 16 : 0),
                      4 + steps * (model->nonlinear ? 4 : 1)};
}

static bool finish(Cost *cost, Error *error)
{
    Error refusal;
    double largest[] = {cost->seconds, cost->bytes, !memory_require(cost->bytes, "", &refusal)};
    TRY(ranks_combine(FEM_LARGEST, COUNT_OF(largest), largest, error));
    *cost = (Cost){largest[0], largest[1], largest[2] == 0};
    return true;
}

typedef struct {
    double operations, numbers;
    double largest; /* the size of a front */
} Fill;

/* Where the cells of a DOF lie, as bits: in a half of the patch at hand, or beyond it. */
enum { LEFT = 1, RIGHT = 2, BEYOND = 4 };

static void mark_side(const CellMatrices *cells, TreeNode half, uint8_t side, uint8_t *restrict sides)
{
    for (size_t i = cells->dof_start[half.first], end = cells->dof_start[half.end]; i < end; i++)
        sides[cells->dofs[i]] |= side;
}

/* Makes one half the patch. Returns how many of the listed DOFs remain. */
static int enter_half(uint8_t side, int count, int *dofs, uint8_t *sides)
{
    int kept = 0;
    for (int i = 0; i < count; i++) {
        int dof = dofs[kept] = dofs[i];
        kept += (sides[dof] & side) != 0;
        sides[dof] = sides[dof] & ~side ? BEYOND : 0;
    }
    return kept;
}

static void add_fronts(Fill *fill, double count, double pivots, double border)
{
    double size = pivots + border;
    fill->operations += count * (pow(size, 3) - pow(border, 3)) / 3;
    fill->numbers += count * (size * size - border * border) / 2;
    fill->largest = fmax(fill->largest, size);
}

/* Follows one path down the tree, through the inner of two like halves, and takes each front on it for all
 * those of its depth. */
static Fill foresee_fill(const CellMatrices *cells)
{
    SCRATCH(scratch);
    uint8_t *sides = NEW(scratch, cells->dof_count, uint8_t);
    int *dofs = NEW(scratch, cells->dof_count, int), count = 0;
    for (int dof = 0; dof < cells->dof_count; dof++)
        if (!cells->fixed || !cells->fixed[dof])
            dofs[count++] = dof;
    Fill fill = {0};
    for (TreeNode node = cells->tree[cells->tree_size - 1], halves[2];;) {
        dissection_split(cells, node, halves);
        mark_side(cells, halves[0], LEFT, sides), mark_side(cells, halves[1], RIGHT, sides);
        double counts[2 * BEYOND] = {0};
        for (int i = 0; i < count; i++)
            counts[sides[dofs[i]]]++;
        int size = node.end - node.first, right_size = halves[1].end - halves[1].first;
        add_fronts(&fill, (double)cells->cell_count / size, counts[size == 1 ? RIGHT : LEFT | RIGHT],
                   counts[BEYOND | LEFT] + counts[BEYOND | RIGHT] + counts[BEYOND | LEFT | RIGHT]);
        if (size == 1)
            return fill;
        bool alike = 3 * right_size > size && 3 * right_size < 2 * size;
        bool right = alike ? counts[BEYOND | RIGHT] > counts[BEYOND | LEFT] : 2 * right_size > size;
        count = enter_half(right ? RIGHT : LEFT, count, dofs, sides);
        node = halves[right];
    }
}

/* How many times larger the whole space is than what this rank holds. */
static double whole_over_part(const Space *space)
{
    return (double)halo_total(space->halo, space->dof_count) / fmax(space->dof_count, 1);
}

bool cost_of_factors(const CellMatrices *cells, const Space *space, Workload workload, Cost *cost,
                     Error *error)
{
    Fill fill = foresee_fill(cells);
    double whole = whole_over_part(space), ranks = rank_among_sharers().count;
    double widening = pow(whole, 1 - 1.0 / space->mesh->dimension); /* of the largest front */
    double sides = cells->symmetric ? 1 : 2,
           operations = fill.operations * fmax(whole, pow(widening, 3)) / ranks,
           numbers = fill.numbers * fmax(whole, pow(widening, 2)) / ranks;
    cost->seconds = workload.matrices * sides * (operations / DENSE_SPEED + numbers * FILL_SECONDS) +
                    (workload.matrices + workload.solves) * numbers * SUBSTITUTION_SECONDS;
    cost->bytes = sizeof(double) * sides * (numbers + 2 * pow(widening * fill.largest, 2) / ranks);
    return finish(cost, error);
}

/* One cycle does little for a solid, and costs little beside the levels above it. */
int algebraic_cycle_count(const Hierarchy *hierarchy)
{
    return hierarchy->count > 1 && hierarchy->levels->system->space->components > 1 ? 3 : 1;
}

double expected_iterations(const Hierarchy *hierarchy, bool algebraic)
{
    const Space *space = hierarchy->levels->system->space;
    if (hierarchy->count == 1 && !algebraic)
        return 2;
    if (space->components > 1)
        return algebraic ? 24 : 14;
    return algebraic ? 14 : 10;
}

/* About those of the assembled matrix: cells share many. */
static double count_entries(const Space *space)
{
    double entries = 0, listed = (double)space->dof_start[space->mesh->cell_count];
    for (int cell = 0; cell < space->mesh->cell_count; cell++)
        entries += pow((double)(space->dof_start[cell + 1] - space->dof_start[cell]), 2);
    return entries / pow(listed / fmax(space->dof_count, 1), 0.55);
}

bool cost_of_multigrid(const Hierarchy *hierarchy, bool algebraic, Workload workload, Cost *cost,
                       Error *error)
{
    const Level *lowest = &hierarchy->levels[hierarchy->count - 1];
    const Space *space = lowest->system->space;
    double cycles = workload.solves * expected_iterations(hierarchy, algebraic);
    double share = whole_over_part(hierarchy->levels->system->space) / rank_among_sharers().count;
    if (algebraic) {
        double entries = share * count_entries(space);
        *cost = (Cost){START_SECONDS + entries * (workload.matrices * SETUP_SECONDS +
                                                  cycles * algebraic_cycle_count(hierarchy) * CYCLE_SECONDS),
                       .bytes = entries * ENTRY_BYTES};
    } else {
        CellMatrices cells = operator_matrices(lowest->matrix, lowest->constraints);
        TRY(cost_of_factors(&cells, space, (Workload){workload.matrices, cycles}, cost, error));
    }
    for (const Level *level = hierarchy->levels; level < lowest; level++) {
        double dofs = level->constraints->dof_count;
        cost->seconds += share * (workload.matrices * PRODUCTS_OF_A_SETUP + cycles * PRODUCTS_OF_A_CYCLE) *
                         (partial_flops(level->matrix) / PRODUCT_SPEED + dofs * VECTOR_SECONDS);
        cost->bytes += partial_bytes(level->matrix) + VECTORS_OF_A_LEVEL * sizeof(double) * dofs;
    }
    return finish(cost, error);
}
