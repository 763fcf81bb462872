/* x = a + s (b - a) + t (c - a) + u (d - a), from the first vertex a and its neighbours. */
#include <femrun/geometry.h>

static bool accepts(fem_shape shape, unsigned traits)
{
    (void)shape;
    return traits & FEM_AFFINE;
}

static void evaluate(const fem_map_batch *batch)
{
    size_t cells = (size_t)batch->cell_count;
    bool solid = batch->shape >= FEM_TET;
    /* The vertices of the base come first; the next, if any, lies above a. */
    int base = !solid ? batch->node_count : batch->shape & (FEM_TET | FEM_PRISM) ? 3 : 4;
    fem_partial partial = batch->partial;
    double *restrict values = batch->values;
    for (int axis = 0; axis < batch->axis_count; axis++) {
        const double *a = batch->nodes + cells * axis * batch->node_count;
        const double *b = a + cells, *c = a + cells * (base - 1), *d = solid ? c + cells : a;
        const double *end = partial == FEM_DS ? b : partial == FEM_DT ? c : partial == FEM_DU ? d : a;
        for (int point = 0; point < batch->point_count; point++, values += cells) {
            double s = batch->points[3 * point], t = batch->points[3 * point + 1],
                   u = batch->points[3 * point + 2];
            for (size_t cell = 0; partial != FEM_POSITION && cell < cells; cell++)
                values[cell] = end[cell] - a[cell];
            for (size_t cell = 0; partial == FEM_POSITION && cell < cells; cell++)
                values[cell] =
                    a[cell] + (s * (b[cell] - a[cell]) + t * (c[cell] - a[cell]) + u * (d[cell] - a[cell]));
        }
    }
}

FEM_CELL_MAP(.name = "affine", .summary = "straight simplices, parallelograms and other affine cells",
             .affine = true, .accepts = accepts, .evaluate = evaluate,
             .shapes = FEM_LINE | FEM_TRIA | FEM_QUAD | FEM_TET | FEM_HEX | FEM_PRISM | FEM_PYRAMID)
