/* Arithmetic across cells. In a batch the cell is the fastest index, its lane, so that every loop over
 * cells becomes vector instructions. A batch's width is a multiple of LANES. */
#ifndef BASE_LANES_H
#define BASE_LANES_H

#include <stddef.h>

enum { LANES = 8 };

/* Compiles a static function for several instruction sets; the loader picks the best that the CPU has. */
#if defined(__x86_64__) && !defined(__clang__)
#define VECTORISED __attribute__((target_clones("default", "arch=x86-64-v3", "arch=x86-64-v4")))
#else
#define VECTORISED
#endif

static inline int lanes_round_up(int count)
{
    return (count + LANES - 1) / LANES * LANES;
}

/* out[rows][width] = table[rows][inner] * in[inner][width] */
void lanes_product(int rows, int inner, int width, const double *table, const double *in, double *out);
/* The same, added to `out`. */
void lanes_add_product(int rows, int inner, int width, const double *table, const double *in, double *out);

#endif
