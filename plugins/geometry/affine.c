/* x = a + s (b - a) + t (c - a), from the first vertex a and its two neighbours. */
#include <femrun/geometry.h>

static bool accepts(fem_shape shape, unsigned traits)
{
    (void)shape;
    return traits & FEM_AFFINE;
}

static void evaluate(const fem_map_batch *batch)
{
    size_t cells = (size_t)batch->cell_count;
    double *values = batch->values, position = batch->partial == FEM_POSITION;
    for (int axis = 0; axis < batch->axis_count; axis++) {
        const double *a = batch->nodes + cells * axis * batch->node_count;
        const double *b = a + cells, *c = a + cells * (batch->node_count - 1);
        for (int point = 0; point < batch->point_count; point++, values += cells) {
            double s = position * batch->points[3 * point] + (batch->partial == FEM_DS);
            double t = position * batch->points[3 * point + 1] + (batch->partial == FEM_DT);
            for (size_t cell = 0; cell < cells; cell++)
                values[cell] = position * a[cell] + (s * (b[cell] - a[cell]) + t * (c[cell] - a[cell]));
        }
    }
}

FEM_CELL_MAP(.name = "affine", .summary = "straight lines and triangles, and parallelograms", .affine = true,
             .accepts = accepts, .evaluate = evaluate)
