/* Spaces of the shipped elements on random meshes, and cases with blanks to fill. */
#ifndef TESTS_SPACE_SPACES_H
#define TESTS_SPACE_SPACES_H

#include "space/space.h"
#include "support/cases.h"
#include "support/meshes.h"

enum { MIXED = FEM_TRIA | FEM_QUAD };

typedef struct {
    const char *elements[2]; /* the second may be NULL */
    unsigned shapes;         /* as for random_mesh */
    int orders[2];           /* each cell draws its own, from the first to the second */
    bool boxes;              /* the vertices stay on an uneven grid */
} Family;

const Space *random_space(Arena *arena, Random *random, Family family, int cells_per_side);

/* The last run of a case, which must succeed. */
Run last_run(Arena *arena, const char *format, ...) PRINTF_LIKE(2, 3);
double error_in(Run run, const char *norm);
double first_probe(Run run);

#endif
