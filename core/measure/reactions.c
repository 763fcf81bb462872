#include "measure/reactions.h"
#include "base/name_map.h"
#include "measure/shares.h"
#include "mesh/groups.h"
#include "mesh/part.h"
#include <string.h>

/* A vertex, an edge or a face of the mesh that a condition holds. */
typedef struct {
    fem_entity entity;
    bool is_own;   /* of this rank */
    bool reported; /* under some group */
} Held;

typedef struct {
    Arena *arena, *results;
    const System *system;
    double *forces[3]; /* by dimension, entity and component */
    int *places[3];    /* by dimension and entity: 1 + its place in `held`, or 0 */
    int *namers;       /* by group: 1 + the last condition that named it */
    int held_count, total_count;
    int first_held; /* of the condition at hand */
    Held *held;
    Quantity *totals;
    NameMap names; /* of the totals */
} Reactions;

static bool is_support(const Boundary *boundary)
{
    return boundary->factor == 0 && boundary->essential.trace_count > 0 &&
           (!boundary->essential.traces[0].slope ||
            !boundary->essential.traces[boundary->essential.trace_count - 1].slope);
}

static bool find_forces(Reactions *reactions, const Equilibrium *equilibrium, Error *error)
{
    SCRATCH(scratch);
    const System *system = reactions->system;
    const Model *model = system->model;
    Shares shares = {scratch, system, .equilibrium = equilibrium};
    Essential *conditions = NULL;
    int count = 0;
    for (int i = 0; i < model->boundary_count; i++)
        if (is_support(&model->boundaries[i])) {
            *PUSH(scratch, conditions, count) = model->boundaries[i].essential;
            conditions[count - 1].sides = system->supports[i].facets;
        }
    TRY(walls_find(scratch, space_factor(system->space, 0), conditions, count, NULL, &shares.walls, error));
    FlowEstimate stress = {{model->traction[0], model->traction[1], model->traction[2]}, &model->mass, true};
    bool *held = NEW(scratch, mesh_facet_count(model->mesh), bool);
    for (int i = 0; i < model->boundary_count; i++) {
        const Essential *condition = &model->boundaries[i].essential;
        if (!is_support(&model->boundaries[i]))
            continue;
        sides_mark(model->mesh, system->supports[i].facets, held);
        TRY(shares_add_facets(&shares, system->supports[i].facets, condition, stress, error));
        shares_add_parts(&shares, &system->supports[i], condition);
    }
    for (int i = 0; i < model->boundary_count; i++)
        TRY(shares_deduct(&shares, &model->boundaries[i], system->supports[i].facets, held, error));
    return shares_settle(&shares, reactions->forces, error);
}

static void list_entity(Reactions *reactions, int cell, fem_entity own)
{
    int index = mesh_entities_of(reactions->system->space->mesh, own.dimension, cell)[own.index];
    *PUSH(reactions->arena, reactions->held, reactions->held_count) =
        (Held){{own.dimension, index}, .is_own = mesh_owns(reactions->system->space->mesh, cell)};
    reactions->places[own.dimension][index] = reactions->held_count;
}

static void list_support(Reactions *reactions, int condition)
{
    const Support *support = &reactions->system->supports[condition];
    int facet_dimension = reactions->system->space->mesh->dimension - 1;
    for (int i = 0; i < support->facets.count; i++)
        list_entity(reactions, support->facets.items[i].cell,
                    (fem_entity){facet_dimension, support->facets.items[i].facet});
    for (int i = 0; i < support->beside_parts.count; i++)
        list_entity(reactions, support->beside_parts.items[i].cell, support->parts[i]);
}

/* The entities of this rank that go under one name. */
typedef struct {
    double count, force[MAX_COMPONENTS];
} Tally;

static void add_held(const Reactions *reactions, Held *held, Tally *tally)
{
    int components = reactions->system->model->components;
    for (int component = 0; component < components && held->is_own; component++)
        tally->force[component] +=
            reactions->forces[held->entity.dimension][(size_t)held->entity.index * components + component];
    tally->count += held->is_own;
    held->reported = true;
}

