#include "form/beside_facet.h"
#include "formula/branches.h"
#include "mesh/part.h"
#include "mesh/vectors.h"

/* As a part of the mesh's size: more than a mesher misses a line by. */
static const double HAIR = 1e-11;
/* As a part of a cell's size. In the smallest cells of a local refinement it is a few steps of a coordinate.
 */
static const double MOST_OF_A_CELL = 4e-3;

static bool has_edge_below(const Mesh *mesh, double length)
{
    const int *ends = mesh->dimension == 1 ? mesh->cell_vertices : mesh->edge_vertices;
    for (int edge = mesh_entity_count(mesh, 1); edge-- > 0; ends += 2)
        if (vector_max_norm(vector_minus(mesh_position(mesh, ends[0]), mesh_position(mesh, ends[1]))) <
            length)
            return true;
    return false;
}

/* It depends on h only if it must, since terms with h cost more. */
static const Expr *hair_of(const Mesh *mesh, Algebra *algebra)
{
    Box box = mesh_box(mesh);
    double hair = HAIR * box_extent(box) + box_round_off(box);
    if (!mesh_anywhere(mesh, has_edge_below(mesh, hair / MOST_OF_A_CELL)))
        return expr_number(algebra, hair);
    return expr_min(expr_number(algebra, hair),
                    expr_scale(MOST_OF_A_CELL, expr_variable(algebra, VARIABLE_SIZE)));
}

static const Expr *shifted(void *step, Algebra *algebra, int variable)
{
    return variable > VARIABLE_Z ? NULL
                                 : expr_add(expr_variable(algebra, variable),
                                            expr_multiply(*(const Expr **)step,
                                                          expr_variable(algebra, VARIABLE_NX + variable)));
}

const Expr *expr_beside_facet(const Mesh *mesh, const Expr *expr, double sign)
{
    SCRATCH(scratch);
    const Expr **branches = NULL;
    bool by_position = false;
    for (int i = expr_branches(scratch, &expr, 1, &branches) - 1; i >= 0 && !by_position; i--)
        by_position = expr_uses(branches[i], VARIABLE_X, VARIABLE_Z);
    if (!by_position)
        return expr;
    const Expr *step = expr_scale(sign, hair_of(mesh, expr_algebra(expr)));
    return expr_replace(expr, shifted, (void *)&step);
}
