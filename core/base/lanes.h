/* Arithmetic across cells. In a batch the cell is the fastest index, its lane, so that every loop over
 * cells becomes vector instructions. A batch's width is a multiple of LANES. */
#ifndef BASE_LANES_H
#define BASE_LANES_H

#include <stddef.h>

enum { LANES = 8 };

/* Half the lanes: one AVX2 register. */
typedef double HalfLanes __attribute__((vector_size(LANES / 2 * sizeof(double)), aligned(sizeof(double))));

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

/* Rows of lanes. A step of 0 repeats one row, for what is the same at all points of a cell. */
typedef struct {
    const double *at;
    size_t step;
} Rows;

/* A matrix in any layout: entry (i, j) is at[i * row_step + j * column_step]. */
typedef struct {
    const double *at;
    size_t row_step, column_step;
} Strided;

typedef enum { LANES_SET, LANES_ADD } LanesMode;

/* out[rows][width] gets matrix[rows][inner] * in[inner][width]; its rows are `in.step` apart too. */
void lanes_product(int rows, int inner, int width, Strided matrix, Rows in, LanesMode mode, double *out);
/* Likewise along the middle index: from in[lines][inner][width] to out[lines][rows][width]. */
void lanes_product_along(int lines, int rows, int inner, int width, Strided matrix, const double *in,
                         LanesMode mode, double *out);
/* out[rows][width] gets factor * a * b, entry by entry. */
void lanes_multiply(int rows, int width, double factor, Rows a, Rows b, LanesMode mode, double *out);

/* A small matrix times a vector, each of whose entries is an array [row][lane]. */
enum { SMALL_MATRIX = 3 };
typedef struct {
    int rows, width, out_count, in_count;
    Rows matrix[SMALL_MATRIX][SMALL_MATRIX];
    const double *in[SMALL_MATRIX];
    Rows scale; /* of the result, unless it is at NULL */
    LanesMode mode;
    double *out; /* [entry][row][lane]; it may take the place of some of `in` */
} SmallProduct;

void lanes_small_product(const SmallProduct *product);

/* out[i][lane] = vector[indices[lane][i]] */
void lanes_gather(int count, int width, const int *const *indices, const double *vector, double *out);
/* out[width] = a + factor * b */
void lanes_add_scaled(int width, const double *a, double factor, const double *b, double *out);

#endif
