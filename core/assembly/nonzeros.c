#include "assembly/nonzeros.h"
#include "form/motions.h"
#include "mesh/gather.h"

/* By test factor: a bit for each trial factor. */
typedef struct {
    uint32_t within[MAX_FACTORS], across[MAX_FACTORS]; /* a cell, and a facet */
} Couplings;

static Couplings find_couplings(const Model *model)
{
    Couplings couplings = {0};
    const Form *form = NULL;
    for (int index = 0; (form = model_stiffness_form(model, index)); index++)
        for (int i = 0; i < form->count; i++) {
            Term term = form->terms[i];
            uint32_t *bits =
                jet_side(term.test) == jet_side(term.trial) ? couplings.within : couplings.across;
            bits[jet_factor(term.test)] |= 1U << jet_factor(term.trial);
        }
    return couplings;
}

/* ---- By entities. Two DOFs of a cell lie in a smallest entity, and share just the cells that have it. So
 * each pair is counted once if each vertex, edge, face and cell counts those that it is the smallest for.
 * ---- */

enum { MAX_ENTITIES = MAX_CORNERS + MAX_EDGES + MAX_FACETS + 1 };

/* The entities of a kind of cell in one list, by ascending dimension. */
typedef struct {
    int count, starts[5];
    uint32_t parts[MAX_ENTITIES]; /* a bit for each entity that it contains, and for itself */
    int64_t pairs[MAX_ENTITIES];  /* in a cell that has no fixed DOF */
} Entities;

/* `fixed` is by DOF of the space, and NULL for none. */
static void count_in_cell(const Kind *kind, const Entities *entities, const Couplings *couplings,
                          const bool *fixed, const int *dofs, int64_t *pairs)
{
    int factors = kind_factor_count(kind), unknowns[MAX_ENTITIES][MAX_FACTORS]; /* in each entity's closure */
    for (int factor = 0; factor < factors; factor++) {
        const Basis *basis = kind_factor(kind, factor)->basis;
        int own[MAX_ENTITIES] = {0};
        for (int dof = 0; dof < basis->dof_count; dof++, dofs++) {
            fem_entity entity = basis->functionals.items[dof].entity;
            int place = entity.dimension == INTERIOR ? entities->count - 1
                                                     : entities->starts[entity.dimension] + entity.index;
            own[place] += !fixed || !fixed[*dofs];
        }
        for (int i = 0; i < entities->count; i++) {
            unknowns[i][factor] = 0;
            for (uint32_t rest = entities->parts[i]; rest; rest &= rest - 1)
                unknowns[i][factor] += own[__builtin_ctz(rest)];
        }
    }
    for (int i = 0; i < entities->count; i++) {
        pairs[i] = 0;
        for (int test = 0; test < factors; test++)
            for (uint32_t rest = couplings->within[test]; rest; rest &= rest - 1)
                pairs[i] += (int64_t)unknowns[i][test] * unknowns[i][__builtin_ctz(rest)];
        for (uint32_t rest = entities->parts[i] & ~(1U << i); rest; rest &= rest - 1)
            pairs[i] -= pairs[__builtin_ctz(rest)];
    }
}

static Entities list_entities(const Space *space, const Kind *kind, const Couplings *couplings)
{
    Entities entities = {0};
    fem_entity list[MAX_ENTITIES];
    for (int dimension = 0; dimension <= space->mesh->dimension; dimension++) {
        for (int index = 0; index < shape_entity_count(kind->shape, dimension); index++)
            list[entities.count++] = (fem_entity){dimension, index};
        entities.starts[dimension + 1] = entities.count;
    }
    for (int i = 0; i < entities.count; i++)
        for (int k = 0; k <= i; k++)
            entities.parts[i] |= (uint32_t)shape_entity_contains(kind->shape, list[i], list[k]) << k;
    count_in_cell(kind, &entities, couplings, NULL, space->dofs, entities.pairs);
    return entities;
}

/* Cells of one kind that have the same DOFs fixed count the same, so the last few counts are kept. */
enum { KEPT_COUNTS = 61 };

typedef struct {
    int kind;
    uint64_t fixed; /* a bit for each DOF of the cell */
    int64_t pairs[MAX_ENTITIES];
} KeptCount;

