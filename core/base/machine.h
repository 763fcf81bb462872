/* What the machine can hold. */
#ifndef BASE_MACHINE_H
#define BASE_MACHINE_H

#include "base/error.h"

/* Refuses, as bad input, work that needs more bytes than this process can still get: the least of what the
 * system, its control group and its resource limits leave. `what` is the subject of the message. */
bool memory_require(double bytes, const char *what, Error *error);

#endif
