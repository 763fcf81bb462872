/* A study, as a validated case describes it, and running it. */
#ifndef STUDY_STUDY_H
#define STUDY_STUDY_H

#include "assembly/problem.h"
#include "formula/scope.h"
#include "mesh/source.h"
#include "study/results.h"
#include "study/solution.h"
#include <stdint.h>

/* Plugins by name, or by a path that is valid from the current folder. */
typedef struct {
    int count; /* at least 1: defaults are filled in */
    const Name *names;
} PluginNames;

/* For a case that names none. */
extern const PluginNames DEFAULT_CELL_MAPS;
extern const Name DEFAULT_SOLVER;

typedef struct {
    const char *name;
    Place place;
    int dimension; /* how many coordinates were given */
    double point[3];
} Probe;

typedef enum { DEFORM_NONE, DEFORM_FOURIER, DEFORM_RADIUS, DEFORM_DISPLACEMENT } DeformKind;

typedef struct {
    DeformKind kind;
    Place place;
    Name map;
    int cos_count, sin_count; /* r = 1 + sum of cos[j-1] y_j cos(j phi) + sin[j-1] z_j sin(j phi) */
    const double *cos, *sin;
    Formula radius; /* in VARIABLE_ARGUMENT, the angle, and the parameters */
    int displacement_count;
    Formula displacement[3]; /* in x, y, z, the normal and the parameters */
    int parameter_count;     /* a Fourier radius has y1, y2, ... and then z1, z2, ... */
    const char *const *parameter_names;
    const double *parameters; /* their values where they are not sampled */
} Deformation;

typedef enum { SAMPLING_NONE, SAMPLING_MONTE_CARLO, SAMPLING_SOBOL } SamplingMethod;

typedef struct {
    SamplingMethod method;
    Place place;
    int samples;
    uint64_t seed;
} Sampling;

typedef enum { VTK_VTU, VTK_LEGACY, VTK_NONE } VtkFormat;

typedef struct {
    VtkFormat vtk;
    bool report, matrices;
} OutputChoice;

/* The case with one entry of `compare` applied, or the case itself. */
typedef struct {
    const char *label;  /* unique in its study */
    const Scope *scope; /* the names that its formulas may use */
    int plugin_folder_count;
    const char *const *plugin_folders;
    MeshSource mesh;
    PluginNames elements, cell_maps;
    Name solver;
    Datum order;          /* scalars; its count is 0 if none is given */
    bool order_is_shared; /* the variant names its own element but has the order of the whole case */
    Deformation deformation;
    Problem problem;
    int probe_count;
    const Probe *probes;
    int levels;      /* at least 1 */
    int order_count; /* of `study.orders`, which replace `order`; each runs on every level */
    const int *orders;
    Place study_place;
    Sampling sampling;
    OutputChoice output;
} Variant;

typedef struct {
    const char *path, *title;
    const char *text;     /* the case as UTF-8, with the command line's settings noted below it */
    uint64_t fingerprint; /* of all that the samples depend on; 0 if no variant is sampled */
    int variant_count;
    const Variant *variants;
} Study;

typedef struct {
    Observer observer;
    /* Unless NULL, gets each run that succeeds, while its solution still exists. `index` is the run's place
     * in the results, and `last` marks the last run that its variant has planned. */
    bool (*finished)(void *data, const Variant *variant, const Run *run, int index, bool last,
                     const Solution *solution, Error *error);
    void *data;
    struct SampleStore *store; /* where sampled runs keep their logs; NULL if nowhere */
} StudyHooks;

/* Runs every variant. One that fails is recorded in the results, and the others go on; the first such error
 * is also the error of the whole. The results are valid either way. */
bool study_run(Arena *arena, const Study *study, const StudyHooks *hooks, Results *results, Error *error);

/* A variant's first mesh as it would be solved on, curved and deformed, with the order of each cell. */
bool study_mesh(Arena *arena, const Variant *variant, const Observer *observer, const Mesh **mesh,
                const uint8_t **orders, Error *error);

#endif
