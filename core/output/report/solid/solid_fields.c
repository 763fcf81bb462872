/* The fields of a solution in a solid. They are evaluated on a lattice in every cell, so their ranges hold
 * for all of the solid, whatever is drawn of it. */
#include "mesh/gather.h"
#include "output/report/layers.h"
#include "output/report/solid/solid.h"
#include "reference/lattice.h"
#include "space/tabulation.h"
#include <string.h>

/* Lattices are finer than the degree needs only up to this many points in all, and entries in a table. At
 * high orders a table may be as large as a few cell matrices. */
enum { AMPLE_POINTS = 30000, AMPLE_TABLE = 300000, MOST_NEEDED_DIVISIONS = 8, SMOOTH_DIVISIONS = 3 };

typedef struct {
    double of_layers[MOST_LAYERS][2];
} Extremes;

typedef struct {
    const Mesh *mesh;
    const Solid *solid;
    Layers *layers;
    int divisions;
    int *first_samples, *next_samples; /* by cell and by sample: 1 + a sample of that cell, or 0 */
    double *values;                    /* [sample][layer] */
    Extremes *extremes;                /* by chunk */
} Survey;

static void set_sample(const Survey *survey, const FieldSamples *samples, int lane, int sample)
{
    const float *own = survey->solid->samples[sample].point;
    int near[MOST_LATTICE_NEIGHBOURS];
    double weights[MOST_LATTICE_NEIGHBOURS],
        *values = survey->values + (size_t)sample * survey->layers->count;
    int count = lattice_neighbours(survey->mesh->shapes[samples->cells[lane]], survey->divisions,
                                   (double[]){own[0], own[1], own[2]}, near, weights);
    double total = 0;
    for (int i = 0; i < count; i++)
        total += weights[i];
    for (int i = 0; i < count; i++)
        for (int k = 0; k < survey->layers->count && weights[i] > 0; k++)
            values[k] += weights[i] / total *
                         layer_value(&survey->layers->items[k], samples, near[i] * samples->width + lane);
}

/* Each lane has a range of its own at first, which makes vector loops. */
static void widen_to_cells(double range[2], const Layer *layer, const FieldSamples *samples)
{
    double lows[MAX_WIDTH], highs[MAX_WIDTH], values[MAX_WIDTH] = {0};
    int count = samples->count;
    for (int lane = 0; lane < count; lane++)
        lows[lane] = range[0], highs[lane] = range[1];
    for (int point = 0; point < samples->point_count; point++) {
        const double *row =
            layer->count == 1 ? samples->components[layer->first] + (size_t)point * samples->width : values;
        for (int lane = 0; lane < count && layer->count > 1; lane++)
            values[lane] = layer_value(layer, samples, point * samples->width + lane);
#pragma omp simd
        for (int lane = 0; lane < count; lane++) {
            double value = row[lane] + 0 * row[lane]; /* NaN if it is not finite, and then passed over */
            lows[lane] = lesser(value, lows[lane]);
            highs[lane] = greater(value, highs[lane]);
        }
    }
    for (int lane = 0; lane < count; lane++) {
        range[0] = lesser(range[0], lows[lane]);
        range[1] = greater(range[1], highs[lane]);
    }
}

static void survey_cells(void *data, const FieldSamples *samples)
{
    const Survey *survey = data;
    for (int k = 0; k < survey->layers->count; k++)
        widen_to_cells(survey->extremes[samples->chunk].of_layers[k], &survey->layers->items[k], samples);
    for (int lane = 0; lane < samples->count; lane++)
        for (int next = survey->first_samples[samples->cells[lane]]; next;
             next = survey->next_samples[next - 1])
            set_sample(survey, samples, lane, next - 1);
}

static Rule survey_points(Arena *arena, fem_shape shape, int degree, const void *data)
{
    (void)degree;
    int divisions = ((const Survey *)data)->divisions;
    return (Rule){lattice_size(shape, divisions), lattice_points(arena, shape, divisions), NULL};
}

