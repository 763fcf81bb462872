/* femrun for programs: run a case and read its results, or take its mesh, DOFs and matrices.
 * Link with `pkg-config --libs femrun`, or to the CMake target femrun::femrun.
 *
 * Errors    A call that fails returns NULL, false or -1, and fills its `error` unless that is NULL.
 *           The library never prints, and never ends the program.
 * Lifetime  Objects may be freed in any order, and freeing NULL does nothing. A pointer that an object
 *           returns as const lasts as long as the object. The library keeps none of the caller's arrays.
 * Lists     A function with `items` and `capacity` stores at most that many items, and returns how many there
 *           are. So a capacity of 0 asks for the count. All indices start at 0.
 * Threads   The library uses OpenMP's threads. A case and its spaces serve one caller's thread at a time, and
 *           the solves of different threads take turns. A forked child may use the library. */
#ifndef FEMRUN_FEMRUN_H
#define FEMRUN_FEMRUN_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

/* The values are the femrun program's exit statuses. */
typedef enum femrun_status { FEMRUN_OK, FEMRUN_FAILED, FEMRUN_BAD_INPUT, FEMRUN_UNSOLVABLE } femrun_status;

/* The caller provides it, so unlike the other structs it will never grow. */
typedef struct femrun_error {
    femrun_status status;
    char message[5116]; /* UTF-8, of one or more lines: where, what, and how to mend it */
} femrun_error;

typedef struct femrun_case femrun_case;
typedef struct femrun_results femrun_results;
typedef struct femrun_space femrun_space;
typedef struct femrun_mesh femrun_mesh;

/* Such as "1.2.0". */
const char *femrun_version(void);

/* From now on, the long calls of this thread give up soon after `*flag` has become nonzero. They fail with
 * FEMRUN_FAILED, and their objects stay usable. A signal handler, a progress function or another thread may
 * set the flag, and the caller clears it. NULL ends the watch. */
void femrun_interrupt_on(const volatile int *flag);

/* Cases */

/* `settings` is NULL, or a list of "key.path=value", as for --set, that ends in NULL. */
femrun_case *femrun_case_read(const char *path, const char *const *settings, femrun_error *error);
/* The same for YAML in a string, whose paths are relative to the current folder. */
femrun_case *femrun_case_parse(const char *text, const char *const *settings, femrun_error *error);
void femrun_case_free(femrun_case *input);

/* The label of an entry of `compare`, or NULL past the last. A case without that key has one variant. */
const char *femrun_case_variant(const femrun_case *input, int variant);
/* The warnings so far about the case, its runs and its spaces, each once; NULL past the last. */
const char *femrun_case_warning(const femrun_case *input, int index);

/* `fraction` is in [0, 1], or negative if unknown. It is called in the thread that entered the library. */
typedef void femrun_progress(void *data, const char *task, double fraction);
void femrun_case_watch(femrun_case *input, femrun_progress *progress, void *data);

/* Results */

/* Runs all variants, and writes their files to `folder` unless that is NULL. If one fails the others go on,
 * and the error is that of the first. So free `*results` either way; it is NULL if no run succeeded. */
bool femrun_run(femrun_case *input, const char *folder, femrun_results **results, femrun_error *error);
void femrun_results_free(femrun_results *results);

int femrun_results_run_count(const femrun_results *results);
/* An entry of a run in summary.json, by a path such as "errors.l2" or "probes.tip.gradient.0".
 * A null, such as the first run's rate, gives NaN; true and false give 1 and 0. */
bool femrun_results_number(const femrun_results *results, int run, const char *path, double *value,
                           femrun_error *error);
const char *femrun_results_text(const femrun_results *results, int run, const char *path,
                                femrun_error *error);
/* All of summary.json. */
const char *femrun_results_json(const femrun_results *results);

/* Spaces. A function in a space is an array `dofs`, with a value for each global DOF. */

/* The space of a variant's first run, with its equation and boundary conditions. Nothing is solved. */
femrun_space *femrun_space_create(femrun_case *input, int variant, femrun_error *error);
void femrun_space_free(femrun_space *space);

const femrun_mesh *femrun_space_mesh(const femrun_space *space);
int femrun_space_dof_count(const femrun_space *space);
/* Of the functions' values: 1 for a scalar. Those of several fields follow each other; a matrix has all its
 * entries, row by row, even if it is symmetric. */
int femrun_space_components(const femrun_space *space);
/* A field's name, or NULL past the last field. `components`, unless NULL, gets how many it has. */
const char *femrun_space_field(const femrun_space *space, int field, int *components);
/* In the order in which they were first numbered, where they follow those of the field before. */
int femrun_space_field_dofs(const femrun_space *space, int field, int *items, int capacity,
                            femrun_error *error);

