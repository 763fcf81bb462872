/* Interpolation from one space to another of different orders on the same mesh, as a linear map. It is the
 * same on the reference cell as on a mapped one, so one small sparse matrix serves many cells. */
#ifndef SPACE_ORDER_TRANSFER_H
#define SPACE_ORDER_TRANSFER_H

#include "space/space.h"

typedef struct OrderTransfer OrderTransfer;

/* Whether a factor's DOFs mean the same on every cell, as the transfer needs wherever the orders differ. */
bool order_transfer_serves(const Space *factor);

/* Two factors that share their array of orders are the same space. Both spaces must outlive the transfer. */
OrderTransfer *order_transfer_create(Arena *arena, const Space *from, const Space *to);

/* Sets all DOFs of the interpolant. */
bool order_transfer_apply(const OrderTransfer *transfer, const double *function, double *interpolant,
                          Error *error);
/* Its transpose, which takes a load on `to` and sets one on `from`. */
bool order_transfer_transposed(const OrderTransfer *transfer, const double *load, double *result,
                               Error *error);
/* For each marked DOF of `to`, puts a 1 at the DOF of `from` that weighs most in it. */
void order_transfer_mark_sources(const OrderTransfer *transfer, const bool *marked, double *sources);

#endif
