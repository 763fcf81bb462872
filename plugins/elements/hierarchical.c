/* Hierarchical P_p or Q_p: the spaces of Lagrange and the transition elements, in a basis of integrated
 * Legendre polynomials that only gains functions as an order rises. */
#include <femrun/element.h>
#include <math.h>

static void define(const fem_cell_kind *cell, fem_definition *element)
{
    if (cell->shape == FEM_QUAD)
        fem_span_tensor_polynomials(element, cell->order);
    else
        fem_span_polynomials(element, cell->order);
    for (int i = 0; i < cell->vertex_count; i++)
        fem_add_dof(element, fem_vertex(i), fem_value());
    for (int i = 0; i < cell->edge_count; i++)
        for (int k = 1; k < cell->order; k++)
            if (k < cell->edge_orders[i])
                fem_add_dof(element, fem_edge(i), fem_moment(fem_derivative(FEM_TANGENT), k));
            else
                fem_add_constraint(element, fem_edge(i), fem_moment(fem_derivative(FEM_TANGENT), k));
    fem_add_nodal_values(element, fem_interior(), cell->order);
}

/* For a = 1 - t and b = t, the integral from 0 to t of the orthogonal polynomial of degree k. It is
 * homogeneous in a and b, and zero where either is. */
static double bubble(const fem_tabulation *task, int k, double a, double b)
{
    double along = a + b > 0 ? (b - a) / (a + b) : 0;
    return -sqrt(2 * k + 1) / k * a * b * pow(a + b, k - 1) * fem_jacobi(task, k - 1, 1, 1, along);
}

static void tabulate_line(const fem_tabulation *task, double x, double *value)
{
    *value++ = 1 - x;
    *value++ = x;
    for (int k = 1; k < task->cell->order; k++)
        *value++ = bubble(task, k, 1 - x, x);
}

static void tabulate_tria(const fem_tabulation *task, double x, double y, double *value)
{
    const double hat[] = {1 - x - y, x, y};
    for (int i = 0; i < 3; i++)
        *value++ = hat[i];
    for (int i = 0; i < 3; i++)
        for (int k = 1; k < task->cell->edge_orders[i]; k++)
            *value++ = bubble(task, k, hat[i], hat[(i + 1) % 3]);
    for (int sum = 1; sum < task->cell->order - 1; sum++)
        for (int k = 1; k <= sum; k++)
            *value++ = bubble(task, k, hat[0], x) * y * fem_jacobi(task, sum - k, 2 * k + 1, 1, 2 * y - 1);
}

static void tabulate_quad(const fem_tabulation *task, double x, double y, double *value)
{
    const double along[] = {x, y, 1 - x, 1 - y}, fade[] = {1 - y, x, y, 1 - x}; /* by edge */
    for (int i = 0; i < 4; i++)
        *value++ = (1 - along[i]) * fade[i];
    for (int i = 0; i < 4; i++)
        for (int k = 1; k < task->cell->edge_orders[i]; k++)
            *value++ = bubble(task, k, 1 - along[i], along[i]) * fade[i];
    for (int j = 1; j < task->cell->order; j++)
        for (int k = 1; k < task->cell->order; k++)
            *value++ = bubble(task, k, 1 - x, x) * bubble(task, j, 1 - y, y);
}

static void tabulate(const fem_tabulation *task)
{
    for (size_t point = 0; point < (size_t)task->point_count; point++) {
        const double *at = task->points + 3 * point;
        double *values = task->values + point * task->dof_count;
        if (task->cell->shape == FEM_LINE)
            tabulate_line(task, at[0], values);
        else if (task->cell->shape == FEM_TRIA)
            tabulate_tria(task, at[0], at[1], values);
        else
            tabulate_quad(task, at[0], at[1], values);
    }
}

FEM_ELEMENT(.name = "hierarchical", .summary = "P_p or Q_p in integrated Legendre polynomials, mixed orders",
            .shape = FEM_LINE | FEM_TRIA | FEM_QUAD, .orders = {1, FEM_ANY_ORDER}, .serves = FEM_H1,
            .continuity = FEM_C0, .define = define, .accepts = fem_accept_any, .tabulate = tabulate)
