/* The space of several fields. */
#include "base/limits.h"
#include "base/machine.h"
#include "base/name_map.h"
#include "mesh/cell_halo.h"
#include "space/space.h"
#include <stdio.h>

/* A kind of the product is one of each factor. */
static void combine_kinds(Arena *arena, Space *product)
{
    SCRATCH(scratch);
    NameMap known = {.arena = scratch};
    Kind *kinds = NULL;
    int *cell_kinds = NEW(arena, product->mesh->cell_count, int), count = product->factor_count;
    product->kind_count = 0;
    for (int cell = 0; cell < product->mesh->cell_count; cell++) {
        bool as_before = cell > 0;
        for (int i = 0; i < count && as_before; i++)
            as_before = product->factors[i].cell_kinds[cell] == product->factors[i].cell_kinds[cell - 1];
        if (as_before) {
            cell_kinds[cell] = cell_kinds[cell - 1];
            continue;
        }
        char name[12 * MAX_FACTORS];
        for (int i = 0, length = 0; i < count; i++)
            length +=
                snprintf(name + length, sizeof name - length, "%d ", product->factors[i].cell_kinds[cell]);
        cell_kinds[cell] = name_map_find(&known, name);
        if (cell_kinds[cell] >= 0)
            continue;
        cell_kinds[cell] = name_map_insert(&known, arena_print(scratch, "%s", name), product->kind_count);
        Kind *factors = NEW(arena, count, Kind), *kind = PUSH(arena, kinds, product->kind_count);
        for (int i = 0; i < count; i++)
            factors[i] = *space_kind(&product->factors[i], cell);
        *kind = factors[0];
        kind->factor_count = count, kind->factors = factors;
    }
    product->kinds = kinds, product->cell_kinds = cell_kinds;
}

static bool list_dofs(Arena *arena, Space *product, Error *error)
{
    size_t cells = (size_t)product->mesh->cell_count, total = 0;
    const Space *end = product->factors + product->factor_count;
    for (const Space *factor = product->factors; factor < end; factor++)
        total += factor->dof_start[cells];
    TRY(memory_require((double)total * sizeof(int), "numbering the DOFs", error));
    size_t *start = NEW(arena, cells + 1, size_t), next = 0;
    int *dofs = NEW(arena, total, int);
    for (size_t cell = 0; cell < cells; start[++cell] = next)
        for (const Space *factor = product->factors; factor < end; factor++)
            for (size_t i = factor->dof_start[cell]; i < factor->dof_start[cell + 1]; i++)
                dofs[next++] = factor->first_dof + factor->dofs[i];
    product->dof_start = start, product->dofs = dofs;
    return true;
}

static const int *list_masters(Arena *arena, const Space *product)
{
    int *masters = NEW(arena, product->dof_count, int);
    for (const Space *factor = product->factors; factor < product->factors + product->factor_count; factor++)
        for (int dof = 0; dof < factor->dof_count; dof++)
            masters[factor->first_dof + dof] = factor->first_dof + space_master(factor, dof);
    return masters;
}

/* One element that takes its cells straight does so for all. */
static bool agree_on_mesh(Arena *arena, int count, Space *factors, Error *error)
{
    const Mesh *mesh = factors[0].mesh;
    for (int i = 0; i < count; i++)
        mesh = factors[i].mesh != factors[i].curved ? factors[i].mesh : mesh;
    for (Space *factor = factors; factor < factors + count; factor++) {
        const Mesh *curved = factor->curved;
        Space *moved = factor;
        TRY(factor->mesh == mesh || space_move(arena, factor, mesh, &moved, error));
        *factor = *moved;
        factor->curved = curved;
    }
    return true;
}

bool space_product(Arena *arena, int count, Space *const *given, Space **created, Error *error)
{
    *created = given[0];
    if (count == 1)
        return true;
    Space *factors = NEW(arena, count, Space);
    long dof_count = 0;
    for (int i = 0; i < count; dof_count += factors[i++].dof_count) {
        factors[i] = *given[i];
        factors[i].first_dof = (int)dof_count;
        if (dof_count + factors[i].dof_count > MAX_DOFS)
            return FAIL(error, STATUS_BAD_INPUT,
                        "the fields have more DOFs than the limit of %d\nuse a coarser mesh or lower orders",
                        MAX_DOFS);
    }
    TRY(agree_on_mesh(arena, count, factors, error));
    Space *product = *created = COPY(arena, factors, 1, Space);
    product->factor_count = count, product->factors = factors;
    product->dof_count = (int)dof_count;
    product->changes = NULL, product->chunk_first_dof = NULL;
    product->masters = factors->masters ? list_masters(arena, product) : NULL;
    combine_kinds(arena, product);
    return list_dofs(arena, product, error) &&
           cell_halo_create(arena, product->mesh->part,
                            (CellLists){product->dof_count, product->dofs, .start = product->dof_start},
                            &product->halo, error);
}
