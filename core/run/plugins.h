/* The plugins that a variant names. */
#ifndef RUN_PLUGINS_H
#define RUN_PLUGINS_H

#include "linear/linear.h"
#include "run/variant.h"
#include <femrun/solver.h>

typedef struct {
    SpaceRecipe recipes[MAX_FIELDS];
    SolveMethod method;
    Name solver_name; /* of the direct one */
    const fem_solver *solver;
    const fem_domain_map *domain_map; /* NULL unless the variant deforms */
} RunPlugins;

extern const char MULTIGRID[]; /* its name under `solver` */

bool plugins_load(Arena *arena, const Variant *variant, RunPlugins *plugins, Error *error);

/* What the forms may rely on, whichever of the listed elements takes a cell of the mesh. */
ElementTraits element_traits(PluginList elements, const Mesh *mesh);

/* The space for a model's fields. Refuses an element that cannot carry its field. */
bool plugins_space(Arena *arena, const RunPlugins *plugins, const Model *model, const uint8_t *const *orders,
                   Space **space, Error *error);

/* The names of the elements that took cells, joined by commas. */
const char *element_names(Arena *arena, const Space *space);

#endif
