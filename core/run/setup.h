/* A run up to its linear system: from a mesh to orders, the domain, the model and the space. */
#ifndef RUN_SETUP_H
#define RUN_SETUP_H

#include "assembly/system.h"
#include "deform/deform.h"
#include "measure/probes.h"
#include "run/plugins.h"

typedef struct {
    const Variant *variant;
    const RunPlugins *plugins;
    const Observer *observer;
    const uint8_t *raise; /* by cell: how far all orders lie above the case's; or NULL */
    bool wants_energy_error;
    const uint8_t *field_orders[MAX_FIELDS];
    const uint8_t *orders;  /* the highest of those */
    const Mesh *undeformed; /* curved to its true boundary */
    const Mesh *mesh;
    double undistorted_h; /* 0 without `distort` */
    double jacobian_ratio;
    Deformer *deformer; /* kept only for a sampled variant */
    Model model;
    Space *space;
    System system;
    const double *guess;   /* DOFs from which a nonlinear problem starts; NULL for its initial state */
    struct Keeper *keeper; /* of the states that a run in time saves; may be NULL */
    bool needs_whole_mesh; /* the setup has failed, on all ranks, only because its mesh is shared out */
} Setup;

/* Sets the orders and the meshes of a setup that has its first three members. `order` is as for orders_find.
 */
bool setup_domain(Arena *arena, Setup *setup, const Mesh *mesh, int order, Error *error);
/* Then sets the rest. The setup must not move afterwards. */
bool setup_system(Arena *arena, Setup *setup, Error *error);

/* For a setup that has its orders and its undeformed mesh. */
bool setup_deformer(Arena *arena, const Setup *setup, Deformer **deformer, Error *error);
/* For a complete setup. */
Probes setup_probes(const Setup *setup);

/* A complete setup for the shape with these parameters. It keeps the DOFs of `base`, if that has a space,
 * and `base` must outlive it. A fold is unsolvable. */
bool setup_move(Arena *arena, const Setup *base, Deformer *deformer, const double *parameters, Setup *moved,
                Error *error);
LinearSolver setup_solver(Arena *arena, const Setup *setup);

#endif
