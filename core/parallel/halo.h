/* Vectors that are spread over the ranks. Each entry, such as a DOF, has one owner. A rank holds the entries
 * that it owns, and ghosts of some others. A NULL halo stands for a rank on its own, which owns everything.
 *
 * Vectors are consistent: a ghost holds its owner's value. That goes for solutions, loads, residuals and
 * diagonals alike, so whatever works entry by entry runs over all that the rank holds, and needs no exchange.
 * An operator is applied on the rank's own cells, into zeros, and halo_sum makes the result consistent;
 * operator_apply does all that. Sums and maxima count each entry at its owner.
 *
 * All ranks call together whatever is not inline here, from the main thread. What returns a number gives each
 * the same one, and NaN if a rank has failed: the next call that takes an Error then says why. */
#ifndef PARALLEL_HALO_H
#define PARALLEL_HALO_H

#include "parallel/ranks.h"

/* What goes between this rank and another, each list in an order on which both agree. */
typedef struct {
    int rank;
    int lent_count, ghost_count;
    const int *lent;   /* this rank's entries, of which the other has ghosts */
    const int *ghosts; /* of the other's entries */
} HaloLink;

typedef struct Halo {
    int count, owned_count; /* on this rank */
    int64_t first, total;   /* the owned entries have the global numbers from `first` on, in their order */
    const int64_t *numbers; /* by entry. Those of a lower rank are lower. */
    int link_count;
    const HaloLink *links; /* ascending by rank */
    const int64_t *starts; /* [rank + 1]: the `first` of each */
} Halo;

static inline bool halo_owns(const Halo *halo, int entry)
{
    return !halo || (uint64_t)(halo->numbers[entry] - halo->first) < (uint64_t)halo->owned_count;
}

static inline int64_t halo_number(const Halo *halo, int entry)
{
    return halo ? halo->numbers[entry] : entry;
}

/* Over all ranks, of which this one holds `count`. */
static inline int64_t halo_total(const Halo *halo, int count)
{
    return halo ? halo->total : count;
}

/* Gives the ghosts their owners' values. */
bool halo_update(const Halo *halo, double *vector, Error *error);
/* Likewise for entries of `size` bytes. */
bool halo_update_items(const Halo *halo, size_t size, void *items, Error *error);
/* Gives all holders of an entry the sum of their values, or the largest. */
bool halo_sum(const Halo *halo, double *vector, Error *error);
bool halo_largest(const Halo *halo, double *vector, Error *error);

/* Like dense_dot and dense_max_norm, of the whole vectors. This rank holds `count` entries. */
double halo_dot(const Halo *halo, size_t count, const double *a, const double *b);
double halo_max_norm(const Halo *halo, size_t count, const double *vector);
/* How many entries of the whole are marked. */
int64_t halo_count(const Halo *halo, size_t count, const bool *marks);

#endif
