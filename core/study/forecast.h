/* The memory that a variant's largest run will need, so that it is refused before any long work. */
#ifndef STUDY_FORECAST_H
#define STUDY_FORECAST_H

#include "run/setup.h"

/* The variant's mesh source, with the needs that are known before there is a mesh. */
MeshSource forecast_source(const Variant *variant, const RunPlugins *plugins);
/* A cell's share of the points of a lattice of that order, which is about its share of a scalar's DOFs. */
double forecast_cell_dofs(const Mesh *mesh, int cell, int order);
/* Roughly how many DOFs the fields will have, once the domain is set up. */
double forecast_dofs(const Setup *setup);
/* Refuses at the first level, whose orders are known, what the last could not hold. */
bool forecast_check(const Setup *setup, int more_levels, bool shared_out, Error *error);

#endif
