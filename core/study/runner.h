/* The inside of a study, for this folder alone. */
#ifndef STUDY_RUNNER_H
#define STUDY_RUNNER_H

#include "base/name_map.h"
#include "sampling/sampling.h"
#include "study/estimates.h"
#include "study/mesh_files.h"
#include "study/predecessor.h"
#include "study/study.h"

typedef struct {
    Arena *arena; /* of the results */
    const Study *study;
    const StudyHooks *hooks;
    Observer observer; /* records warnings, and passes everything on */
    Results *results;
    NameMap warnings;       /* those of the results */
    NameMap swept_warnings; /* from an entry of the case and a first line, to the variant that gave it */
    int variant;
    RunPlugins plugins;
    Archive *archive;
    Predecessor predecessor;
    MeshFiles mesh_files;
    const struct Sharing *sharing; /* of the variant's meshes; NULL where each rank holds them whole */
    bool adapts;                   /* some variant does */
    int threads;                   /* as the caller has set them */
    bool needs_threads;            /* some run so far was large enough */
} Runner;

static inline const Variant *variant_of(const Runner *runner)
{
    return &runner->study->variants[runner->variant];
}

/* One run on its way. */
typedef struct {
    int order, level;
    bool last;
    double start;         /* the clock when its mesh was begun, moved on by any time that is not its own */
    Arena *arena;         /* of its setup and its solution */
    Arena *mesh_arena;    /* both are the archive's, if that keeps the run */
    const uint8_t *raise; /* by cell: how far its order lies above the case's; or NULL */
    const Predecessor *before; /* to start from, in place of the runner's; or NULL */

    Setup *setup;
    SampledRun *sampled;
    Run run;
    const double *vector;
    Solution solution;
} Step;

/* steps.c, in the order of their use */

/* The variant's mesh of a level, from the start. */
bool step_mesh(Runner *runner, Arena *arena, int level, Mesh **mesh, Error *error);
bool step_prepare(Runner *runner, const Mesh *mesh, Step *step, Error *error);
/* Warns of a discretisation that misleads. */
bool step_diagnose(const Step *step, Error *error);
bool step_solve(Runner *runner, Step *step, Error *error);
/* Warns of what a nonlinear problem shows only at its solution. */
bool step_diagnose_solution(const Step *step, Error *error);
/* Adds the run to the results, and hands it to the hooks. Its arenas may be freed afterwards. */
bool step_finish(Runner *runner, Step *step, Error *error);

/* step_estimate.c, for a solved step */

/* Sets the run's estimate, and gives the square of each cell's part. */
bool step_estimate(Step *step, double **squares, Error *error);
/* Gives a uniform run an estimate too, if one applies, so that it can be set beside the passes. */
bool step_estimate_level(const Mesh *mesh, Step *step, Error *error);
/* By how much round-off in the DOFs can raise the run's estimate. */
bool step_estimate_round_off(const Step *step, double *noise, Error *error);

/* passes.c */

/* An adaptive study, from one order. */
bool passes_run(Runner *runner, int order, bool last, Error *error);

#endif
