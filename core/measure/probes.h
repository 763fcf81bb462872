/* The solution at the user's points. */
#ifndef MEASURE_PROBES_H
#define MEASURE_PROBES_H

#include "assembly/system.h"
#include "measure/results.h"
#include "mesh/geometry.h"

/* The probes of a run. */
typedef struct {
    int count;
    const Probe *items;
    const System *system;
    const Mesh *undeformed;
    const Observer *observer;
} Probes;

/* The cells that hold a probe, as far as this rank reads it there. */
typedef struct {
    int count;
    Location *locations;
    int total;       /* over all ranks */
    double distance; /* as in a Location; infinite if there is none */
} ProbeSite;

/* Any number of cells may meet at a point. Ranks call it together. */
ProbeSite probe_site_find(Arena *arena, const Space *space, Locator *locator, const double point[3]);

/* Refuses a probe outside the mesh, so it is worth calling before the solve. */
bool probes_locate(Arena *arena, Probes probes, ProbeSite **sites, Error *error);
/* Those that probes_locate would not refuse. */
const Probe *probes_inside(Arena *arena, Probes probes, int *count);

/* The model's observables at each probe. On an edge or a vertex they are the mean over the cells there. */
bool probes_read(Arena *arena, Probes probes, const ProbeSite *sites, const double *solution, Run *run,
                 Error *error);

#endif
