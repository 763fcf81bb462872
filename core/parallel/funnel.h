/* Moving bytes to and from the first rank, which has the files. Ranks that share a problem call these
 * functions together; any other rank is the first itself. */
#ifndef PARALLEL_FUNNEL_H
#define PARALLEL_FUNNEL_H

#include "parallel/ranks.h"

static inline bool rank_is_first(void)
{
    return rank_among_sharers().index == 0;
}

/* Gives the others what the first has. */
bool funnel_tell(size_t size, void *bytes, Error *error);

/* It must not fail, or allocate. It gets whole numbers of any type. */
typedef void Take(void *data, const void *bytes, size_t size);
/* The first takes its own bytes, and then those of each other rank, a block at a time. */
bool funnel_collect(size_t size, const void *bytes, Take *take, void *data, Error *error);

#endif