/* Returns NULL if the cell has no fixed DOF. */
static const int64_t *count_held(const System *system, const Entities *kinds, const Couplings *couplings,
                                 int cell, KeptCount *kept)
{
    const Space *space = system->space;
    const int *dofs = space_dofs(space, cell);
    int count = (int)(space->dof_start[cell + 1] - space->dof_start[cell]);
    uint64_t fixed = 0;
    for (int i = 0; i < count; i++)
        fixed |= (uint64_t)system->constraints.fixed[dofs[i]] << (i & 63);
    if (!fixed)
        return NULL;
    int kind = space->cell_kinds[cell];
    kept += (fixed + (uint64_t)kind) % KEPT_COUNTS;
    if (kept->fixed != fixed || kept->kind != kind || count > 64)
        count_in_cell(&space->kinds[kind], &kinds[kind], couplings, system->constraints.fixed, dofs,
                      kept->pairs);
    kept->kind = kind, kept->fixed = fixed;
    return kept->pairs;
}

/* What every entity of each dimension counts, if that is the same for all. Else these are all 0. */
static bool find_usual_pairs(const Space *space, const Entities *kinds, int64_t usual[4])
{
    bool alike = true;
    for (int dimension = 0; dimension <= space->mesh->dimension; dimension++) {
        usual[dimension] = kinds->pairs[kinds->starts[dimension]];
        for (const Entities *kind = kinds; kind < kinds + space->kind_count; kind++)
            for (int i = kind->starts[dimension]; i < kind->starts[dimension + 1]; i++)
                alike &= kind->pairs[i] == usual[dimension];
    }
    for (int dimension = 0; dimension <= space->mesh->dimension && !alike; dimension++)
        usual[dimension] = 0;
    return alike;
}

/* What the cell's entities have beyond the usual, as far as this rank has them `left` to count. */
static int64_t count_unusual(const Mesh *mesh, int cell, const Entities *entities, const int64_t *pairs,
                             const int64_t *usual, bool *const *left)
{
    int64_t total = mesh_owns(mesh, cell) ? pairs[entities->count - 1] - usual[mesh->dimension] : 0;
    for (int dimension = 0; dimension < mesh->dimension; dimension++) {
        const int *numbers = mesh_entities_of(mesh, dimension, cell);
        for (int i = entities->starts[dimension]; i < entities->starts[dimension + 1]; i++, numbers++) {
            total += left[dimension][*numbers] ? pairs[i] - usual[dimension] : 0;
            left[dimension][*numbers] = false;
        }
    }
    return total;
}

static int64_t count_by_entities(const System *system, const Couplings *couplings)
{
    SCRATCH(scratch);
    const Space *space = system->space;
    const Mesh *mesh = space->mesh;
    KeptCount *kept = NEW(scratch, KEPT_COUNTS, KeptCount);
    Entities *kinds = NEW(scratch, space->kind_count, Entities);
    for (int kind = 0; kind < space->kind_count; kind++)
        kinds[kind] = list_entities(space, &space->kinds[kind], couplings);
    int64_t total = 0, usual[4] = {0};
    bool alike = find_usual_pairs(space, kinds, usual), *left[3] = {0};
    total += usual[mesh->dimension] * (mesh_end_own(mesh) - mesh_first_own(mesh));
    for (int dimension = 0; dimension < mesh->dimension; dimension++) {
        left[dimension] = mesh_own_entities(scratch, mesh, dimension);
        int64_t owned = 0;
        for (int i = 0, count = mesh_entity_count(mesh, dimension); i < count; i++)
            owned += left[dimension][i];
        total += usual[dimension] * owned;
    }
    for (int cell = 0; cell < mesh->cell_count; cell++) {
        const int64_t *held = count_held(system, kinds, couplings, cell, kept);
        if (alike && !held)
            continue;
        const Entities *entities = &kinds[space->cell_kinds[cell]];
        total += count_unusual(mesh, cell, entities, held ? held : entities->pairs, usual, left);
    }
    return total;
}

/* ---- By rows, where ties, constants or forms on facets join what the entities do not. ---- */

/* Key k has items[start[k] .. start[k + 1]). */
typedef struct {
    size_t *start;
    int *items;
} Lists;

/* Turns counts in `start` into the ends of the lists, which lists_add then fills from the back. */
static void lists_allocate(Arena *arena, Lists *lists, int key_count)
{
    for (int key = 0; key < key_count; key++)
        lists->start[key + 1] += lists->start[key];
    lists->items = NEW(arena, lists->start[key_count], int);
}

/* Only counts, until the lists are allocated. */
static void lists_add(Lists *lists, int key, int item)
{
    if (lists->items)
        lists->items[--lists->start[key]] = item;
    else
        lists->start[key]++;
}

