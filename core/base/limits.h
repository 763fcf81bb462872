/* The limits that several parts share. Each lies well above real use. */
#ifndef BASE_LIMITS_H
#define BASE_LIMITS_H

enum {
    MAX_ORDER = 32,        /* of an element, and of a curved cell */
    MAX_CELLS = 200000000, /* keeps vertex, edge and corner indices within an int */
    MAX_DOFS = 1000000000,
};

#endif
