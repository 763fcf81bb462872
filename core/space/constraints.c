#include "space/constraints.h"
#include "base/dense.h"
#include <math.h>
#include <stdlib.h>
#include <string.h>

static const double DEPENDENT = 1e-10, ROUND_OFF = 1e-14;

/* Gram-Schmidt, twice over. Each row ends with its value. Returns whether the demand adds a row. */
static bool add_row(int rank, double *rows, const Demand *demand)
{
    size_t size = (size_t)demand->dof_count;
    double *row = rows + rank * (size + 1), length = sqrt(dense_dot(size, demand->weights, demand->weights));
    memcpy(row, demand->weights, size * sizeof *row);
    row[size] = demand->value;
    for (int k = 0; k < 2 * rank; k++) {
        const double *known = rows + k % rank * (size + 1);
        double share = dense_dot(size, known, row);
        if (share != 0)
            dense_add_scaled(size + 1, -share, known, row);
    }
    double rest = sqrt(dense_dot(size, row, row));
    if (!(rest > DEPENDENT * length))
        return false;
    for (size_t i = 0; i <= size; i++)
        row[i] /= rest;
    return true;
}

/* Gauss-Jordan: each row fixes the DOF in which it is largest, and that leaves the other rows. */
static void eliminate(int count, int rank, double *rows, int *pivots)
{
    size_t width = (size_t)count + 1;
    for (int k = 0; k < rank; k++) {
        double *row = rows + k * width;
        pivots[k] = 0;
        for (int dof = 0; dof < count; dof++)
            pivots[k] = fabs(row[dof]) > fabs(row[pivots[k]]) ? dof : pivots[k];
        for (double *other = rows; other < rows + rank * width; other += width)
            if (other != row && other[pivots[k]] != 0) {
                dense_add_scaled(width, -other[pivots[k]] / row[pivots[k]], row, other);
                other[pivots[k]] = 0;
            }
    }
}

static void add_tie(Arena *arena, Constraints *constraints, Tie tie)
{
    if (!constraints->first_tie)
        constraints->first_tie = NEW(arena, constraints->dof_count, int);
    *PUSH(arena, constraints->ties, constraints->tie_count) = tie;
    if (!constraints->first_tie[tie.fixed])
        constraints->first_tie[tie.fixed] = constraints->tie_count;
}

/* `rows` and `pivots` are room for its DOFs. */
static void constrain_entity(Arena *arena, Constraints *constraints, int demand_count,
                             const Demand *const *demands, double *rows, int *pivots)
{
    int first = demands[0]->first_dof, count = demands[0]->dof_count, rank = 0;
    for (int i = 0; i < demand_count && rank < count; i++)
        rank += add_row(rank, rows, demands[i]);
    for (int k = 0; k < rank; k++)
        dense_add_scaled((size_t)count, rows[k * (count + 1) + count], rows + k * (count + 1),
                         constraints->values + first);
    eliminate(count, rank, rows, pivots);
    for (int k = 0; k < rank; k++, rows += count + 1) {
        constraints->fixed[first + pivots[k]] = true;
        for (int dof = 0; dof < count; dof++)
            if (dof != pivots[k] && fabs(rows[dof]) > ROUND_OFF * fabs(rows[pivots[k]]))
                add_tie(arena, constraints,
                        (Tie){first + pivots[k], first + dof, -rows[dof] / rows[pivots[k]]});
    }
    constraints->fixed_count += rank;
}

static int compare_demands(const void *first, const void *second)
{
    const Demand *a = *(const Demand *const *)first, *b = *(const Demand *const *)second;
    if (a->condition != b->condition)
        return b->condition - a->condition;
    return a->order != b->order ? a->order - b->order : (a > b) - (a < b);
}

/* By entity, and within one from the winner on. */
static const Demand **sort_demands(Arena *arena, int dof_count, int count, const Demand *demands)
{
    SCRATCH(scratch);
    const Demand **sorted = NEW(arena, count + 1, const Demand *);
    int *ends = NEW(scratch, dof_count + 1, int);
    for (int i = 0; i < count; i++)
        ends[demands[i].first_dof + 1]++;
    for (int dof = 0; dof < dof_count; dof++)
        ends[dof + 1] += ends[dof];
    for (int i = 0; i < count; i++)
        sorted[ends[demands[i].first_dof]++] = &demands[i];
    for (int first = 0, end = 0; first < count; first = end) {
        end = ends[sorted[first]->first_dof];
        qsort((void *)(sorted + first), (size_t)(end - first), sizeof(const Demand *), compare_demands);
    }
    return sorted;
}

