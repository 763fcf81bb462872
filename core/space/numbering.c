#include "space/numbering.h"
#include "base/limits.h"
#include "base/machine.h"
#include "element/entity_dofs.h"
#include "mesh/periodic.h"
#include <string.h>

enum { FEWEST_CHUNKS = 32, SMALLEST_CHUNK = 32, LARGEST_CHUNK = 4096, THREADED_CELLS = 100000 };

/* The functionals of an entity. Cells can share the entity only if they have the same layout. */
typedef struct {
    const Basis *basis;
    const EntityDofs *dofs;
} Layout;

/* The vertices, the edges or the faces. */
typedef struct {
    int layout_count;
    Layout *layouts;
    int *end_dofs;       /* past each entity's DOFs; 0 until it has some. NULL if none has any. */
    int *entity_layouts; /* by master, from 1; NULL if there is only one */
} Entities;

/* An entity of a kind of cell that has DOFs, with the mesh's lists for its dimension. */
typedef struct {
    fem_entity entity;
    int count;
    const int *dofs;    /* by slot: the cell's own numbers */
    const int *indices; /* [cell * stride]: the entity in the mesh */
    size_t stride;
    int *end_dofs;
} Step;

typedef struct {
    int counts[3], layouts[3][MAX_EDGES]; /* by dimension */
    int step_count;
    Step steps[MAX_CORNERS + MAX_EDGES + MAX_FACETS];
} KindLayout;

typedef struct {
    const Space *space;
    Entities entities[3];
    KindLayout *kinds;
} Numbering;

static int find_layout(Arena *arena, Entities *entities, Layout layout)
{
    for (int i = 0; i < entities->layout_count; i++)
        if (entity_dofs_agree(entities->layouts[i].basis, entities->layouts[i].dofs, layout.basis,
                              layout.dofs))
            return i;
    *PUSH(arena, entities->layouts, entities->layout_count) = layout;
    return entities->layout_count - 1;
}

static KindLayout lay_out_kind(Arena *arena, Entities *entities, const Basis *basis)
{
    KindLayout kind = {.counts = {basis->cell.vertex_count, basis->cell.edge_count, basis->cell.face_count}};
    for (int dimension = 0; dimension < 3; dimension++)
        for (int i = 0; i < kind.counts[dimension]; i++)
            kind.layouts[dimension][i] =
                find_layout(arena, &entities[dimension], (Layout){basis, &basis->entities[dimension][i]});
    return kind;
}

static void prepare_entities(Arena *arena, Entities *entities, int count)
{
    if (entities->layout_count > 1)
        entities->entity_layouts = NEW(arena, count, int);
    // NOLINTNEXTLINE(clang-analyzer-core.NullDereference): a space has a kind, and so a layout
    if (entities->layout_count > 1 || entities->layouts[0].dofs->count > 0)
        entities->end_dofs = NEW(arena, count, int);
}

static int master_of(const Mesh *mesh, int cell, fem_entity entity)
{
    return mesh_master(mesh, entity.dimension, mesh_entities_of(mesh, entity.dimension, cell)[entity.index]);
}

static bool fail_to_share(const Space *space, int cell, fem_entity entity, Error *error)
{
    SCRATCH(scratch);
    const Mesh *mesh = space->mesh;
    int other = 0, wanted = master_of(mesh, cell, entity);
    fem_entity theirs = {entity.dimension, 0};
    while (master_of(mesh, other, theirs) != wanted)
        if (++theirs.index == shape_entity_count(mesh->shapes[other], entity.dimension))
            theirs.index = 0, other++;
    return FAIL(error, STATUS_BAD_INPUT,
                "%s and %s disagree about the DOFs that they share\n"
                "%s has other functionals on %s than %s has on %s, or lists them in another order\n"
                "use elements of one family",
                mesh_cell_name(mesh, cell).text, mesh_cell_name(mesh, other).text,
                space_kind(space, cell)->basis->element->name, entity_name(scratch, entity),
                space_kind(space, other)->basis->element->name, entity_name(scratch, theirs));
}

static bool check_layouts(const Numbering *numbering, int dimension, Error *error)
{
    const Space *space = numbering->space;
    int *layouts = numbering->entities[dimension].entity_layouts;
    for (int cell = 0; layouts && cell < space->mesh->cell_count; cell++) {
        const KindLayout *kind = &numbering->kinds[space->cell_kinds[cell]];
        for (int i = 0; i < kind->counts[dimension]; i++) {
            int *known = &layouts[master_of(space->mesh, cell, (fem_entity){dimension, i})];
            if (*known && *known != kind->layouts[dimension][i] + 1)
                return fail_to_share(space, cell, (fem_entity){dimension, i}, error);
            *known = kind->layouts[dimension][i] + 1;
        }
    }
    return true;
}

static void list_steps(const Numbering *numbering, const Basis *basis, KindLayout *kind)
{
    const Mesh *mesh = numbering->space->mesh;
    const int strides[] = {mesh->stride, mesh->edge_stride, mesh->face_stride};
    for (int dimension = 0; dimension < mesh->dimension; dimension++)
        for (int i = 0; i < kind->counts[dimension]; i++) {
            const EntityDofs *own = &basis->entities[dimension][i];
            if (own->count > 0)
                kind->steps[kind->step_count++] = (Step){{dimension, i},
                                                         own->count,
                                                         own->dofs,
                                                         mesh_entities_of(mesh, dimension, 0) + i,
                                                         (size_t)strides[dimension],
                                                         numbering->entities[dimension].end_dofs};
        }
}

/* Lists the cell's DOFs, and numbers those that it is the first to meet from `total` on. Returns the new
 * total. */
