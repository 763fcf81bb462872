#include "parallel/funnel.h"

enum { BLOCK_SIZE = 1 << 20 };

bool funnel_tell(size_t size, void *bytes, Error *error)
{
    TRY(ranks_agree(true, error));
    if (rank_among_sharers().count > 1)
        ranks_copy(0, FEM_EVERY_RANK, size, bytes);
    return true;
}

static size_t block_size(size_t left)
{
    return left < BLOCK_SIZE ? left : BLOCK_SIZE;
}

bool funnel_collect(size_t size, const void *bytes, Take *take, void *data, Error *error)
{
    SCRATCH(scratch);
    Rank rank = rank_among_sharers();
    char *block = NEW(scratch, rank.index == 0 && rank.count > 1 ? BLOCK_SIZE : 0, char);
    TRY(ranks_agree(true, error));
    if (rank.index > 0) {
        ranks_copy(rank.index, 0, sizeof size, &size);
        for (size_t done = 0; done < size; done += BLOCK_SIZE)
            ranks_copy(rank.index, 0, block_size(size - done), (char *)bytes + done);
        return true;
    }
    if (size > 0)
        take(data, bytes, size);
    for (int other = 1; other < rank.count; other++) {
        ranks_copy(other, 0, sizeof size, &size);
        for (size_t done = 0; done < size; done += BLOCK_SIZE) {
            ranks_copy(other, 0, block_size(size - done), block);
            take(data, block, block_size(size - done));
        }
    }
    return true;
}
