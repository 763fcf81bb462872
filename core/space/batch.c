#include "space/batch.h"
#include "mesh/vectors.h"
#include <math.h>
#include <string.h>

/* Of a unit vector. */
static const double NEGLIGIBLE = 1e-14;

/* What a cell map is handed, with what its call back needs. */
typedef struct {
    fem_map_batch request;
    const Tabulation *table;
} MapCall;

static void interpolate_nodes(const fem_map_batch *request, const double *data, double *result)
{
    const Tabulation *table = ((const MapCall *)request)->table;
    lanes_product(request->point_count, request->node_count, request->cell_count,
                  (Strided){table->node_basis[request->partial], (size_t)request->node_count, 1},
                  (Rows){data, (size_t)request->cell_count}, LANES_SET, result);
}

/* Returns values[axis][point][lane]. */
static const double *evaluate_map(const Batch *batch, fem_partial partial, int points)
{
    const Tabulation *table = batch->table;
    int axes = batch->space->mesh->space_dimension;
    double *values = TAKE(batch->work, (size_t)axes * points * batch->width, double);
    MapCall call = {{table->kind->shape, partial, axes, table->node_count, points, batch->width, batch->nodes,
                     table->rule.points, values, interpolate_nodes},
                    table};
    table->kind->map->evaluate(&call.request);
    return values;
}

static inline __attribute__((always_inline)) void copy_nodes(const Batch *batch, size_t axes, double *nodes)
{
    const Mesh *mesh = batch->space->mesh;
    size_t width = (size_t)batch->width, count = (size_t)batch->table->node_count;
    bool curved = batch->table->kind->degree > 1;
    for (size_t lane = 0; lane < width; lane++) {
        const int *vertices = mesh_vertices_of(mesh, batch->cells[lane]);
        const double *points =
            curved ? mesh->nodes + mesh->node_start[batch->cells[lane]] : mesh->coordinates;
        for (size_t node = 0; node < count; node++) {
            const double *point = points + (curved ? node : (size_t)vertices[node]) * axes;
            for (size_t axis = 0; axis < axes; axis++)
                nodes[(axis * count + node) * width + lane] = point[axis];
        }
    }
}

static const double *gather_nodes(const Batch *batch)
{
    const Mesh *mesh = batch->space->mesh;
    size_t axes = (size_t)mesh->space_dimension, width = (size_t)batch->width;
    size_t count = (size_t)batch->table->node_count;

    double *nodes = TAKE(batch->work, axes * count * width, double);
    if (axes == 2)
        copy_nodes(batch, 2, nodes); /* the usual cases get their loops unrolled */
    else if (axes == 3)
        copy_nodes(batch, 3, nodes);
    else
        copy_nodes(batch, axes, nodes);
    return nodes;
}

/* The Jacobian comes as columns s[axis] and t[axis], each of `size` entries. */
VECTORISED static void invert_plane(size_t size, const double *restrict s, const double *restrict t,
                                    double *restrict inverse, double *restrict determinant)
{
#pragma omp simd
    for (size_t i = 0; i < size; i++) {
        determinant[i] = s[i] * t[size + i] - t[i] * s[size + i];
        double scale = 1 / determinant[i];
        inverse[i] = scale * t[size + i];
        inverse[size + i] = -scale * t[i];
        inverse[2 * size + i] = -scale * s[size + i];
        inverse[3 * size + i] = scale * s[i];
    }
}

/* The rows of the inverse are cross products of the columns. */
VECTORISED static void invert_solid(size_t size, const double *const columns[3], double *restrict inverse,
                                    double *restrict determinant)
{
    for (size_t i = 0; i < size; i += LANES / 2) {
        HalfLanes given[3][3], rows[3][3];
        for (size_t entry = 0; entry < 9; entry++)
            given[entry / 3][entry % 3] = *(const HalfLanes *)(columns[entry / 3] + entry % 3 * size + i);
        for (size_t entry = 0; entry < 9; entry++) {
            const HalfLanes *a = given[(entry / 3 + 1) % 3], *b = given[(entry / 3 + 2) % 3];
            size_t next = (entry + 1) % 3, last = (entry + 2) % 3;
            rows[entry / 3][entry % 3] = a[next] * b[last] - a[last] * b[next];
        }
        HalfLanes volume = given[0][0] * rows[0][0] + given[0][1] * rows[0][1] + given[0][2] * rows[0][2],
                  scale = 1 / volume;
        *(HalfLanes *)(determinant + i) = volume;
        for (size_t entry = 0; entry < 9; entry++)
            *(HalfLanes *)(inverse + entry * size + i) = scale * rows[entry / 3][entry % 3];
    }
}