typedef struct {
    const System *system;
    Lists cells, neighbours; /* of each master DOF, and of each cell */
    int *last_rows;          /* by column: the last row that has counted it, from 1 */
    const Halo *columns;     /* unless NULL, only those count that this rank owns */
} Pattern;

static void fill_lists(Pattern *pattern)
{
    const Space *space = pattern->system->space;
    Sides facets = pattern->system->facets;
    for (int cell = 0; cell < space->mesh->cell_count; cell++)
        for (size_t i = space->dof_start[cell]; i < space->dof_start[cell + 1]; i++)
            lists_add(&pattern->cells, space_master(space, space->dofs[i]), cell);
    for (int i = 0; i < facets.count; i++) {
        lists_add(&pattern->neighbours, facets.items[i].cell, facets.neighbours[i].side.cell);
        lists_add(&pattern->neighbours, facets.neighbours[i].side.cell, facets.items[i].cell);
    }
}

static int count_new_columns(const Pattern *pattern, int row, int cell, uint32_t factors)
{
    const Space *space = pattern->system->space;
    const Kind *kind = space_kind(space, cell);
    const int *dofs = space_dofs(space, cell);
    int count = 0;
    for (int factor = 0; factor < kind_factor_count(kind); factor++) {
        int size = kind_factor(kind, factor)->basis->dof_count;
        for (int i = 0; i < size && factors >> factor & 1; i++) {
            int column = space_master(space, dofs[i]);
            count += pattern->last_rows[column] <= row && !pattern->system->constraints.fixed[column] &&
                     halo_owns(pattern->columns, column);
            pattern->last_rows[column] = row + 1;
        }
        dofs += size;
    }
    return count;
}

static int count_in_row(const Pattern *pattern, int row, uint32_t within, uint32_t across)
{
    int count = 0;
    for (size_t i = pattern->cells.start[row]; i < pattern->cells.start[row + 1]; i++) {
        int cell = pattern->cells.items[i];
        count += count_new_columns(pattern, row, cell, within);
        for (size_t k = pattern->neighbours.start[cell]; across && k < pattern->neighbours.start[cell + 1];
             k++)
            count += count_new_columns(pattern, row, pattern->neighbours.items[k], across);
    }
    return count;
}

/* Rows that follow each other are often those of one entity, and then as long as each other. */
static bool has_cells_of_last(const Lists *cells, int row)
{
    size_t before = cells->start[row - 1], first = cells->start[row], count = first - before;
    bool same = cells->start[row + 1] - first == count;
    for (size_t i = 0; same && i < count; i++)
        same = cells->items[before + i] == cells->items[first + i];
    return same;
}

static int64_t count_by_rows(const System *system, const Couplings *couplings)
{
    SCRATCH(scratch);
    const Space *space = system->space;
    Pattern pattern = {system, .cells.start = NEW(scratch, space->dof_count + 1, size_t),
                       .neighbours.start = NEW(scratch, space->mesh->cell_count + 1, size_t),
                       .last_rows = NEW(scratch, space->dof_count, int)};
    fill_lists(&pattern);
    lists_allocate(scratch, &pattern.cells, space->dof_count);
    lists_allocate(scratch, &pattern.neighbours, space->mesh->cell_count);
    fill_lists(&pattern);
    int64_t total = 0;
    for (int factor = 0, row = 0; factor < space_factor_count(space); factor++) {
        /* No rank has all cells of a constant, so each counts its own columns of that row. */
        bool constant = space_factor(space, factor)->recipe.constant;
        pattern.columns = constant ? space->halo : NULL;
        for (int end = row + space_factor(space, factor)->dof_count, length = -1; row < end; row++) {
            if (system->constraints.fixed[row] || !(constant || halo_owns(space->halo, row)))
                length = -1;
            else if (length < 0 || !has_cells_of_last(&pattern.cells, row))
                length = count_in_row(&pattern, row, couplings->within[factor], couplings->across[factor]);
            total += length < 0 ? 0 : length;
        }
    }
    return total;
}

int64_t nonzeros_count(const System *system)
{
    Couplings couplings = find_couplings(system->model);
    bool follows_entities = !system->space->masters && !system->facets.count;
    for (int i = 0; i < space_factor_count(system->space); i++)
        follows_entities &= !space_factor(system->space, i)->recipe.constant;
    return mesh_count(system->space->mesh,
                      (follows_entities ? count_by_entities : count_by_rows)(system, &couplings));
}
