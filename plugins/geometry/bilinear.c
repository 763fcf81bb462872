/* x = a + s (b - a) + t (d - a) + s t (a - b + c - d), for the quadrilateral a, b, c, d. */
#include <femrun/geometry.h>

static bool accepts(fem_shape shape, unsigned traits)
{
    return shape == FEM_QUAD && !(traits & FEM_CURVED);
}

static void evaluate(const fem_map_batch *batch)
{
    size_t cells = (size_t)batch->cell_count;
    double *values = batch->values;
    for (int axis = 0; axis < batch->axis_count; axis++) {
        const double *a = batch->nodes + cells * axis * 4, *b = a + cells, *c = b + cells, *d = c + cells;
        for (int point = 0; point < batch->point_count; point++, values += cells) {
            double s = batch->points[3 * point], t = batch->points[3 * point + 1];
            const double partials[FEM_DTT + 1][4] = {[FEM_POSITION] = {1, s, t, s * t},
                                                     [FEM_DS] = {0, 1, 0, t},
                                                     [FEM_DT] = {0, 0, 1, s},
                                                     [FEM_DST] = {0, 0, 0, 1}};
            const double *w = partials[batch->partial];
            for (size_t cell = 0; cell < cells; cell++) {
                double bottom = b[cell] - a[cell], left = d[cell] - a[cell], top = c[cell] - d[cell];
                values[cell] = w[0] * a[cell] + (w[1] * bottom + w[2] * left + w[3] * (top - bottom));
            }
        }
    }
}

FEM_CELL_MAP(.name = "bilinear", .summary = "straight quadrilaterals", .accepts = accepts,
             .evaluate = evaluate)