/* In a larger space the inverse is G^-1 J^T and the determinant sqrt(det G), with G = J^T J. A line has no t.
 */
static void invert_embedded(size_t size, size_t axes, const double *s, const double *t, double *inverse,
                            double *determinant)
{
    for (size_t i = 0; i < size; i++) {
        double ss = 0, st = 0, tt = t ? 0 : 1;
        for (size_t at = i; at < axes * size; at += size) {
            ss += s[at] * s[at];
            st += t ? s[at] * t[at] : 0;
            tt += t ? t[at] * t[at] : 0;
        }
        double gram = ss * tt - st * st;
        determinant[i] = axes == 1 ? s[i] : sqrt(gram);
        for (size_t at = i; at < axes * size; at += size) {
            inverse[at] = (tt * s[at] - (t ? st * t[at] : 0)) / gram;
            if (t)
                inverse[axes * size + at] = (ss * t[at] - st * s[at]) / gram;
        }
    }
}

static void find_jacobians(Batch *batch)
{
    size_t size = (size_t)batch->map_points * batch->width;
    size_t dimension = (size_t)batch->space->mesh->dimension,
           axes = (size_t)batch->space->mesh->space_dimension;
    const double *columns[3] = {evaluate_map(batch, FEM_DS, batch->map_points)};
    for (size_t k = 1; k < dimension; k++)
        columns[k] = evaluate_map(batch, partial_of((Derivative)(D_X + k)), batch->map_points);
    double *inverse = TAKE(batch->work, dimension * axes * size, double);
    double *determinant = TAKE(batch->work, size, double);
    if (dimension == 3)
        invert_solid(size, columns, inverse, determinant);
    else if (dimension == 2 && axes == 2)
        invert_plane(size, columns[0], columns[1], inverse, determinant);
    else
        invert_embedded(size, axes, columns[0], columns[1], inverse, determinant);
    for (size_t axis = 0; axis < axes; axis++)
        for (size_t k = 0; k < dimension; k++) {
            batch->jacobian[axis][k] = columns[k] + axis * size;
            batch->inverse[k][axis] = inverse + (k * axes + axis) * size;
        }
    batch->measure = batch->determinant = determinant;
}

static void find_hessians(Batch *batch)
{
    int dimension = batch->space->mesh->dimension;
    for (int k = 0; k < dimension * (dimension + 1) / 2; k++) {
        const double *values = evaluate_map(batch, partial_of((Derivative)(D_XX + k)), batch->map_points);
        for (int axis = 0; axis < dimension; axis++)
            batch->hessian[axis][k] = values + (size_t)axis * batch->map_points * batch->width;
    }
}

/* Nanson's formula: n ds = det J J^-T N dS, where N dS is the outward normal on the reference cell. */
static void find_normals(Batch *batch)
{
    const Mesh *mesh = batch->space->mesh;
    double outward[3];
    shape_facet_normal(batch->table->kind->shape, batch->table->facet, outward);
    size_t size = (size_t)batch->map_points * batch->width;
    double *normal = TAKE(batch->work, 3 * size, double), *measure = TAKE(batch->work, size, double);
    for (size_t i = 0; i < size; i++) {
        double vector[3] = {0};
        for (int axis = 0; axis < mesh->space_dimension; axis++)
            for (int k = 0; k < mesh->dimension; k++)
                vector[axis] += batch->determinant[i] * batch->inverse[k][axis][i] * outward[k];
        measure[i] = sqrt(vector[0] * vector[0] + vector[1] * vector[1] + vector[2] * vector[2]);
        for (size_t axis = 0; axis < 3; axis++)
            normal[axis * size + i] = vector[axis] / measure[i];
    }
    for (size_t axis = 0; axis < 3; axis++)
        batch->normal[axis] = normal + axis * size;
    batch->measure = measure;
}