static void prepare(Arena *arena, Survey *survey, int chunk_count)
{
    const Solid *solid = survey->solid;
    survey->first_samples = NEW(arena, survey->mesh->cell_count, int);
    survey->next_samples = NEW(arena, solid->sample_count, int);
    for (int sample = 0; sample < solid->sample_count; sample++) {
        if (solid->samples[sample].cell < 0)
            continue;
        survey->next_samples[sample] = survey->first_samples[solid->samples[sample].cell];
        survey->first_samples[solid->samples[sample].cell] = sample + 1;
    }
    survey->values = NEW(arena, (size_t)solid->sample_count * survey->layers->count, double);
    survey->extremes = NEW(arena, chunk_count, Extremes);
    for (int chunk = 0; chunk < chunk_count; chunk++)
        for (int k = 0; k < survey->layers->count; k++)
            memcpy(survey->extremes[chunk].of_layers[k], (double[]){INFINITY, -INFINITY}, 2 * sizeof(double));
}

/* A vertex that several cells share gets the mean of their values. */
static void gather(Arena *arena, const Survey *survey, int chunk_count)
{
    const Solid *solid = survey->solid;
    int *shares = NEW(arena, solid->vertex_count, int), count = survey->layers->count;
    for (int sample = 0; sample < solid->sample_count; sample++)
        shares[solid->samples[sample].vertex]++;
    for (int k = 0; k < count; k++) {
        Layer *layer = &survey->layers->items[k];
        layer->values = NEW(arena, solid->vertex_count, double);
        for (int sample = 0; sample < solid->sample_count; sample++) {
            int vertex = solid->samples[sample].vertex;
            layer->values[vertex] += survey->values[(size_t)sample * count + k] / shares[vertex];
        }
        memcpy(layer->extremes, survey->extremes[0].of_layers[k], sizeof layer->extremes);
        for (int chunk = 1; chunk < chunk_count; chunk++) {
            layer->extremes[0] = lesser(layer->extremes[0], survey->extremes[chunk].of_layers[k][0]);
            layer->extremes[1] = greater(layer->extremes[1], survey->extremes[chunk].of_layers[k][1]);
        }
        mesh_merge(survey->mesh, FEM_SUM, (size_t)solid->vertex_count, layer->values);
        mesh_merge_range(survey->mesh, layer->extremes);
    }
}

/* An error may vanish at all nodes. */
static int needed_divisions(const Solution *solution, int degree)
{
    for (int i = 0; i < solution->field_count && degree == 1; i++)
        degree += solution->fields[i].role == FIELD_ERROR;
    return degree < MOST_NEEDED_DIVISIONS ? degree : MOST_NEEDED_DIVISIONS;
}

/* An even number of divisions has the middles of the edges among its points. */
static int ample_divisions(const Mesh *mesh, int degree, int needed)
{
    fem_shape largest = mesh->stride == 4 ? FEM_TET : FEM_HEX;
    double functions = polynomial_count(largest, degree);
    int divisions = needed, step = degree > 2 ? 1 : 2;
    for (int more = (needed / step + 1) * step; more <= 4 * (degree + 1) && more <= MOST_SOLID_DIVISIONS;
         more += step) {
        double points = lattice_size(largest, more);
        if (points * (double)mesh_total_cells(mesh) <= AMPLE_POINTS &&
            points <= greater(AMPLE_TABLE / functions, 3 * functions))
            divisions = more;
    }
    return divisions;
}

bool picture_solid_fields(const Solution *solution, int bytes, cJSON *picture, Error *error)
{
    SCRATCH(scratch);
    const Mesh *mesh = solution->mesh;
    Layers layers = layers_choose(solution);
    int degree = highest_degree(solution), needed = needed_divisions(solution, degree);
    int divisions = ample_divisions(mesh, degree, needed), chunk_count = tour_chunk_count(mesh->cell_count);
    Solid solid = solid_create(scratch, mesh,
                               (SolidPlan){needed < SMOOTH_DIVISIONS ? needed : SMOOTH_DIVISIONS, divisions,
                                           MOST_CUTS, layers.stored_count, 0, bytes});
    Survey survey = {.mesh = mesh, .solid = &solid, .layers = &layers, .divisions = divisions};
    prepare(scratch, &survey, chunk_count);
    Tour tour = {mesh->cell_count, NULL, layers.field_count, survey_points, survey_cells, &survey};
    TRY(solution_tour(solution, &tour, error));
    gather(scratch, &survey, chunk_count);
    solid_export(&solid, picture);
    layers_export(solution, &layers, (Coding){solid.vertex_count, 2}, picture);
    return true;
}
