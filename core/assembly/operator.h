/* Sums of forms, each integrated over the cells or over some sides. An operator gives its cell matrices, or
 * acts on a vector without them; one made of loads gives the load vector. */
#ifndef ASSEMBLY_OPERATOR_H
#define ASSEMBLY_OPERATOR_H

#include "assembly/cell_matrices.h"
#include "form/form.h"
#include "space/cell_loop.h"
#include "space/constraints.h"
#include "space/finite.h"

typedef struct Operator Operator;

/* `extra_degree` raises the quadrature of whatever is no polynomial. */
Operator *operator_create(Arena *arena, const Space *space, const Formulas *suspects, int extra_degree);
/* The sides ascend by cell; all that have neighbours must be the same. The operator keeps no pointer to the
 * form. */
void operator_add(Operator *op, const Form *form, Sides sides);
/* Likewise for the forces of a stiffness, if it has any. Both get one quadrature, so that the matrix is the
 * exact derivative of the vector. The model must outlive the operator. */
void operator_add_forces(Operator *op, const Form *stiffness, Sides sides);
/* Likewise over all cells, with a quadrature of the caller's choice. */
void operator_add_at(Operator *op, const Form *form, Points points);
/* The same integrals on a space of lower orders on the same mesh, and with its state. They get the rules
 * that suit that space; with `same_points`, coefficients that vary within a cell keep the rules of `op`, so
 * that both see a jump alike. `op` must outlive the result. */
Operator *operator_on_space(Arena *arena, const Operator *op, const Space *lower, bool same_points);
const Space *operator_space(const Operator *op);

/* Adds the operator times `vector` to `result`. Loads ignore the vector, which may then be NULL. */
bool operator_apply(const Operator *op, const double *vector, double *result, Error *error);

/* By cell: whether it has a marked DOF, or is the first of a pair that does. */
const bool *operator_cells_with(Arena *arena, const Operator *op, const bool *marked);
/* Like operator_apply, with only the cells that are wanted. */
bool operator_apply_on(const Operator *op, const bool *wanted, const double *vector, double *result,
                       Error *error);
/* The bilinear form of a function with itself. It comes in two parts, whose sum would lose the second. */
bool operator_energy(const Operator *op, const double *vector, const double *remainder, double *energy,
                     Error *error);
/* Likewise, for a vector on the free DOFs of conditions whose data are zero. */
bool operator_constrained_energy(const Operator *op, const Constraints *constraints, const double *vector,
                                 double *energy, Error *error);

/* With `constraints`, the matrices are condensed to its free DOFs. */
CellMatrices operator_matrices(const Operator *op, const Constraints *constraints);

#endif
