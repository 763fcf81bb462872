#include "assembly/supports.h"
#include "assembly/placement.h"
#include "assembly/spots.h"
#include "base/key_map.h"
#include "mesh/groups.h"
#include "mesh/part.h"
#include "space/evaluate.h"
#include <math.h>
#include <stdlib.h>
#include <string.h>

/* A condition's claim on a side, or on a part of it. */
typedef struct {
    Side side;
    fem_entity entity;
    int condition, factor; /* as in the boundary */
} Claim;

typedef struct {
    Arena *arena;
    const Model *model;
    const Space *space;
    Sides boundary;
    SpotFinder *spots;
    int condition, count;
    Claim *claims;
    Evaluator where;
    bool where_holds; /* somewhere */
} Finder;

static int compare_sides(const Side *a, const Side *b)
{
    return a->cell != b->cell ? a->cell - b->cell : a->facet - b->facet;
}

static const Boundary *boundary_at_hand(const Finder *finder)
{
    return &finder->model->boundaries[finder->condition];
}

static void add_claim(Finder *finder, Side side, fem_entity entity)
{
    *PUSH(finder->arena, finder->claims, finder->count) =
        (Claim){side, entity, finder->condition, boundary_at_hand(finder)->factor};
}

/* The facets of a line are points: a load there is concentrated, and so is any form between two cells. */
static void claim(Finder *finder, Side side)
{
    const Mesh *mesh = finder->space->mesh;
    const Boundary *boundary = boundary_at_hand(finder);
    int facet = mesh_facets_of(mesh, side.cell)[side.facet];
    bool inside = mesh->facet_cells[2 * (size_t)facet + 1] >= 0;
    bool load_alone = concentrated_datum(boundary) && !boundary->condition->weak &&
                      !boundary->condition->mass && !boundary_uses_normal(boundary);
    if (mesh->dimension == 1 && boundary->factor == ADDS && (inside || load_alone))
        spots_add_entity(finder->spots, fem_vertex(facet));
    else
        add_claim(finder, side, (fem_entity){mesh->dimension - 1, side.facet});
}

static void claim_part(Finder *finder, fem_entity part)
{
    if (boundary_at_hand(finder)->factor == ADDS) {
        spots_add_entity(finder->spots, part);
        return;
    }
    fem_entity own;
    Side side = {spots_first_cell(finder->spots, part, &own), 0};
    fem_shape shape = finder->space->mesh->shapes[side.cell];
    while (!shape_entity_contains(shape, shape_facet(shape, side.facet), own))
        side.facet++;
    add_claim(finder, side, own);
}

static void claim_entity(Finder *finder, fem_entity entity)
{
    if (entity.dimension < finder->space->mesh->dimension - 1)
        claim_part(finder, entity);
    else
        claim(finder, side_of_facet(finder->space->mesh, entity.index));
}

static bool claim_point(Finder *finder, Error *error)
{
    const Boundary *boundary = boundary_at_hand(finder);
    TRY(placement_check_points(finder->model, boundary, "this is a point", boundary->condition->place,
                               error));
    if (boundary->factor == ADDS)
        return spots_add_point(finder->spots, boundary->condition, error);
    int vertex = 0;
    TRY(spots_find_vertex(finder->spots, boundary->condition, &vertex, error));
    if (vertex >= 0)
        claim_entity(finder, fem_vertex(vertex));
    return true;
}

static bool claim_group(Finder *finder, const Group *group, Name name, Error *error)
{
    const Model *model = finder->model;
    const Boundary *boundary = boundary_at_hand(finder);
    if (group->dimension < model->mesh->dimension - 1) {
        const char *subject = arena_print(finder->arena, "'%s' is a group of %s", name.text,
                                          group->dimension ? "edges" : "points");
        TRY(placement_check_points(model, boundary, subject, name.place, error));
    } else {
        TRY(placement_check_facets(model, boundary, error) &&
            placement_check_inside(model, boundary, group, name, error));
    }
    for (int i = 0; i < group->count; i++)
        claim_entity(finder, (fem_entity){group->dimension, group->entities[i]});
    return true;
}

static bool claim_named(Finder *finder, Name name, Error *error)
{
    const Mesh *mesh = finder->space->mesh;
    int entities = 0, count = 0;
    const Group **groups = NULL;
    bool all = strcmp(name.text, "all") == 0;
    TRY(all ? placement_check_facets(finder->model, boundary_at_hand(finder), error)
            : mesh_find_boundaries(finder->arena, mesh, name, &groups, &count, error));
    for (; all && entities < finder->boundary.count; entities++)
        claim(finder, finder->boundary.items[entities]);
    for (int i = 0; i < count; entities += groups[i++]->count)
        TRY(claim_group(finder, groups[i], name, error));
    if (!mesh_anywhere(mesh, entities > 0))
        return FAIL_AT(error, STATUS_BAD_INPUT, name.place, "'%s' is empty in %s%s\nremove the condition",
                       name.text, mesh->name, groups ? "" : ", which has no boundary");
    return true;
}

