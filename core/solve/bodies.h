/* Refusing a structure that can still move without strain, as a whole or about hinges. Solvers do not notice.
 */
#ifndef SOLVE_BODIES_H
#define SOLVE_BODIES_H

#include "assembly/system.h"

bool bodies_check_held(const System *system, Error *error);

#endif
