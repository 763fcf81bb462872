/* Finding the constants that a system leaves free, and a DOF to pin for each. */
#include "base/dense.h"
#include "form/terms.h"
#include "linear/null_space.h"
#include "linear/null_space/holds.h"
#include "mesh/part.h"
#include <math.h>

double *null_space_sums(Arena *arena, const NullSpace *null, const double *a, const double *b)
{
    double *sums = NEW(arena, null->pieces.count, double);
    const Space *space = null->system->space;
    for (int dof = 0; dof < space->dof_count;) { /* the DOFs of a piece come in long runs */
        int piece = null->dof_pieces[dof];
        double sum = 0;
        for (; dof < space->dof_count && null->dof_pieces[dof] == piece; dof++)
            sum += halo_owns(space->halo, dof) ? a[dof] * b[dof] : 0;
        sums[piece] += sum;
    }
    mesh_combine(space->mesh, FEM_SUM, (size_t)null->pieces.count, sums, &(Error){0});
    return sums;
}

void null_space_add(const NullSpace *null, const double *factors, const double *direction, double *vector)
{
    for (int dof = 0; dof < null->system->space->dof_count; dof++)
        vector[dof] += factors[null->dof_pieces[dof]] * direction[dof];
}

const Constraints *null_space_pinned(Arena *arena, const NullSpace *null)
{
    Constraints *pinned = COPY(arena, &null->system->constraints, 1, Constraints);
    if (null->count)
        pinned->fixed = COPY(arena, pinned->fixed, pinned->dof_count, bool);
    for (int i = 0; i < null->count; i++)
        for (int piece = 0; piece < null->pieces.count; piece++)
            if (null->constants[i].pins[piece] >= 0)
                pinned->fixed[null->constants[i].pins[piece]] = true, pinned->fixed_count++;
    return pinned;
}

/* By component: a free direction that has a 1 there and a 0 in those of the others, or nothing but zeros. */
typedef struct {
    double of[MAX_COMPONENTS][MAX_MOTIONS];
} Directions;

/* Gauss-Jordan on the projector onto what the hold leaves free. */
static Directions free_directions(const Hold *hold, int components)
{
    Directions rows = {{{0}}};
    bool is_pivot[MAX_COMPONENTS] = {false};
    for (int i = 0; i < components; i++) {
        rows.of[i][i] = 1;
        for (int k = 0; k < hold->rank; k++)
            dense_add_scaled(MAX_MOTIONS, -hold->rows[k][i], hold->rows[k], rows.of[i]);
    }
    for (int step = hold->rank; step < components; step++) {
        int pivot = -1;
        for (int i = 0; i < components; i++)
            pivot = !is_pivot[i] && (pivot < 0 || rows.of[i][i] > rows.of[pivot][pivot]) ? i : pivot;
        if (pivot < 0)
            break;
        is_pivot[pivot] = true;
        for (int i = 0; i < components; i++)
            if (i != pivot)
                dense_add_scaled(MAX_MOTIONS, -rows.of[i][pivot] / rows.of[pivot][pivot], rows.of[pivot],
                                 rows.of[i]);
    }
    Directions found = {{{0}}};
    for (int i = 0; i < components; i++)
        if (is_pivot[i])
            dense_add_scaled(MAX_MOTIONS, 1 / rows.of[i][i], rows.of[i], found.of[i]);
    return found;
}

/* The constant 1 of one component. */
typedef struct {
    double *function, *masses;
} Unit;

static bool find_unit(Arena *arena, const System *system, const Motions *motions, int component, Unit *unit,
                      Error *error)
{
    SCRATCH(scratch);
    *unit =
        (Unit){NEW(arena, system->space->dof_count, double), NEW(arena, system->space->dof_count, double)};
    Form form = {0};
    form_add(scratch, &form, jet_of(field_component(motions->field, component), D_VALUE), NO_TRIAL,
             number(system->model, 1));
    return system_interpolate_all(system, motions->items[component].components, unit->function, error) &&
           operator_apply(system_operator(scratch, system, &form), NULL, unit->masses, error);
}

/* Each rank has proposed pins of some sizes. The first whose pin is about the largest keeps it, and those
 * that have a ghost of it learn so. */