static Rule facet_midpoint(Arena *arena, const Kind *kind, int facet, const void *data)
{
    (void)data;
    return quadrature_facet_rule(arena, kind->shape, facet, 0);
}

static bool claim_where_true(void *data, Batch *batch, Error *error)
{
    Finder *finder = data;
    Formula where = finder->model->boundaries[finder->condition].where;
    const double *holds = batch_evaluate(batch, &finder->where);
    TRY(batch_check_finite(batch, holds, 1, 1, &(Formulas){1, &where}, error));
    for (int lane = 0; lane < batch->count; lane++)
        if (holds[lane] != 0) {
            claim(finder, finder->boundary.items[batch->items[lane]]);
            finder->where_holds = true;
        }
    return true;
}

static bool claim_where(Finder *finder, const Formula *where, Error *error)
{
    SCRATCH(scratch);
    TRY(placement_check_facets(finder->model, boundary_at_hand(finder), error));
    finder->where_holds = false;
    finder->where = evaluator_create(scratch, &where->expr, 1);
    CellLoop *loop =
        cell_loop_create(scratch, finder->space, finder->boundary, (Points){.rule = facet_midpoint});
    TRY(cell_loop_run(loop, claim_where_true, finder, error));
    if (!mesh_anywhere(finder->space->mesh, finder->where_holds))
        return FAIL_AT(error, STATUS_BAD_INPUT, where->place,
                       "`where` holds at the middle of no boundary %s of %s\n"
                       "compare with a margin, as in x > 0.999, since coordinates carry round-off",
                       finder->space->mesh->dimension == 3 ? "face" : "edge", finder->space->mesh->name);
    return true;
}

static int compare_entities(const Claim *a, const Claim *b)
{
    int by_side = compare_sides(&a->side, &b->side), by_dimension = a->entity.dimension - b->entity.dimension;
    int by_index = a->entity.index - b->entity.index;
    return by_side ? by_side : by_dimension ? by_dimension : by_index ? by_index : a->factor - b->factor;
}

static int compare_claims(const void *first, const void *second)
{
    const Claim *a = first, *b = second;
    return compare_entities(a, b) ? compare_entities(a, b) : a->condition - b->condition;
}

/* Whether the next of the sorted claims takes the same entity. A form that adds is only not taken twice. */
static bool is_overruled(const Finder *finder, const Claim *claim)
{
    return claim + 1 < finder->claims + finder->count && compare_entities(claim, claim + 1) == 0 &&
           (claim->factor != ADDS || claim->condition == claim[1].condition);
}

static bool is_part(const Finder *finder, const Claim *claim)
{
    return claim->entity.dimension < finder->space->mesh->dimension - 1;
}

static void settle(Arena *arena, const Finder *finder, Support *supports)
{
    if (finder->count)
        qsort(finder->claims, (size_t)finder->count, sizeof(Claim), compare_claims);
    for (int i = 0; i < finder->count; i++) {
        const Claim *claim = &finder->claims[i];
        if (is_overruled(finder, claim))
            continue;
        Support *support = &supports[claim->condition];
        Sides *sides = is_part(finder, claim) ? &support->beside_parts : &support->facets;
        Side *items = (Side *)sides->items;
        fem_entity *parts = (fem_entity *)support->parts;
        int part_count = sides->count;
        if (is_part(finder, claim))
            *PUSH(arena, parts, part_count) = claim->entity;
        *PUSH(arena, items, sides->count) = claim->side;
        sides->items = items;
        support->parts = parts;
    }
}

/* However many conditions ask for the exact solution's natural data on a facet, it bears them once. */
static Sides facets_with_exact_flux(Arena *arena, const Finder *finder)
{
    Side *sides = NULL;
    int count = 0;
    for (const Claim *claim = finder->claims; claim < finder->claims + finder->count; claim++)
        if (finder->model->boundaries[claim->condition].bears_exact_flux && !is_overruled(finder, claim) &&
            !is_part(finder, claim) && (count == 0 || compare_sides(&sides[count - 1], &claim->side) != 0))
            *PUSH(finder->arena, sides, count) = claim->side;
    return outer_sides(arena, finder->space->mesh, (Sides){count, .items = sides});
}

/* By vertex or edge, factor and direction: the last condition that fixes the value on something larger
 * around. */
typedef struct {
    KeyMap places;
    int count, *conditions;
} Surroundings;

static uint64_t part_key(const Finder *finder, const Claim *claim, fem_entity part, const Trace *trace)
{
    int index = mesh_entities_of(finder->space->mesh, part.dimension, claim->side.cell)[part.index];
    return key_pair(index, (int)(trace->component * 2 + part.dimension) * MAX_FACTORS + claim->factor);
}

static void surround_part(const Finder *finder, const Claim *claim, fem_entity part, Surroundings *around)
{
    const Essential *essential = &finder->model->boundaries[claim->condition].essential;
    for (const Trace *trace = essential->traces; trace < essential->traces + essential->trace_count;
         trace++) {
        int place = trace->slope ? -1 : key_map_find(&around->places, part_key(finder, claim, part, trace));
        if (place >= 0 && claim->condition > around->conditions[place])
            around->conditions[place] = claim->condition;
    }
}

