/* The push-forward: a jet of a mapped function, as a sum of the jets that it has on the reference cell.
 *
 * A Piola map has first derivatives on any cell, and second ones on an affine cell. */
#ifndef SPACE_PUSH_H
#define SPACE_PUSH_H

#include "space/batch.h"

typedef struct Push {
    int count;
    int *jets;
    const double **factors; /* arrays of the map's */
} Push;

/* Whether a reference jet takes part in a physical one, in any cell of the table's kind. */
bool push_involves(const Tabulation *table, int jet, int reference_jet);
/* Whether the jet is the same on the reference cell. */
static inline bool push_is_identity(const Tabulation *table, int jet)
{
    return jet_order(jet) == 0 && !mapping_is_piola(table->kind->basis->element->mapping);
}

const Push *batch_push(Batch *batch, int jet);

#endif
