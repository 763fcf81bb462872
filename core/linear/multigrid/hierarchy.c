#include "linear/multigrid/hierarchy.h"
#include "element/order_limit.h"
#include "mesh/part.h"
#include <math.h>

/* The orders for the next level. They are the factor's own array if none can be lowered. Piecewise constants
 * have no gradient, so they make no level. */
static bool lower_orders(Arena *arena, const Space *factor, const uint8_t **lowered, Error *error)
{
    SCRATCH(scratch);
    int *floors = NEW(scratch, factor->kind_count, int);
    enum { HIGHEST, UNSERVED, COUNT };
    double found[COUNT] = {[UNSERVED] = !order_transfer_serves(factor)};
    for (int i = 0; i < factor->kind_count; i++) {
        const Basis *basis = factor->kinds[i].basis;
        floors[i] = (int)fmax(1, element_lowest_order(basis->element, basis->cell.shape));
        if (basis->cell.order > floors[i])
            found[HIGHEST] = fmax(found[HIGHEST], basis->cell.order);
    }
    TRY(ranks_combine(FEM_LARGEST, COUNT, found, error));
    *lowered = factor->orders;
    if (found[HIGHEST] == 0 || found[UNSERVED])
        return true;
    uint8_t *orders = COPY(arena, factor->orders, factor->mesh->cell_count, uint8_t);
    for (int cell = 0, half = (int)found[HIGHEST] / 2; cell < factor->mesh->cell_count; cell++) {
        int floor = floors[factor->cell_kinds[cell]], cap = half > floor ? half : floor;
        orders[cell] = orders[cell] > cap ? (uint8_t)cap : orders[cell];
    }
    *lowered = orders;
    return true;
}

/* Another of the listed elements may have taken over, or none. */
static bool is_related(const Space *lower, const Space *factor)
{
    return lower->mesh == factor->mesh && order_transfer_serves(lower) &&
           lower->kinds->basis->element->mapping == factor->kinds->basis->element->mapping;
}

static bool lower_factor(Arena *arena, const Space *factor, Space **lower, Error *error)
{
    const uint8_t *orders = NULL;
    TRY(lower_orders(arena, factor, &orders, error));
    *lower = COPY(arena, factor, 1, Space);
    if (orders == factor->orders)
        return true;
    Space *made = NULL;
    Error refusal;
    bool serves = space_create(arena, &factor->recipe, factor->mesh, orders, &made, &refusal) &&
                  is_related(made, factor);
    if (!mesh_any(factor->mesh, !serves) && serves)
        *lower = made;
    return true;
}

/* Sets `lower` to NULL if no factor can be lowered. */
static bool lower_space(Arena *arena, const Space *space, Space **lower, Error *error)
{
    Space *factors[MAX_FACTORS];
    bool lowered = false;
    for (int i = 0; i < space_factor_count(space); i++) {
        TRY(lower_factor(arena, space_factor(space, i), &factors[i], error));
        lowered |= factors[i]->orders != space_factor(space, i)->orders;
    }
    *lower = NULL;
    TRY(!lowered || space_product(arena, space_factor_count(space), factors, lower, error));
    if (*lower && space->state) /* for system_create, which resets it */
        state_attach(arena, *lower, space->state->highest_rate);
    return true;
}

/* A pin is a DOF that is fixed though no condition asks for it. The next level is pinned beside it. */
static bool pass_pins(Arena *arena, const Level *level, Level *next, Error *error)
{
    SCRATCH(scratch);
    const Space *space = next->system->space;
    bool *pins = NEW(scratch, level->constraints->dof_count, bool);
    for (int dof = 0; dof < level->constraints->dof_count; dof++)
        pins[dof] = level->constraints->fixed[dof] && !level->system->constraints.fixed[dof];
    double *sources = NEW(scratch, space->dof_count, double);
    order_transfer_mark_sources(level->from_next, pins, sources);
    constraints_restrict(&next->system->constraints, sources);
    TRY(halo_largest(space->halo, sources, error));
    Constraints *pinned = COPY(arena, &next->system->constraints, 1, Constraints);
    pinned->fixed = COPY(arena, pinned->fixed, pinned->dof_count, bool);
    for (int dof = 0; dof < space->dof_count; dof++)
        if (sources[dof] != 0)
            pinned->fixed[dof] = true, pinned->fixed_count++;
    next->constraints = pinned;
    return true;
}

/* Leaves `next` empty if there is none. */
static bool add_level(Arena *arena, Level *level, Level *next, Error *error)
{
    const Space *space = level->system->space;
    Space *lower = NULL;
    TRY(lower_space(arena, space, &lower, error));
    if (!lower)
        return true;
    System *system = NEW(arena, 1, System);
    Error refusal; /* of a condition that only the higher order can express */
    double refused = !system_create(arena, level->system->model, lower, NULL, system, &refusal);
    TRY(ranks_combine(FEM_LARGEST, 1, &refused, error));
    if (refused)
        return true;
    if (space->state) { /* an interpolant of a bent beam would be strained quite otherwise */
        state_borrow(arena, lower, space->state->space);
        system->state = space->state;
    }
    next->system = system;
    level->from_next = order_transfer_create(arena, lower, space);
    return pass_pins(arena, level, next, error);
}

bool hierarchy_create(Arena *arena, Level given, Hierarchy *hierarchy, Error *error)
{
    *hierarchy = (Hierarchy){0};
    for (Level next = given; next.system;) {
        Level *level = PUSH(arena, hierarchy->levels, hierarchy->count);
        *level = next;
        next = (Level){0};
        TRY(add_level(arena, level, &next, error));
    }
    /* The last level is assembled once, so it can afford to see the coefficients as the first does. */
    for (int i = 1; i < hierarchy->count; i++)
        hierarchy->levels[i].matrix = operator_on_space(
            arena, given.matrix, hierarchy->levels[i].system->space, i == hierarchy->count - 1);
    return true;
}
