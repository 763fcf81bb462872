#include "space/numbering.h"
#include "base/limits.h"
#include "base/machine.h"

enum { FEWEST_CHUNKS = 32, SMALLEST_CHUNK = 32, LARGEST_CHUNK = 4096 };

/* The functionals of a vertex or an edge. Cells can share the entity only if they have the same layout. */
typedef struct {
    int count;
    double *signatures;
} Layout;

/* The vertices, or the edges. */
typedef struct {
    const int *of_cells;
    int layout_count;
    Layout *layouts;
    int *end_dofs;       /* past each entity's DOFs; 0 until it has some. NULL if none has any. */
    int *entity_layouts; /* from 1; NULL if there is only one */
} Entities;

typedef struct {
    int counts[2], layouts[2][MAX_CORNERS]; /* of its vertices and edges */
    int interior_count;
} KindLayout;

typedef struct {
    const Space *space;
    Entities entities[2];
    KindLayout *kinds;
    int dof_count;
} Numbering;

static Layout layout_of(Arena *arena, const Basis *basis, fem_entity entity)
{
    Layout layout = {0};
    for (int dof = 0; dof < basis->dof_count; dof++)
        if (same_entity(basis->functionals.items[dof].entity, entity))
            *PUSH(arena, layout.signatures, layout.count) = basis->functionals.items[dof].signature;
    return layout;
}

static bool layouts_agree(Layout a, Layout b)
{
    for (int i = 0; i < a.count && a.count == b.count; i++)
        if (!signatures_agree(a.signatures[i], b.signatures[i]))
            return false;
    return a.count == b.count;
}

static int find_layout(Arena *arena, Entities *entities, Layout layout)
{
    for (int i = 0; i < entities->layout_count; i++)
        if (layouts_agree(entities->layouts[i], layout))
            return i;
    *PUSH(arena, entities->layouts, entities->layout_count) = layout;
    return entities->layout_count - 1;
}

static KindLayout lay_out_kind(Arena *arena, Entities entities[2], const Basis *basis)
{
    KindLayout kind = {{basis->cell.vertex_count, basis->cell.edge_count},
                       .interior_count = layout_of(arena, basis, fem_interior()).count};
    for (int dimension = 0; dimension < 2; dimension++)
        for (int i = 0; i < kind.counts[dimension]; i++)
            kind.layouts[dimension][i] =
                find_layout(arena, &entities[dimension], layout_of(arena, basis, (fem_entity){dimension, i}));
    return kind;
}

static void prepare_entities(Arena *arena, Entities *entities, const int *of_cells, int count)
{
    entities->of_cells = of_cells;
    if (entities->layout_count > 1)
        entities->entity_layouts = NEW(arena, count, int);
    if (entities->layout_count > 1 || (entities->layout_count == 1 && entities->layouts[0].count > 0))
        entities->end_dofs = NEW(arena, count, int);
}

static bool fail_to_share(const Numbering *numbering, int cell, fem_entity entity, Error *error)
{
    SCRATCH(scratch);
    const Space *space = numbering->space;
    const int *of_cells = numbering->entities[entity.dimension].of_cells;
    size_t stride = (size_t)space->mesh->stride, corner = 0;
    while (of_cells[corner] != of_cells[cell * stride + entity.index] ||
           (int)(corner % stride) >= space_kind(space, (int)(corner / stride))->basis->cell.vertex_count)
        corner++;
    int other = (int)(corner / stride);
    return FAIL(error, STATUS_BAD_INPUT,
                "%s and %s disagree about the DOFs that they share\n"
                "%s has other functionals on %s than %s has on %s, or lists them in another order\n"
                "use elements of one family",
                mesh_cell_name(space->mesh, cell).text, mesh_cell_name(space->mesh, other).text,
                space_kind(space, cell)->basis->element->name, entity_name(scratch, entity),
                space_kind(space, other)->basis->element->name,
                entity_name(scratch, (fem_entity){entity.dimension, (int)(corner % stride)}));
}

/* Fills first_dofs[i] for the cell's vertices or edges, and gives DOFs to those that have none yet. */
static bool number_entities(Numbering *numbering, int cell, int dimension, int *first_dofs, Error *error)
{
    const Entities *entities = &numbering->entities[dimension];
    const KindLayout *kind = &numbering->kinds[numbering->space->cell_kinds[cell]];
    for (int i = 0; entities->end_dofs && i < kind->counts[dimension]; i++) {
        int entity = entities->of_cells[(size_t)cell * numbering->space->mesh->stride + i];
        int layout = kind->layouts[dimension][i], count = entities->layouts[layout].count;
        if (entities->entity_layouts) {
            if (entities->entity_layouts[entity] && entities->entity_layouts[entity] != layout + 1)
                return fail_to_share(numbering, cell, (fem_entity){dimension, i}, error);
            entities->entity_layouts[entity] = layout + 1;
        }
        if (!entities->end_dofs[entity])
            entities->end_dofs[entity] = numbering->dof_count += count;
        first_dofs[i] = entities->end_dofs[entity] - count;
    }
    return true;
}

static bool number_cell(Numbering *numbering, int cell, int *dofs, Error *error)
{
    const Space *space = numbering->space;
    int first_dofs[3][MAX_CORNERS]; /* of the interior, the vertices and the edges */
    TRY(number_entities(numbering, cell, 0, first_dofs[1], error));
    TRY(number_entities(numbering, cell, 1, first_dofs[2], error));
    first_dofs[0][0] = numbering->dof_count;
    numbering->dof_count += numbering->kinds[space->cell_kinds[cell]].interior_count;
    const Basis *basis = space_kind(space, cell)->basis;
    for (int dof = 0; dof < basis->dof_count; dof++) {
        const Functional *functional = &basis->functionals.items[dof];
        fem_entity entity = functional->entity;
        dofs[dof] = first_dofs[entity.dimension - INTERIOR][entity.index] +
                    (walks_backwards(space->mesh, cell, entity) ? functional->mirror_slot : functional->slot);
    }
    return true;
}

static bool count_cell_dofs(Arena *arena, Space *space, Error *error)
{
    int cells = space->mesh->cell_count;
    size_t *start = NEW(arena, cells + 1, size_t);
    for (int cell = 0; cell < cells; cell++)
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

bool number_dofs(Arena *arena, Space *space, Error *error)
{
    SCRATCH(scratch);
    const Mesh *mesh = space->mesh;
    Numbering numbering = {space, .kinds = NEW(scratch, space->kind_count, KindLayout)};
    for (int kind = 0; kind < space->kind_count; kind++)
        numbering.kinds[kind] = lay_out_kind(scratch, numbering.entities, space->kinds[kind].basis);
    prepare_entities(scratch, &numbering.entities[0], mesh->cell_vertices, mesh->vertex_count);
    prepare_entities(scratch, &numbering.entities[1], mesh->cell_edges, mesh->edge_count);
    TRY(count_cell_dofs(arena, space, error));
    choose_chunks(space);

    int *dofs = NEW(arena, space->dof_start[mesh->cell_count], int);
    int *chunk_first_dof = NEW(arena, space->chunk_count, int);
    for (int chunk = 0, cell = 0; chunk < space->chunk_count; chunk++) {
        chunk_first_dof[chunk] = numbering.dof_count;
        for (; cell < mesh->cell_count && cell < (chunk + 1) * space->chunk_size; cell++)
            TRY(number_cell(&numbering, cell, dofs + space->dof_start[cell], error));
    }
    space->dofs = dofs;
    space->dof_count = numbering.dof_count;
    space->chunk_first_dof = chunk_first_dof;
    return true;
}