static Surroundings find_surroundings(const Finder *finder)
{
    Surroundings around = {.places = {.arena = finder->arena}};
    const Claim *end = finder->claims + finder->count;
    for (const Claim *claim = finder->claims; claim < end; claim++) {
        const Essential *essential = &finder->model->boundaries[claim->condition].essential;
        for (int i = 0; i < essential->trace_count && is_part(finder, claim); i++)
            key_map_insert(&around.places, part_key(finder, claim, claim->entity, &essential->traces[i]),
                           around.count++);
    }
    around.conditions = NEW(finder->arena, around.count, int);
    for (const Claim *claim = finder->claims; claim < end && around.count; claim++) {
        fem_shape shape = finder->space->mesh->shapes[claim->side.cell];
        for (fem_entity part = {0}; part.dimension < claim->entity.dimension; part.dimension++)
            for (part.index = 0; part.index < shape_entity_count(shape, part.dimension); part.index++)
                if (shape_entity_contains(shape, claim->entity, part) && !is_overruled(finder, claim))
                    surround_part(finder, claim, part, &around);
    }
    return around;
}

/* The later boundary that holds in place of a claim, or 0. */
static int replacement_of(const Finder *finder, const Claim *claim, const Surroundings *around)
{
    if (is_overruled(finder, claim))
        return claim[1].condition;
    const Essential *essential = &finder->model->boundaries[claim->condition].essential;
    int later = 0;
    for (int i = 0; i < essential->trace_count && is_part(finder, claim); i++) {
        uint64_t key = part_key(finder, claim, claim->entity, &essential->traces[i]);
        later = around->conditions[key_map_find(&around->places, key)];
        if (later <= claim->condition)
            return 0;
    }
    return later;
}

/* What becomes of one of the user's conditions. */
typedef struct {
    bool holds, adds;
    int replacement; /* the number of a later one, or 0 */
} Fate;

static void warn_of_replaced(const Finder *finder, const Observer *observer)
{
    const Boundary *boundaries = finder->model->boundaries;
    const Problem *problem = finder->model->problem;
    Surroundings around = find_surroundings(finder);
    Fate *fates = NEW(finder->arena, problem->condition_count + 2, Fate);
    for (int i = 0; i < finder->model->boundary_count; i++)
        fates[boundaries[i].number].adds |= boundaries[i].factor == ADDS;
    for (const Claim *claim = finder->claims; claim < finder->claims + finder->count; claim++) {
        if (claim->factor == ADDS)
            continue;
        Fate *fate = &fates[boundaries[claim->condition].number];
        int later = replacement_of(finder, claim, &around);
        fate->holds |= later == 0 && !is_overruled(finder, claim);
        if (later && boundaries[later].number > fate->replacement)
            fate->replacement = boundaries[later].number;
    }
    const Mesh *mesh = finder->space->mesh;
    for (int number = 1; number <= problem->condition_count && mesh_is_partial(mesh); number++) {
        fates[number].holds = mesh_any(mesh, fates[number].holds);
        fates[number].replacement = (int)fmax(mesh_largest(mesh, fates[number].replacement), 0);
    }
    for (int number = 1; number <= problem->condition_count; number++)
        if (!fates[number].holds && fates[number].replacement)
            observer_warn(
                observer, problem->conditions[number - 1].place,
                "condition %d has no effect%s: later ones, such as condition %d, replace it everywhere\n"
                "conditions do not add up: give the keys of both in one, or put the narrower one last",
                number, fates[number].adds ? " beyond the forms that it adds" : "",
                fates[number].replacement);
}

static bool claim_all(Finder *finder, Error *error)
{
    const Boundary *boundary = boundary_at_hand(finder);
    const Condition *condition = boundary->condition;
    TRY(!condition->where || claim_where(finder, &boundary->where, error));
    TRY(!condition->point_dimension || claim_point(finder, error));
    for (int i = 0; i < condition->group_count; i++)
        TRY(claim_named(finder, condition->groups[i], error));
    return true;
}

bool supports_find(Arena *arena, const Model *model, const Space *space, const Observer *observer,
                   Support **supports, Error *error)
{
    SCRATCH(scratch);
    Finder finder = {scratch, model, space, boundary_sides(scratch, space->mesh),
                     .spots = spot_finder_create(scratch, space, observer)};
    Support *found = *supports = NEW(arena, model->boundary_count, Support);
    for (; finder.condition < model->boundary_count; finder.condition++) {
        TRY(boundary_at_hand(&finder)->is_exact_flux || claim_all(&finder, error));
        found[finder.condition].spots = spots_take(arena, finder.spots);
    }
    settle(arena, &finder, found);
    for (int i = 0; i < model->boundary_count; i++)
        if (model->boundaries[i].is_exact_flux)
            found[i].facets = facets_with_exact_flux(arena, &finder);
    for (int i = 0; i < model->boundary_count; i++)
        found[i].facets.bear_conditions = true;
    warn_of_replaced(&finder, observer);
    return true;
}
