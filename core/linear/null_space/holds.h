/* Which combinations of a field's motions are ruled out on each piece. A fixed DOF rules out those that move
 * it, and an equation those on which it puts a force. */
#ifndef LINEAR_NULL_SPACE_HOLDS_H
#define LINEAR_NULL_SPACE_HOLDS_H

#include "form/motions.h"
#include "linear/null_space/pieces.h"

/* Supports that lie on one line to this part of the mesh's size are a hinge, if not an exact one. */
static const double COLLINEAR = 1e-6;

/* The combinations that are ruled out, as orthonormal rows. */
typedef struct {
    int rank;
    double rows[MAX_MOTIONS][MAX_MOTIONS];
} Hold;

/* Adds what is new in a row, unless that is below `tolerance` times its length. */
void hold_add(Hold *hold, const double given[MAX_MOTIONS], double tolerance);

typedef struct {
    const System *system;
    const Motions *motions;
    Pieces pieces;

    Hold *holds;               /* by piece */
    Hold *faint;               /* likewise, with the supports whose lever is too short to count */
    double *dofs[MAX_MOTIONS]; /* of each motion; at a fixed DOF, by how much it misses the condition */
    bool inexact;              /* forces were dismissed that quadrature or a slip wall may leave */
} Holds;

/* Fills in all but the first three members. `dofs` are found at the fixed DOFs, and at those that are
 * `wanted`, which may be NULL. */
bool holds_find(Arena *arena, Holds *holds, const bool *wanted, Error *error);

static inline bool holds_all(const Holds *holds, int piece)
{
    return holds->holds[piece].rank == holds->motions->count;
}

void holds_row(const Holds *holds, int dof, double row[MAX_MOTIONS]);
/* Treats a DOF as fixed. Returns whether that holds the piece, which was loose before. */
bool holds_fix(const Holds *holds, int piece, int dof);
/* Likewise with the DOF's row. */
bool holds_add(const Holds *holds, int piece, const double row[MAX_MOTIONS]);
/* Gives all ranks the holds that any has found in its part of the mesh. */
bool holds_join_ranks(Holds *holds, Error *error);

/* Whether no cell shares a DOF of the field, and no form couples cells instead, though it is differentiated.
 */
bool field_falls_apart(const System *system, const ModelField *field);
/* Whether the field's own equations involve no other field. */
bool field_stands_alone(const Model *model, const ModelField *field);
bool system_is_periodic(const System *system);

#endif