static JetCache *empty_caches(Workspace *work, const Space *space)
{
    size_t count = (size_t)jet_of(space->components, 0);
    return memset(TAKE(work, count, JetCache), 0, count * sizeof(JetCache));
}

void batch_open(Batch *batch, const Space *space, const Tabulation *table, Workspace *work, const int *cells,
                int count)
{
    bool affine = table->kind->map->affine;
    *batch = (Batch){space,
                     table,
                     work,
                     count,
                     lanes_round_up(count),
                     table->rule.count,
                     cells,
                     .map_points = affine ? 1 : table->rule.count};
    batch->nodes = gather_nodes(batch);
    find_jacobians(batch);
    if (table->needs_hessian)
        find_hessians(batch);
    if (table->facet != WHOLE_CELL)
        find_normals(batch);
    Batch *factors = table->factors ? TAKE(work, space->factor_count, Batch) : NULL;
    for (int i = 0; factors && i < space->factor_count; i++) {
        factors[i] = *batch;
        factors[i].space = &space->factors[i], factors[i].table = &table->factors[i];
        factors[i].jets = empty_caches(work, factors[i].space);
    }
    batch->jets = factors ? NULL : empty_caches(work, space);
    batch->factors = factors;
}

void batch_open_cell(Arena *arena, Batch *batch, const Space *space, int cell, const Tabulation *table)
{
    int *cells = NEW(arena, LANES, int);
    for (int lane = 0; lane < LANES; lane++)
        cells[lane] = cell;
    Workspace *work = COPY(arena, &(Workspace){.arena = arena}, 1, Workspace);
    batch_open(batch, space, table, work, cells, 1);
}

VECTORISED static bool all_positive(size_t count, const double *values)
{
    size_t positive = 0;
    for (size_t i = 0; i < count; i++)
        positive += values[i] > 0;
    return positive == count;
}

bool batch_check_map(const Batch *batch, Error *error)
{
    if (all_positive((size_t)batch->map_points * batch->width, batch->determinant))
        return true;
    for (int i = 0; i < batch->map_points * batch->width; i++)
        if (!(batch->determinant[i] > 0))
            return FAIL(error, STATUS_UNSOLVABLE, "%s is folded by the cell map %s",
                        mesh_cell_name(batch->space->mesh, batch->cells[i % batch->width]).text,
                        batch->table->kind->map->name);
    return true;
}

/* An affine map takes the reference cell's origin to the first node, and the Jacobian tells the rest. */
VECTORISED static void place_affinely(const Batch *batch, int axis, double *restrict values)
{
    size_t width = (size_t)batch->width;
    const double *origin = batch->nodes + (size_t)axis * batch->table->node_count * width,
                 *points = batch->table->rule.points;
    for (size_t lane = 0; lane < width; lane += LANES / 2) {
        HalfLanes start = *(const HalfLanes *)(origin + lane), edges[3] = {{0}};
        for (int k = 0; k < 3 && batch->jacobian[axis][k]; k++)
            edges[k] = *(const HalfLanes *)(batch->jacobian[axis][k] + lane);
        for (size_t point = 0; point < (size_t)batch->point_count; point++) {
            const double *at = points + 3 * point;
            *(HalfLanes *)(values + point * width + lane) =
                start + (at[0] * edges[0] + at[1] * edges[1] + at[2] * edges[2]);
        }
    }
}

const double *batch_position(Batch *batch, int axis)
{
    const double **positions = &batch->variables[VARIABLE_X];
    size_t size = batch_size(batch);
    int axes = batch->space->mesh->space_dimension;
    if (!positions[axis] && axis >= axes)
        positions[axis] = memset(TAKE(batch->work, size, double), 0, size * sizeof(double));
    if (!positions[axis] && batch->table->kind->map->affine) {
        double *values = TAKE(batch->work, size, double);
        place_affinely(batch, axis, values);
        positions[axis] = values;
    }
    if (!positions[axis]) {
        const double *values = evaluate_map(batch, FEM_POSITION, batch->point_count);
        for (int k = 0; k < axes; k++)
            positions[k] = values + k * size;
    }
    return positions[axis];
}

