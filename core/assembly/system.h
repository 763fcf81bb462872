/* A model on a space: the operators and the constraints of its linear system. If the model has a
 * state, that is the system linearised about it. */
#ifndef ASSEMBLY_SYSTEM_H
#define ASSEMBLY_SYSTEM_H

#include "assembly/operator.h"
#include "assembly/supports.h"
#include "space/state.h"

typedef struct {
    const Model *model;
    const Space *space;
    State *state;                  /* the space's; at first the initial one */
    Support *supports;             /* by boundary of the model */
    Sides facets, cell_boundaries; /* empty unless the model has forms on them */
    Constraints constraints;
} System;

bool system_create(Arena *arena, const Model *model, const Space *space, const Observer *observer,
                   System *system, Error *error);

/* Sets the state to the initial one. */
bool system_restart(const System *system, Error *error);
/* Sets the values of the constraints for the state's time. */
bool system_update_essential(const System *system, Error *error);
/* Sets the DOFs of those cells. `components` are by jet_component; a factor that has only NULL is left. */
bool system_interpolate(const System *system, const Expr *const *components, Sides cells, double *vector,
                        Error *error);
/* Likewise in all cells. Ranks call it together, and get a consistent vector. */
bool system_interpolate_all(const System *system, const Expr *const *components, double *vector,
                            Error *error);

/* The stiffness, boundary terms included, less `shift` times the mass. */
Operator *system_stiffness(Arena *arena, const System *system, double shift);
/* Only the stiffness's terms without derivatives: those that resist a rigid motion. */
Operator *system_springs(Arena *arena, const System *system);
Operator *system_mass(Arena *arena, const System *system);
/* Any form over the cells. */
Operator *system_operator(Arena *arena, const System *system, const Form *form);
/* The internal forces at the state. */
Operator *system_forces(Arena *arena, const System *system);
/* The terms without fields, and their vector. `extra_degree` raises the quadrature. */
Operator *system_loads(Arena *arena, const System *system, int extra_degree);
bool system_given_load(Arena *arena, const System *system, int extra_degree, double **load, Error *error);
/* The right side: those, and what the stiffness times the state has beyond the forces. */
bool system_load(Arena *arena, const System *system, int extra_degree, double **load, Error *error);

#endif
