/* The null space of a system, as far as it is made of the motions of form/motions.h. A direct solver returns
 * numbers for many singular matrices, so this is settled first: a free constant gets a mean, and a body that
 * can move is refused. Whatever else is singular fails the test of the factors. */
#ifndef LINEAR_NULL_SPACE_H
#define LINEAR_NULL_SPACE_H

#include "linear/linear.h"
#include "linear/null_space/pieces.h"

enum { NO_PIN = -1, PIN_OF_ANOTHER_RANK = -2 };

/* The constant of a scalar field, or one translation of a periodic vector field, on all pieces at once. */
typedef struct {
    const ModelField *field;
    int *pins;        /* by piece: the DOF that is held at 0 while solving, or NO_PIN if the piece is held */
    double *function; /* its DOFs; 0 on the pieces that are held */
    double *masses;   /* the integral of each basis function times it */
    bool exact;       /* the stiffness maps it to 0. Else the null vector only begins with it. */
    bool nearly;      /* quadrature, or the normals of a slip wall, may keep it from being quite free */
} FreeConstant;

typedef struct {
    const System *system;
    Pieces pieces;
    const int *dof_pieces; /* NULL without a free constant */
    int count;
    FreeConstant *constants;
} NullSpace;

bool null_space_find(Arena *arena, const System *system, NullSpace *null, Error *error);
/* Refuses a structure that can move in any other way without strain, as a whole or about hinges. */
bool null_space_check_held(const NullSpace *null, Error *error);

/* The system's constraints, with the pins. */
const Constraints *null_space_pinned(Arena *arena, const NullSpace *null);
/* Returns, for each piece, the sum of a * b over its DOFs. */
double *null_space_sums(Arena *arena, const NullSpace *null, const double *a, const double *b);
/* Adds factors[piece] * direction. */
void null_space_add(const NullSpace *null, const double *factors, const double *direction, double *vector);

/* Like linear_factorise and linear_solve. Each free constant gets the mean of the exact solution, or 0. A
 * small imbalance is taken out of `load` as a uniform source, and a clear one refused. The operator and the
 * constraints that the solver is left with are in `arena`. */
bool null_space_solve(Arena *arena, LinearSolver *solver, const NullSpace *null, double *load,
                      double *solution, Error *error);

/* Returns false. If the error is that of a singular matrix, it gets the likely cause, where the forms show
 * one. */
bool null_space_explain(const System *system, Error *error);

#endif
