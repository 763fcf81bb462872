/* A run up to its linear system: from a mesh to orders, the domain, the model and the space. */
#ifndef STUDY_SETUP_H
#define STUDY_SETUP_H

#include "assembly/system.h"
#include "study/toolkit.h"

typedef struct Deformer Deformer;

typedef struct {
    const Variant *variant;
    const Toolkit *toolkit;
    const Observer *observer;
    const uint8_t *orders;
    const Mesh *undeformed; /* curved to its true boundary */
    const Mesh *mesh;
    double jacobian_ratio;
    Model model;
    Space *space;
    System system;
} Setup;

/* Sets the orders and the meshes of a setup that has its first three members. `order` is as for orders_find.
 */
bool setup_domain(Arena *arena, Setup *setup, const Mesh *mesh, int order, Error *error);
/* Then sets the rest. The setup must not move afterwards. */
bool setup_system(Arena *arena, Setup *setup, Error *error);

/* For many shapes: setup_domain without the deformation. */
bool setup_undeformed(Arena *arena, Setup *setup, const Mesh *mesh, int order, Error *error);
/* A complete setup for the shape with these parameters. `base` has at least been through setup_undeformed;
 * if it has a space, the result keeps its DOFs. It must outlive the result. A fold is unsolvable. */
bool setup_move(Arena *arena, const Setup *base, Deformer *deformer, const double *parameters, Setup *moved,
                Error *error);

#endif
