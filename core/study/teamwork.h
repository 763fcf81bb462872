/* How several ranks work on a study. */
#ifndef STUDY_TEAMWORK_H
#define STUDY_TEAMWORK_H

#include "base/ranks.h"
#include "study/toolkit.h"

/* Makes sure that all ranks have come this far, with the same case. */
bool teamwork_begin(const Study *study, Error *error);

/* Where the ranks are to share the cells of a variant, replaces the toolkit's solver by its distributed
 * build. They share the samples of a sampled variant instead, and solve each alone. */
bool teamwork_choose_solver(const Variant *variant, const Observer *observer, Toolkit *toolkit, Error *error);

/* Ends a variant: it has failed on every rank if it is not `ok` on one. */
bool teamwork_settle(bool ok, Error *error);

#endif
