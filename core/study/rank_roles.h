/* How several ranks work on a study. */
#ifndef STUDY_RANK_ROLES_H
#define STUDY_RANK_ROLES_H

#include "mesh/sharing.h"
#include "run/plugins.h"

/* Makes sure that all ranks have come this far, with the same case. */
bool rank_roles_begin(const Study *study, Error *error);

/* Where the ranks are to share the cells of a variant, replaces the toolkit's solver by its distributed
 * build. They share the samples of a sampled variant instead, and solve each alone. */
bool rank_roles_choose_solver(const Variant *variant, const Observer *observer, RunPlugins *plugins,
                              Error *error);

/* How the ranks share out the variant's meshes; NULL if each keeps them whole. */
const Sharing *rank_roles_sharing(Arena *arena, const Study *study, const Variant *variant);

/* Ends a variant: it has failed on every rank if it is not `ok` on one. */
bool rank_roles_settle(bool ok, Error *error);

#endif