/* A demand on a tied entity goes to its master. */
static const Demand *move_to_masters(Arena *arena, const Space *space, int count, const Demand *demands)
{
    Demand *moved = NEW(arena, count + 1, Demand);
    for (int i = 0; i < count; i++) {
        moved[i] = demands[i];
        moved[i].first_dof = space->masters[demands[i].first_dof];
    }
    return moved;
}

/* Gives a DOF its master's rows of C and g. */
static void follow_master(Arena *arena, Constraints *constraints, int dof)
{
    int master = constraints->masters[dof];
    constraints->fixed[dof] = true;
    constraints->fixed_count++;
    constraints->values[dof] = constraints->values[master];
    if (!constraints->fixed[master])
        add_tie(arena, constraints, (Tie){dof, master, 1});
    int first = constraints->first_tie ? constraints->first_tie[master] : 0;
    for (int i = first - 1; first && i < constraints->tie_count && constraints->ties[i].fixed == master; i++)
        add_tie(arena, constraints, (Tie){dof, constraints->ties[i].free, constraints->ties[i].weight});
}

Constraints constraints_create(Arena *arena, const Space *space, int demand_count, const Demand *demands)
{
    SCRATCH(scratch);
    Constraints constraints = {space->dof_count, .fixed = NEW(arena, space->dof_count, bool),
                               .values = NEW(arena, space->dof_count, double), .masters = space->masters};
    if (space->masters)
        demands = move_to_masters(scratch, space, demand_count, demands);
    const Demand **sorted = sort_demands(scratch, space->dof_count, demand_count, demands);
    int most = 0;
    for (int i = 0; i < demand_count; i++)
        most = demands[i].dof_count > most ? demands[i].dof_count : most;
    double *rows = NEW(scratch, most * (most + 1), double);
    int *pivots = NEW(scratch, most, int);
    for (int first = 0, end = 0; first < demand_count; first = end) {
        while (end < demand_count && sorted[end]->first_dof == sorted[first]->first_dof)
            end++;
        constrain_entity(arena, &constraints, end - first, sorted + first, rows, pivots);
    }
    for (int dof = 0; dof < space->dof_count && space->masters; dof++)
        if (space->masters[dof] != dof)
            follow_master(arena, &constraints, dof);
    return constraints;
}

static void clear(const Constraints *constraints, bool fixed, double *vector)
{
    for (int dof = 0; dof < constraints->dof_count; dof++)
        vector[dof] = constraints->fixed[dof] == fixed ? 0 : vector[dof];
}

static void add_from_free(const Constraints *constraints, double sign, double *vector)
{
    for (int i = 0; i < constraints->tie_count; i++)
        vector[constraints->ties[i].fixed] +=
            sign * constraints->ties[i].weight * vector[constraints->ties[i].free];
}

static void add_from_fixed(const Constraints *constraints, double sign, double *vector)
{
    for (int i = 0; i < constraints->tie_count; i++)
        vector[constraints->ties[i].free] +=
            sign * constraints->ties[i].weight * vector[constraints->ties[i].fixed];
}

void constraints_expand(const Constraints *constraints, double *vector)
{
    clear(constraints, true, vector);
    add_from_free(constraints, 1, vector);
}

void constraints_restrict(const Constraints *constraints, double *load)
{
    add_from_fixed(constraints, 1, load);
    clear(constraints, true, load);
}

void constraints_misfit(const Constraints *constraints, double *vector)
{
    add_from_free(constraints, -1, vector);
}

void constraints_spread(const Constraints *constraints, double *forces)
{
    clear(constraints, false, forces);
    add_from_fixed(constraints, -1, forces);
}

void constraints_condense(const Constraints *constraints, int dof_count, const int *dofs, double *matrix)
{
    size_t count = (size_t)dof_count;
    const Tie *end = constraints->ties + constraints->tie_count;
    for (size_t from = 0; from < count; from++) {
        int first = constraints->first_tie[dofs[from]];
        for (const Tie *tie = first ? constraints->ties + first - 1 : end;
             tie < end && tie->fixed == dofs[from]; tie++) {
            size_t to = 0;
            while (dofs[to] != tie->free)
                to++;
            dense_add_scaled(count, tie->weight, matrix + from * count, matrix + to * count);
            for (size_t row = 0; row < count; row++)
                matrix[row * count + to] += tie->weight * matrix[row * count + from];
        }
    }
}