/* The next three list the DOFs of all fields. That of a constant belongs to every cell, and to no entity. */

/* All global DOFs of a cell, field by field, in the order in which the elements define them. */
int femrun_space_cell_dofs(const femrun_space *space, int cell, int *items, int capacity,
                           femrun_error *error);
/* The DOFs of a vertex, an edge, a face or a cell itself, without those of the entities that bound it. They
 * come as they were defined for its vertices in the order of femrun_mesh_parts. */
int femrun_space_entity_dofs(const femrun_space *space, int dimension, int entity, int *items, int capacity,
                             femrun_error *error);
/* The DOFs on the faces, edges and vertices of a boundary, ascending. `name` is as for `at`: a group, or
 * "all". */
int femrun_space_boundary_dofs(const femrun_space *space, const char *name, int *items, int capacity,
                               femrun_error *error);
/* Gives DOF i the number numbers[i], in all later calls. Anything but a permutation is refused. */
bool femrun_space_renumber(femrun_space *space, const int *numbers, femrun_error *error);

/* Takes a formula in x, y and z for each component. They may use the case's definitions and tables. */
bool femrun_space_interpolate(femrun_space *space, const char *const *formulas, int formula_count,
                              double *dofs, femrun_error *error);
/* Solves the case's problem under its load and boundary conditions; a transient one up to its end. */
bool femrun_space_solve(femrun_space *space, double *dofs, femrun_error *error);
/* From points[point][3] to values[point][component] and gradients[point][component][3]; either may be NULL.
 * Where cells meet it takes the mean over them. A point outside the mesh gives NaN, and so does a field
 * on facets. */
bool femrun_space_evaluate(femrun_space *space, const double *dofs, int point_count, const double *points,
                           double *values, double *gradients, femrun_error *error);

/* Matrices and the load, over all DOFs: natural conditions are included, essential ones are not. Those of
 * a nonlinear or transient problem are linearised about its last solution, or at first its initial state. */

typedef enum femrun_form { FEMRUN_STIFFNESS = 1, FEMRUN_MASS } femrun_form;

/* In compressed rows. A row belongs to a test function. Both triangles are stored. */
typedef struct femrun_matrix {
    int size;
    const size_t *row_start; /* [size + 1] */
    const int *columns;      /* ascending in each row */
    const double *values;
} femrun_matrix;

femrun_matrix *femrun_space_matrix(femrun_space *space, femrun_form form, femrun_error *error);
void femrun_matrix_free(femrun_matrix *matrix);
bool femrun_space_load(femrun_space *space, double *load, femrun_error *error);

/* Meshes. An entity is a dimension and an index: 0 for vertices, 1 for edges, 2 for the faces of solids, and
 * the mesh's own for cells. */

int femrun_mesh_dimension(const femrun_mesh *mesh);
/* 0 for a dimension that the mesh does not have. */
int femrun_mesh_count(const femrun_mesh *mesh, int dimension);
bool femrun_mesh_point(const femrun_mesh *mesh, int vertex, double point[3], femrun_error *error);
/* All at once, as points[vertex][axis]. Returns the number of axes, which NULL asks for. */
int femrun_mesh_points(const femrun_mesh *mesh, double *points);
/* The entities of a lower dimension that bound an entity. A polygon's edge i starts at its vertex i.
 * A solid's come as on its reference cell in <femrun/plugin.h>. An edge or a face starts at its vertex of
 * lowest index, and a face goes on to the lower of that one's neighbours. */
int femrun_mesh_parts(const femrun_mesh *mesh, int dimension, int entity, int part_dimension, int *items,
                      int capacity, femrun_error *error);
/* The vertices of all entities of a dimension, as vertices[entity][width], with -1 where an entity has fewer
 * than others. Returns the width, which NULL asks for. */
int femrun_mesh_vertices(const femrun_mesh *mesh, int dimension, int *vertices, femrun_error *error);
/* Cells are sorted by position. This is the number that its file or generator gave a cell. */
int64_t femrun_mesh_cell_number(const femrun_mesh *mesh, int cell, femrun_error *error);
/* A group's name, or NULL past the last group. `dimension`, unless NULL, gets that of its entities. */
const char *femrun_mesh_group(const femrun_mesh *mesh, int group, int *dimension);
/* Ascending. */
int femrun_mesh_group_entities(const femrun_mesh *mesh, int group, int *items, int capacity,
                               femrun_error *error);

#ifdef __cplusplus
}
#endif

#endif
