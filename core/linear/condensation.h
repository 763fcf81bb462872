/* Multifrontal condensation: eliminating fronts from the leaves up, until a few patches of cells remain.
 * A front's candidates for pivots are those that its children have delayed, and its own. The skeleton has the
 * pivots of the fronts that are not condensed, and what the highest condensed ones delay. */
#ifndef LINEAR_CONDENSATION_H
#define LINEAR_CONDENSATION_H

#include "base/observer.h"
#include "linear/dissection.h"

/* The numbers that belong to a front. */
typedef struct {
    bool condensed; /* if so, all fronts below it are */
    int candidate_count, pivot_count;
    const int
        *candidates; /* their unknowns: the pivots, then the delayed. NULL for its own, all taken in order */
    double *factors; /* L, and then U if it differs; see triangular.h */
    double *load;    /* in a solve: what it adds to the right-hand side on its border */
    double *update;  /* for its parent; or, in a patch, packed for the skeleton */
    size_t stacked;  /* how many numbers the update takes on a thread's stack */
    Arena arena;     /* holds the update where a thread's stack cannot */
} FrontValues;

static inline int delayed_count(const FrontValues *values)
{
    return values->candidate_count - values->pivot_count;
}

typedef struct {
    Arena *arena;
    const Dissection *dissection;
    int side_count; /* 1 if the matrix is symmetric, else 2 */
    FrontValues *values;
    int largest_front; /* in unknowns, the delayed ones too */
    double **shares;   /* by front, and one more: where its share of the memory for factors starts */
    Arena *overflow;   /* for what pivoting adds to that */
} Condensation;

/* A dense term of the skeleton's matrix: the Schur complement of a condensed subtree, or the whole of a tree
 * that is one leaf. */
typedef struct {
    int size; /* 0 if the front is no patch */
    int delayed_count;
    const int *delayed, *border; /* its unknowns, in this order */
    const double *update;        /* see frontal.h */
} Patch;

/* About how much memory a factorisation takes on this rank, the solver's share included. */
double condensation_bytes(const Dissection *dissection, bool symmetric);
/* What the solver needs beyond that, for the fronts that were expected to be condensed and are not. */
double condensation_bytes_left(const Condensation *condensation);
/* No front is condensed at first. */
Condensation *condensation_create(Arena *arena, const Dissection *dissection, bool symmetric);
bool condensation_compute(Condensation *condensation, const CellMatrices *cells, const Observer *observer,
                          double *assembly_seconds, Error *error);
Patch condensation_patch(const Condensation *condensation, int index);
/* Of the pivots in this rank's condensed fronts. */
int condensation_negative_count(const Condensation *condensation);
/* Frees the patches' updates. */
void condensation_drop_updates(Condensation *condensation);

/* The halves of a solve. The first takes a right-hand side by DOF and fills `work`, by unknown. Once the
 * skeleton's entries of `work` are solved for, the second finds the rest, and writes all to their DOFs. */
bool condensation_forward(const Condensation *condensation, const double *vector, double *work, Error *error);
bool condensation_backward(const Condensation *condensation, double *work, double *vector, Error *error);

#endif
