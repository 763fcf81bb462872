/* Whether two variants of a study approximate the same solution. In doubt, they do not. */
#ifndef STUDY_SAME_PROBLEM_H
#define STUDY_SAME_PROBLEM_H

#include "study/study.h"

/* The equation, its data, the conditions and the deformation. */
bool same_problem(const Variant *a, const Variant *b);

/* The domain and its groups, given an undeformed mesh of each variant. */
bool same_domain(const Variant *a, const Mesh *a_mesh, const Variant *b, const Mesh *b_mesh);
/* Whether they are two points of a sweep that changes the `size` of a drawing's cells, and not the problem.
 */
bool only_size_differs(const Variant *a, const Variant *b);

#endif
