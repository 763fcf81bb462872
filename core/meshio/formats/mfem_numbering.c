/* MFEM numbers the DOFs of vertices first, then those inside edges, faces and cells. An edge runs from its
 * lower vertex, and a face has the axes that its first cell gives it. */
#include "meshio/formats/mfem.h"
#include "reference/lattice.h"

/* The edges and the faces of each shape, in MFEM's order. */
static const struct {
    fem_shape shape;
    const char *entities[2];
} SHAPES[] = {
    {FEM_TRIA, {"01 12 20", ""}},
    {FEM_QUAD, {"01 12 23 30", ""}},
    {FEM_TET, {"01 02 03 12 13 23", "123 032 013 021"}},
    {FEM_HEX, {"01 12 32 03 45 56 76 47 04 15 26 37", "3210 0154 1265 2376 3047 4567"}},
    {FEM_PRISM, {"01 12 20 34 45 53 03 14 25", "021 345 0143 1254 2035"}},
};

typedef struct {
    Arena *arena;
    MfemSpace space;
    MfemEntities entities; /* of the dimension at hand */
    int64_t *starts;       /* [entity]: its first DOF */
    int64_t dof_count;
} Numbering;

static const char *entities_of(fem_shape shape, int dimension)
{
    for (int i = 0; i < COUNT_OF(SHAPES); i++)
        if (SHAPES[i].shape == shape)
            return SHAPES[i].entities[dimension - 1];
    return "";
}

Entity mfem_entity_of(const MfemElement *cell, const Entity *local)
{
    Entity entity = *local;
    for (int k = 0; k < entity.vertex_count; k++)
        entity.vertices[k] = cell->vertices[local->vertices[k]];
    return entity;
}

/* The key stands for all the vertices, in ascending order. */
int mfem_entity_number(Arena *arena, MfemEntities *entities, const Entity *entity)
{
    int sorted[MAX_FACET_CORNERS] = {0}, prefix = -entity->vertex_count;
    for (int k = 0, place = 0; k < entity->vertex_count; sorted[place] = entity->vertices[k++])
        for (place = k; place > 0 && sorted[place - 1] > entity->vertices[k]; place--)
            sorted[place] = sorted[place - 1];
    for (int k = 0; k + 1 < entity->vertex_count; k++)
        prefix = key_map_insert(&entities->pairs, key_pair(prefix, sorted[k]), (int)entities->pairs.count);
    uint64_t key = key_pair(prefix, sorted[entity->vertex_count - 1]);
    int number = key_map_find(&entities->numbers, key);
    if (number >= 0 || !arena)
        return number;
    *PUSH(arena, entities->items, entities->count) = *entity;
    return key_map_insert(&entities->numbers, key, entities->count - 1);
}

/* The lattice points inside an entity of a cell get the numbers from `first` on, row by row. Returns the
 * number after the last. */
static int64_t number_inside(fem_shape shape, const Entity *entity, int degree, int64_t first, int *dofs)
{
    Embedding embedding = shape_embedding(shape, entity);
    for (int axis = 0; axis < 3; axis++)
        embedding.origin[axis] *= degree;
    int dimension = shape_of(entity->shape)->dimension;
    bool triangular = entity->shape & (FEM_TRIA | FEM_PRISM | FEM_TET);
    for (int k = dimension > 2; k < (dimension > 2 ? degree : 1); k++)
        for (int j = dimension > 1; j < (dimension > 1 ? degree : 1); j++)
            for (int i = 1; i < degree - (triangular ? j : 0) - (entity->shape == FEM_TET ? k : 0); i++) {
                double at[3];
                embedding_apply(&embedding, (double[]){i, j, k}, at);
                dofs[lattice_place(shape, degree, (int[]){(int)at[0], (int)at[1], (int)at[2]})] =
                    (int)first++;
            }
    return first;
}