static bool agree_on_pins(const NullSpace *null, const double *sizes, int *pins, Error *error)
{
    SCRATCH(scratch);
    const Space *space = null->system->space;
    Rank rank = rank_among_sharers();
    size_t count = (size_t)null->pieces.count;
    double *best = COPY(scratch, sizes, count, double);
    TRY(ranks_combine(FEM_LARGEST, count, best, error));
    for (size_t piece = 0; piece < count; piece++)
        best[piece] = 2 * sizes[piece] > best[piece] ? rank.count - rank.index : 0;
    TRY(ranks_combine(FEM_LARGEST, count, best, error));
    int *pinned = NEW(scratch, space->dof_count, int); /* by DOF: its piece, from 1 */
    for (size_t piece = 0; piece < count; piece++) {
        if (best[piece] == rank.count - rank.index)
            pinned[pins[piece]] = (int)piece + 1;
        pins[piece] = best[piece] > 0 ? PIN_OF_ANOTHER_RANK : NO_PIN;
    }
    TRY(halo_update_items(space->halo, sizeof *pinned, pinned, error));
    for (int dof = 0; dof < space->dof_count; dof++)
        if (pinned[dof])
            pins[pinned[dof] - 1] = dof;
    return true;
}

static bool add_constant(Arena *arena, NullSpace *null, const Holds *holds, const Unit *units, int component,
                         Error *error)
{
    SCRATCH(scratch);
    const System *system = null->system;
    int count = system->space->dof_count, pieces = null->pieces.count, components = holds->motions->count;
    Directions *directions = NEW(scratch, pieces, Directions);
    bool any = false;
    for (int piece = 0; piece < pieces; piece++) {
        directions[piece] = free_directions(&holds->holds[piece], components);
        any |= directions[piece].of[component][component] != 0;
    }
    if (!any)
        return true;
    const ModelField *field = holds->motions->field;
    bool drives = system->model->field_count > 1 && field_stands_alone(system->model, field);
    FreeConstant *constant = PUSH(arena, null->constants, null->count);
    *constant = (FreeConstant){field,
                               NEW(arena, pieces, int),
                               NEW(arena, count, double),
                               NEW(arena, count, double),
                               !drives && !holds->inexact,
                               holds->inexact};
    double *largest = NEW(scratch, pieces, double);
    for (int piece = 0; piece < pieces; piece++)
        constant->pins[piece] = NO_PIN;
    for (int dof = 0; dof < count; dof++) {
        int piece = null->dof_pieces[dof];
        const double *direction = directions[piece].of[component];
        for (int i = 0; i < components; i++) {
            constant->function[dof] += direction[i] * units[i].function[dof];
            constant->masses[dof] += direction[i] * units[i].masses[dof];
        }
        double size = fabs(direction[component] * units[component].function[dof]);
        if (size > 2 * largest[piece] && !system->constraints.fixed[dof] &&
            halo_owns(system->space->halo, dof))
            constant->pins[piece] = dof, largest[piece] = size;
    }
    return !system->space->halo || agree_on_pins(null, largest, constant->pins, error);
}

static bool find_in_field(Arena *arena, NullSpace *null, const Motions *motions, Error *error)
{
    SCRATCH(scratch);
    const System *system = null->system;
    if (null->pieces.count == 0)
        null->pieces = pieces_find(arena, system, JOINED_BY_UNKNOWNS);
    Holds holds = {system, motions, .pieces = null->pieces};
    TRY(holds_find(scratch, &holds, NULL, error));
    bool all_held = true;
    for (int piece = 0; piece < null->pieces.count; piece++)
        all_held &= holds_all(&holds, piece);
    if (all_held)
        return true;
    if (!null->dof_pieces)
        null->dof_pieces = pieces_of_dofs(arena, system->space, &null->pieces);
    Unit *units = NEW(scratch, motions->count, Unit);
    for (int i = 0; i < motions->count; i++)
        TRY(find_unit(scratch, system, motions, i, &units[i], error));
    for (int i = 0; i < motions->count; i++)
        TRY(add_constant(arena, null, &holds, units, i, error));
    return true;
}

bool null_space_find(Arena *arena, const System *system, NullSpace *null, Error *error)
{
    const Model *model = system->model;
    *null = (NullSpace){.system = system};
    for (const ModelField *field = model->fields; field < model->fields + model->field_count; field++) {
        Motions motions;
        motions_of_constants(model, field, &motions);
        if (motions.count && (field->value.rank == 0 || system_is_periodic(system)) &&
            !field_falls_apart(system, field))
            TRY(find_in_field(arena, null, &motions, error));
    }
    return true;
}
