/* The push-forward: a jet of a mapped function, as a sum of the jets that it has on the reference cell.
 *
 * For a Piola map the derivatives of J are left out. They cancel in the curl of a covariant field and in the
 * divergence of a contravariant one, which are the only derivatives that such a field has. */
#ifndef SPACE_PUSH_H
#define SPACE_PUSH_H

#include "space/batch.h"

typedef struct Push {
    int count;
    int jets[JET_COUNT];
    const double *factors[JET_COUNT]; /* arrays of the map's */
} Push;

/* Whether a reference jet takes part in a physical one, in any cell of the table's kind. */
bool push_involves(const Tabulation *table, int jet, int reference_jet);
const Push *batch_push(Batch *batch, int jet);

#endif
