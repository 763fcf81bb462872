#include "study/setup.h"
#include "mesh/folds.h"
#include "mesh/geometry.h"
#include "study/orders.h"

bool setup_domain(Arena *arena, Setup *setup, const Mesh *mesh, int order, Error *error)
{
    TRY(orders_find(arena, setup->variant, setup->toolkit->recipe.elements, mesh, order, &setup->orders,
                    error));
    setup->mesh = setup->undeformed = mesh_follow_circle(arena, mesh, setup->orders);
    if (mesh_check_folds(setup->mesh, &setup->jacobian_ratio, error))
        return true;
    error_hint(error, "mesh the curve more finely there, or let the mesher optimise its curved cells");
    return false;
}

bool setup_system(Arena *arena, Setup *setup, Error *error)
{
    TRY(model_create(arena, &setup->variant->problem, setup->mesh, &setup->model, error));
    TRY(toolkit_space(arena, setup->toolkit, &setup->model, setup->mesh, setup->orders, &setup->space,
                      error));
    if (setup->space->mesh != setup->mesh)
        TRY(mesh_check_folds(setup->space->mesh, &setup->jacobian_ratio, error));
    return system_create(arena, &setup->model, setup->space, setup->observer, &setup->system, error);
}