static void number_entity(Numbering *numbering, const MfemElement *cell, Entity local, int *dofs)
{
    Entity own = mfem_entity_of(cell, &local);
    if (own.shape == FEM_LINE && own.vertices[0] > own.vertices[1])
        own = (Entity){FEM_LINE, 2, {own.vertices[1], own.vertices[0]}};
    int count = numbering->entities.count;
    int number = mfem_entity_number(numbering->arena, &numbering->entities, &own);
    if (number == count)
        *PUSH(numbering->arena, numbering->starts, count) = numbering->dof_count;
    Entity agreed = local;
    for (int k = 0; k < local.vertex_count; k++)
        for (int i = 0; i < local.vertex_count; i++)
            if (cell->vertices[local.vertices[i]] == numbering->entities.items[number].vertices[k])
                agreed.vertices[k] = local.vertices[i];
    /* In a corrupt file, two cells may go round a face in orders that no turn relates. */
    bool turned = false;
    for (int turn = 0; turn < orientation_count(local.vertex_count) && !turned; turn++)
        turned = memcmp(entity_oriented(&local, turn).vertices, agreed.vertices,
                        (size_t)local.vertex_count * sizeof(int)) == 0;
    int64_t end = number_inside(cell->shape, turned ? &agreed : &local, numbering->space.degree,
                                numbering->starts[number], dofs);
    numbering->dof_count = end > numbering->dof_count ? end : numbering->dof_count;
}

/* `Cubic` goes round each inner layer of a hexahedron. */
static void circle_layers(int *dofs)
{
    for (int k = 1; k <= 2; k++) {
        dofs[lattice_place(FEM_HEX, 3, (int[]){1, 2, k})]++;
        dofs[lattice_place(FEM_HEX, 3, (int[]){2, 2, k})]--;
    }
}

static void number_interior(Numbering *numbering, const MfemElement *cell, int *dofs)
{
    const Shape *shape = shape_of(cell->shape);
    int degree = numbering->space.degree;
    for (int k = 0; k < shape->vertex_count; k++) {
        const double *corner = shape->vertices[k];
        int at[3] = {degree * (int)corner[0], degree * (int)corner[1], degree * (int)corner[2]};
        dofs[lattice_place(cell->shape, degree, at)] = cell->vertices[k];
    }
    numbering->dof_count = number_inside(cell->shape, &shape->whole, degree, numbering->dof_count, dofs);
    if (numbering->space.old_cubic && cell->shape == FEM_HEX)
        circle_layers(dofs);
}

static void number_dimension(Numbering *numbering, const MfemElements *cells, int dimension, int *dofs)
{
    SCRATCH(scratch);
    numbering->arena = scratch;
    numbering->entities = (MfemEntities){.pairs.arena = scratch, .numbers.arena = scratch};
    numbering->starts = arena_make_room(scratch, NULL, 0, sizeof(int64_t));
    for (const MfemElement *cell = cells->items; cell < cells->items + cells->count; cell++) {
        if (dimension == cells->dimension)
            number_interior(numbering, cell, dofs);
        else if (numbering->space.degree > 1)
            for (const char *text = entities_of(cell->shape, dimension); *text;)
                number_entity(numbering, cell, next_listed_entity(&text), dofs);
        dofs += lattice_size(cell->shape, numbering->space.degree);
    }
}

const int *mfem_number_dofs(Arena *arena, const Mfem *file, MfemSpace space, size_t size, int64_t *dof_count)
{
    int *dofs = NEW(arena, size, int);
    Numbering numbering = {.space = space, .dof_count = space.continuous ? file->vertex_count : 0};
    for (int dimension = 1; space.continuous && dimension <= file->cells.dimension; dimension++)
        number_dimension(&numbering, &file->cells, dimension, dofs);
    for (size_t i = 0; !space.continuous && i < size; i++)
        dofs[i] = (int)numbering.dof_count++;
    *dof_count = numbering.dof_count;
    return dofs;
}