static inline int number_cell(const Numbering *numbering, int cell, int total, int *restrict dofs)
{
    const Space *space = numbering->space;
    const KindLayout *kind = &numbering->kinds[space->cell_kinds[cell]];
    for (const Step *step = kind->steps, *last = step + kind->step_count; step < last; step++) {
        int *known = &step->end_dofs[step->indices[cell * step->stride]], count = step->count;
        int is_new = -(*known == 0); /* a branch here would be unpredictable */
        total += is_new & count;
        int first = (*known |= is_new & total) - count;
        if (count == 1) {
            dofs[step->dofs[0]] = first;
            continue;
        }
        const int *slots = space_orientation(space, cell, step->entity)->slots;
        for (int slot = 0; slot < count; slot++)
            dofs[step->dofs[slot]] = first + slots[slot];
    }
    const EntityDofs *interior = space_kind(space, cell)->basis->entities[space->mesh->dimension];
    for (int slot = 0; slot < interior->count; slot++)
        dofs[interior->dofs[slot]] = total++;
    return total;
}

static bool count_cell_dofs(Arena *arena, Space *space, Error *error)
{
    int cells = space->mesh->cell_count;
    size_t *start = NEW(arena, cells + 1, size_t);
    if (space->kind_count == 1) {
#pragma omp parallel for if (cells > THREADED_CELLS)
        for (int cell = 0; cell <= cells; cell++)
            start[cell] = (size_t)cell * space->kinds->basis->dof_count;
    }
    for (int cell = 0; space->kind_count > 1 && cell < cells; cell++)
        start[cell + 1] = start[cell] + (size_t)space_kind(space, cell)->basis->dof_count;
    space->dof_start = start;
    if (start[cells] > MAX_DOFS)
        return FAIL(
            error, STATUS_BAD_INPUT,
            "the cells have %zu DOFs in all, above the limit of %d\nuse a coarser mesh or a lower order",
            start[cells], MAX_DOFS);
    /* Beside their indices, a few vectors will hold their values. */
    return memory_require((double)start[cells] * 4 * sizeof(int), "the DOFs", error);
}

static void choose_chunks(Space *space)
{
    int cells = space->mesh->cell_count, size = SMALLEST_CHUNK;
    while (size < LARGEST_CHUNK && 2 * size * FEWEST_CHUNKS <= cells)
        size *= 2;
    space->chunk_size = size;
    space->chunk_count = (cells + size - 1) / size;
}

/* Tied entities have one layout and one orientation, so their DOFs correspond in order. */
static void tie_entities(const Mesh *mesh, int dimension, const Entities *entities, int *masters)
{
    SCRATCH(scratch);
    int count = mesh_entity_count(mesh, dimension), *ends = entities->end_dofs;
    int *first_ends = COPY(scratch, ends, count, int); /* by master */
    for (int entity = 0; entity < count; entity++) {
        int *first = &first_ends[mesh_master(mesh, dimension, entity)];
        *first = ends[entity] < *first ? ends[entity] : *first;
    }
    for (int entity = 0; entity < count; entity++) {
        int master = mesh_master(mesh, dimension, entity);
        int layout = entities->entity_layouts ? entities->entity_layouts[master] - 1 : 0;
        for (int back = entities->layouts[layout].dofs->count; back > 0; back--)
            masters[ends[entity] - back] = first_ends[master] - back;
    }
}

static const int *find_masters(Arena *arena, const Numbering *numbering)
{
    const Mesh *mesh = numbering->space->mesh;
    int *masters = NEW(arena, numbering->space->dof_count, int);
    for (int dof = 0; dof < numbering->space->dof_count; dof++)
        masters[dof] = dof;
    for (int dimension = 0; dimension < mesh->dimension; dimension++)
        if (numbering->entities[dimension].end_dofs)
            tie_entities(mesh, dimension, &numbering->entities[dimension], masters);
    return masters;
}

bool number_dofs(Arena *arena, Space *space, Error *error)
{
    SCRATCH(scratch);
    const Mesh *mesh = space->mesh;
    Numbering numbering = {space, .kinds = NEW(scratch, space->kind_count, KindLayout)};
    for (int kind = 0; kind < space->kind_count; kind++)
        numbering.kinds[kind] = lay_out_kind(scratch, numbering.entities, space->kinds[kind].basis);
    for (int dimension = 0; dimension < mesh->dimension; dimension++) {
        prepare_entities(scratch, &numbering.entities[dimension], mesh_entity_count(mesh, dimension));
        TRY(check_layouts(&numbering, dimension, error));
    }
    for (int kind = 0; kind < space->kind_count; kind++)
        list_steps(&numbering, space->kinds[kind].basis, &numbering.kinds[kind]);
    TRY(count_cell_dofs(arena, space, error));
    choose_chunks(space);

    int *dofs = NEW(arena, space->dof_start[mesh->cell_count], int);
    int *chunk_first_dof = NEW(arena, space->chunk_count + 1, int), total = 0;
    for (int chunk = 0, cell = 0; chunk < space->chunk_count; chunk++) {
        chunk_first_dof[chunk] = total;
        for (; cell < mesh->cell_count && cell < (chunk + 1) * space->chunk_size; cell++)
            total = number_cell(&numbering, cell, total, dofs + space->dof_start[cell]);
    }
    space->dofs = dofs;
    space->dof_count = chunk_first_dof[space->chunk_count] = total;
    if (space->recipe.constant) { /* all cells share the first one's DOF */
        memset(dofs, 0, (size_t)mesh->cell_count * sizeof *dofs);
        for (int chunk = 1; chunk <= space->chunk_count; chunk++)
            space->dof_count = chunk_first_dof[chunk] = 1;
    }
    space->chunk_first_dof = chunk_first_dof;
    space->masters = mesh->periodicity ? find_masters(arena, &numbering) : NULL;
    return true;
}
