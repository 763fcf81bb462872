/* Eliminating the pivots of one front.
 *
 * The matrix becomes L S U', where L and U are lower triangular and share their diagonal, and S holds signs.
 * A symmetric matrix has U = L, which is Cholesky's factor if the matrix is positive definite. In place of
 * the diagonal, both sides store its inverse times S.
 *
 * Pivots come from the diagonal. A candidate is safe if it is more than round-off, and adds to no diagonal
 * entry much more than the weight of that unknown. One that is not safe waits for the others, and if that
 * does not help, it is delayed: it stays in the update, for the parent front. */
#ifndef LINEAR_ELIMINATION_H
#define LINEAR_ELIMINATION_H

#include "linear/frontal.h"

/* Set the first five members, and leave the others zero. */
typedef struct {
    Frontal frontal;
    int candidate_count; /* the first unknowns of the front */
    int *candidates;     /* their names, which are exchanged with them */
    double *workspace;
    int spared_count; /* so many of the last candidates are delayed without a try */

    int pivot_count;
    bool exchanged, has_negative_pivot;
} Elimination;

/* How many numbers the workspace must hold. */
size_t elimination_workspace(int size, int candidate_count);
/* Takes as many pivots as are safe, and moves the other candidates behind them. */
void eliminate(Elimination *elimination);
/* Fills in the columns of the delayed candidates, and starts the others as what the pivots take from them. */
void elimination_start_update(const Elimination *elimination, const Frontal *update);

#endif