VECTORISED static void weigh(Rule rule, int width, Rows measure, double *restrict weights)
{
    for (int point = 0; point < rule.count; point++, weights += width, measure.at += measure.step)
        for (int lane = 0; lane < (width & -LANES); lane++)
            weights[lane] = rule.weights[point] * measure.at[lane];
}

const double *batch_weights(Batch *batch)
{
    if (batch->weights)
        return batch->weights;
    double *weights = TAKE(batch->work, batch_size(batch), double);
    weigh(batch->table->rule, batch->width, batch_map_rows(batch, batch->measure), weights);
    return batch->weights = weights;
}

double batch_sum(Batch *batch, int lane, const double *values)
{
    const double *weights = batch_weights(batch);
    double sum = 0;
    for (size_t at = (size_t)lane; at < batch_size(batch); at += (size_t)batch->width)
        sum += weights[at] * (values ? values[at] : 1);
    return sum;
}

static double entity_size(const Batch *batch, int cell, fem_entity entity)
{
    const Space *space = batch->space;
    if (!space->vertex_sizes || entity.dimension == INTERIOR)
        return 1;
    const int *vertices = mesh_vertices_of(space->mesh, cell);
    const Entity *own = shape_entity(batch->table->kind->shape, entity);
    double sum = 0;
    for (int k = 0; k < own->vertex_count; k++)
        sum += space->vertex_sizes[vertices[own->vertices[k]]];
    return sum / own->vertex_count;
}

LocalMap batch_local_map(const Batch *batch, int point, int lane, fem_entity entity)
{
    const Mesh *mesh = batch->space->mesh;
    size_t i = point * batch_map_rows(batch, NULL).step + lane;
    LocalMap map = {batch->table->kind->shape, batch->table->kind->basis->element->mapping,
                    .determinant = batch->determinant[i],
                    .size = entity_size(batch, batch->cells[lane], entity)};
    for (int axis = 0; axis < mesh->space_dimension; axis++)
        for (int k = 0; k < mesh->dimension; k++) {
            map.jacobian[axis][k] = batch->jacobian[axis][k][i];
            map.inverse[k][axis] = batch->inverse[k][axis][i];
        }
    for (int axis = 0; axis < 3 && batch->hessian[axis][0]; axis++)
        for (int k = 0; k < 6 && batch->hessian[axis][k]; k++)
            map.hessian[axis][k] = batch->hessian[axis][k][i];
    return map;
}

/* An edge has its own direction. On a face the first tangent is that of the axis which lies most nearly in
 * it, so that a face along the axes has them for its tangents. */
void batch_tangents(const Batch *batch, int point, int lane, double tangents[2][3])
{
    size_t at = point * batch_map_rows(batch, NULL).step + lane;
    Vector normal = {{batch->normal[0][at], batch->normal[1][at], batch->normal[2][at]}}, first = {{0}};
    int dimension = batch->space->mesh->dimension, axis = 0;
    if (dimension == 2) {
        PointEvaluation along = {fem_edge(batch->table->facet), .along = {FEM_TANGENT}};
        LocalMap map = batch_local_map(batch, point, lane, along.entity);
        first = vector_load(evaluation_directions(&along, &map).along[0], 3);
    }
    if (dimension == 3) {
        for (int k = 1; k < 3; k++)
            axis = fabs(normal.x[k]) < fabs(normal.x[axis]) - NEGLIGIBLE ? k : axis;
        first.x[axis] = 1;
        first = vector_add(first, -normal.x[axis], normal);
    }
    first = vector_scale(dimension > 1 ? 1 / sqrt(vector_dot(first, first)) : 0, first);
    Vector second = vector_scale(dimension == 3, vector_cross(normal, first));
    for (int k = 0; k < 3; k++) {
        tangents[0][k] = fabs(first.x[k]) < NEGLIGIBLE ? 0 : first.x[k];
        tangents[1][k] = fabs(second.x[k]) < NEGLIGIBLE ? 0 : second.x[k];
    }
}
