/* Running a case that is given as a format, and reading its results by name. */
#ifndef TESTS_SUPPORT_RUNS_H
#define TESTS_SUPPORT_RUNS_H

#include "support/cases.h"

#define RUN_ALL(arena, ...) run_case(arena, arena_print(arena, __VA_ARGS__))
#define RUN(arena, ...) last_run(RUN_ALL(arena, __VA_ARGS__))
#define ASSERT_REFUSED(arena, status, words, ...)                                                            \
    ASSERT_FAILS(try_case(arena_print(arena, __VA_ARGS__), &error), status, words)
#define ASSERT_CLOSE(value, wanted, relative) ASSERT_NEAR(value, wanted, (relative)*fabs((double)(wanted)))

const Run *last_run(Results results);
/* Of the run's first probe. */
const double *probed(const Run *run, const char *quantity);
/* NaN if the run reports none for that group. */
double flux_through(const Run *run, const char *group);
/* NULL if the run reports none for that group. */
const double *reaction_of(const Run *run, const char *group);

/* The line `mesh: ...` that reads this mesh from a file. */
const char *mesh_line(Arena *arena, const Mesh *mesh);
/* That for the unit square, cut at x = 1/2 by the curve "middle" into the regions "west" and
 * "east". Its sides are "left", "right" and "walls"; "pins" are three corners, and "tip" is (1, 1). */
const char *halved_square(Arena *arena, int refinements);
/* Likewise for the unit cube "first", and its copy "second" that is moved by 0 or 1 along each axis. The face
 * "floor" of the first lies at z = 0. It has the edges "axis" (y = 0) and "rail" (y = 1), and the corners
 * "origin", "east" (1, 0, 0) and "north" (0, 1, 0). */
const char *two_cubes(Arena *arena, int x, int y, int z, int refinements);

#endif
