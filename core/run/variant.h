/* A study and its variants, as a validated case describes them. */
#ifndef RUN_VARIANT_H
#define RUN_VARIANT_H

#include "deform/deformation.h"
#include "form/problem.h"
#include "formula/scope.h"
#include "measure/results.h"
#include "meshio/source.h"
#include <stdint.h>

/* Plugins by name, or by a path that is valid from the current folder. */
typedef struct {
    int count; /* at least 1: defaults are filled in */
    const Name *names;
} PluginNames;

/* For a case that names none. */
extern const PluginNames DEFAULT_CELL_MAPS;
extern const Name DEFAULT_SOLVER;

/* Formulas in x, y and z: one for all cells, or one for each region. */
typedef struct {
    Place place;
    int count;           /* 0 if no order is given */
    const Name *regions; /* NULL for all cells */
    const Formula *formulas;
} OrderMap;

/* The elements and the order of one field. */
typedef struct {
    PluginNames elements;
    OrderMap order;
    bool has_own_element, has_own_order; /* under `spaces` */
    bool order_is_shared; /* it was given for other elements, and yields to one that has only one */
} SpaceChoice;

typedef enum { SAMPLING_NONE, SAMPLING_MONTE_CARLO, SAMPLING_SOBOL } SamplingMethod;

typedef struct {
    SamplingMethod method;
    Place place;
    int samples;
    uint64_t seed;
} Sampling;

typedef struct {
    bool inf_sup, condition;
    Place place;
} Diagnostics;

typedef enum { ADAPT_NONE, ADAPT_H, ADAPT_HP } AdaptKind;

typedef struct {
    AdaptKind kind;
    int dofs;         /* no pass has more; 0 for no bound */
    double tolerance; /* of the estimate, over the root of the energy; 0 for none */
    Place place;
} Adaptivity;

typedef enum { VTK_VTU, VTK_LEGACY, VTK_NONE } VtkFormat;

typedef struct {
    VtkFormat vtk;
    bool report, matrices;
} OutputChoice;

/* The case with one entry of `compare` applied, or the case itself. A sweep makes one of these for each
 * combination of its values, in a row. */
typedef struct {
    const char *label; /* unique among the entries */
    int entry;         /* its index in `compare` */
    Parameters parameters;
    const Scope *scope; /* the names that its formulas may use */
    int plugin_folder_count;
    const char *const *plugin_folders;
    MeshSource mesh;
    const SpaceChoice *spaces; /* by field */
    PluginNames cell_maps;
    Name solver; /* without a text if femrun is to choose */
    Deformation deformation;
    Problem problem;
    int probe_count;
    const Probe *probes;
    int levels;      /* at least 1 */
    int order_count; /* of `study.orders`, which replace `order`; each runs on every level */
    const int *orders;
    Place study_place;
    Adaptivity adaptivity; /* its passes take the place of the levels */
    Diagnostics diagnostics;
    Sampling sampling;
    OutputChoice output;
} Variant;

typedef struct {
    const char *path, *title;
    const char *text;     /* the case as UTF-8, with the command line's settings noted below it */
    uint64_t fingerprint; /* of all that its logs depend on; 0 if it has none */
    int variant_count;
    const Variant *variants;
} Study;

static inline int study_entry_count(const Study *study)
{
    return study->variants[study->variant_count - 1].entry + 1;
}

/* The first variant that comes from this entry, or NULL. */
static inline const Variant *study_entry(const Study *study, int entry)
{
    for (int i = 0; i < study->variant_count; i++)
        if (study->variants[i].entry == entry)
            return &study->variants[i];
    return NULL;
}

#endif
