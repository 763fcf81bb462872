#include "formula/operation.h"
#include "base/lanes.h"
#include <stdlib.h>

/* glibc has vector forms of these in libmvec, accurate to 4 ulp, but declares them only under -ffast-math. */
#if defined(__x86_64__) && !defined(__clang__) && defined(__GLIBC__) && __GLIBC_MINOR__ >= 35
#define HAS_VECTOR_FORM(function) __attribute__((simd("notinbranch"))) __typeof__(function) function;
#define VECTOR_FUNCTIONS(X)                                                                                  \
    X(pow)                                                                                                   \
    X(hypot)                                                                                                 \
    X(exp) X(log) X(log10) X(sin) X(cos) X(tan) X(asin) X(acos) X(atan) X(atan2) X(sinh) X(cosh) X(tanh)
VECTOR_FUNCTIONS(HAS_VECTOR_FORM)
#endif

/* Multiplying loses up to one rounding for each unit of the exponent, so higher powers go to pow. */
enum { HIGHEST_MULTIPLIED_POWER = 16 };

static inline __attribute__((always_inline)) double value_of(Opcode code, double number, const Table *table,
                                                             double a, double b, double c)
{
#define RETURN_VALUE(name, value)                                                                            \
    case name:                                                                                               \
        return value;
    switch (code) {
        OPERATIONS(RETURN_VALUE)
    }
    return NAN;
}

double operation_apply(const Operation *operation, const double operands[MAX_OPERANDS])
{
    return value_of(operation->code, operation->number, operation->table, operands[0], operands[1],
                    operands[2]);
}

/* Inlined with a constant `code`, this becomes a vector loop of that one operation. */
static inline __attribute__((always_inline)) void loop_of(Opcode code, const Operation *operation, int width,
                                                          const double *const *operands, double *restrict out)
{
    const double *a = operands[0], *b = operands[1], *c = operands[2], number = operation->number;
    const Table *table = operation->table;
    for (int i = 0; i < (width & -LANES); i++)
        out[i] = value_of(code, number, table, a[i], b[i], c[i]);
}

VECTORISED static void apply(const Operation *operation, int width, const double *const *operands,
                             double *restrict out)
{
#define RUN_LOOP(name, value)                                                                                \
    case name:                                                                                               \
        loop_of(name, operation, width, operands, out);                                                      \
        break;
    switch (operation->code) {
        OPERATIONS(RUN_LOOP)
    }
}

/* Squares and multiplies, from the exponent's highest bit down. */
VECTORISED static void integer_power(int exponent, int width, const double *base, double *out)
{
    const double *power = base;
    for (int bit = 30 - __builtin_clz((unsigned)abs(exponent)); bit >= 0; bit--, power = out) {
        bool odd = abs(exponent) >> bit & 1;
#pragma omp simd
        for (int i = 0; i < width; i++)
            out[i] = power[i] * power[i] * (odd ? base[i] : 1);
    }
    if (exponent < 0)
#pragma omp simd
        for (int i = 0; i < width; i++)
            out[i] = 1 / power[i];
}

void operation_apply_lanes(const Operation *operation, int width, const double *const operands[MAX_OPERANDS],
                           double *out)
{
    double exponent = operation->number;
    /* The exponents 0 and 1 are simplified away. */
    if (operation->code == OP_FIXED_POWER && fabs(exponent) <= HIGHEST_MULTIPLIED_POWER &&
        exponent == floor(exponent))
        integer_power((int)exponent, width, operands[0], out);
    else
        apply(operation, width, operands, out);
}