static bool report(Reactions *reactions, const char *name, Tally tally, Error *error)
{
    int components = reactions->system->model->components;
    TRY(mesh_combine(reactions->system->space->mesh, FEM_SUM, 1 + MAX_COMPONENTS, (double *)&tally, error));
    if (tally.count == 0)
        return true;
    int index = name_map_insert(&reactions->names, name, reactions->total_count);
    if (index == reactions->total_count)
        *PUSH(reactions->results, reactions->totals, reactions->total_count) =
            (Quantity){arena_print(reactions->results, "%s", name), RANK_VECTOR, .count = components};
    for (int component = 0; component < components; component++)
        reactions->totals[index].values[component] += tally.force[component];
    return true;
}

/* As far as the condition still holds on it. */
static bool report_group(Reactions *reactions, int condition, const Group *group, Error *error)
{
    int *namer = &reactions->namers[group - reactions->system->model->mesh->groups];
    Tally tally = {0};
    for (int i = 0; i < group->count && *namer != condition + 1; i++) {
        int place = reactions->places[group->dimension][group->entities[i]];
        if (place > reactions->first_held && place <= reactions->held_count)
            add_held(reactions, &reactions->held[place - 1], &tally);
    }
    *namer = condition + 1;
    return report(reactions, group->name, tally, error);
}

static bool report_named(Reactions *reactions, int condition, Name name, Error *error)
{
    const Mesh *mesh = reactions->system->model->mesh;
    if (strcmp(name.text, "all") == 0) {
        for (int i = 0; i < mesh->group_count; i++)
            TRY(mesh->groups[i].dimension != mesh->dimension - 1 ||
                report_group(reactions, condition, &mesh->groups[i], error));
        return true;
    }
    const Group **groups = NULL;
    int count = 0;
    TRY(mesh_find_boundaries(reactions->arena, mesh, name, &groups, &count, error));
    for (int i = 0; i < count; i++)
        TRY(report_group(reactions, condition, groups[i], error));
    return true;
}

/* What it holds outside the groups that it names goes by its number. */
static bool report_condition(Reactions *reactions, int index, Error *error)
{
    const Condition *condition = reactions->system->model->boundaries[index].condition;
    reactions->first_held = reactions->held_count;
    list_support(reactions, index);
    for (int i = 0; i < condition->group_count; i++)
        TRY(report_named(reactions, index, condition->groups[i], error));
    const char *name =
        arena_print(reactions->arena, "condition %d", reactions->system->model->boundaries[index].number);
    Tally rest = {0};
    for (int i = reactions->first_held; i < reactions->held_count; i++)
        if (!reactions->held[i].reported)
            add_held(reactions, &reactions->held[i], &rest);
    return report(reactions, name, rest, error);
}

bool reactions_measure(Arena *arena, const System *system, const Equilibrium *equilibrium, Run *run,
                       Error *error)
{
    SCRATCH(scratch);
    const Model *model = system->model;
    const Mesh *mesh = system->space->mesh;
    if (!model->traction[0])
        return true;
    Reactions reactions = {scratch, arena, system, .namers = NEW(scratch, mesh->group_count, int),
                           .names = {.arena = scratch}};
    for (int dimension = 0; dimension < 3; dimension++) {
        int count = dimension < mesh->dimension ? mesh_entity_count(mesh, dimension) : 0;
        reactions.places[dimension] = NEW(scratch, count, int);
        reactions.forces[dimension] = NEW(scratch, (size_t)count * model->components, double);
    }
    TRY(find_forces(&reactions, equilibrium, error));
    for (int i = 0; i < model->boundary_count; i++)
        TRY(!is_support(&model->boundaries[i]) || report_condition(&reactions, i, error));
    run->reaction_count = reactions.total_count;
    run->reactions = reactions.totals;
    return true;
}
