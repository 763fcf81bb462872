#include "parallel/halo.h"
#include "base/dense.h"
#include <math.h>
#include <string.h>

typedef enum { TO_GHOSTS, TO_OWNERS } Direction;

/* Sends the items along all links. What arrives is left in the messages, one for each link. */
static bool send_items(Arena *arena, const Halo *halo, Direction direction, size_t size, const char *items,
                       fem_message **messages, Error *error)
{
    *messages = NEW(arena, halo->link_count, fem_message);
    for (int i = 0; i < halo->link_count; i++) {
        const HaloLink *link = &halo->links[i];
        const int *entries = direction == TO_GHOSTS ? link->lent : link->ghosts;
        size_t count = (size_t)(direction == TO_GHOSTS ? link->lent_count : link->ghost_count);
        size_t due = ((size_t)link->lent_count + link->ghost_count - count) * size;
        char *packed = NEW(arena, count * size, char);
        for (size_t k = 0; k < count; k++)
            memcpy(packed + k * size, items + entries[k] * size, size);
        (*messages)[i] = (fem_message){link->rank, count * size, due, packed, NEW(arena, due, char)};
    }
    return ranks_exchange(halo->link_count, *messages, error);
}

bool halo_update_items(const Halo *halo, size_t size, void *items, Error *error)
{
    if (!halo)
        return true;
    SCRATCH(scratch);
    fem_message *messages = NULL;
    TRY(send_items(scratch, halo, TO_GHOSTS, size, items, &messages, error));
    for (int i = 0; i < halo->link_count; i++)
        for (int k = 0; k < halo->links[i].ghost_count; k++)
            memcpy((char *)items + halo->links[i].ghosts[k] * size, (char *)messages[i].received + k * size,
                   size);
    return true;
}

bool halo_update(const Halo *halo, double *vector, Error *error)
{
    return halo_update_items(halo, sizeof *vector, vector, error);
}

/* Only the owner combines, so all holders get the same bits. */
static bool combine(const Halo *halo, fem_combination how, double *vector, Error *error)
{
    SCRATCH(scratch);
    fem_message *messages = NULL;
    TRY(send_items(scratch, halo, TO_OWNERS, sizeof *vector, (const char *)vector, &messages, error));
    for (int i = 0; i < halo->link_count; i++) {
        const double *received = messages[i].received;
        for (int k = 0; k < halo->links[i].lent_count; k++) {
            double *own = &vector[halo->links[i].lent[k]];
            *own = how == FEM_SUM ? *own + received[k] : fmax(*own, received[k]);
        }
    }
    return halo_update(halo, vector, error);
}

bool halo_sum(const Halo *halo, double *vector, Error *error)
{
    return !halo || combine(halo, FEM_SUM, vector, error);
}

bool halo_largest(const Halo *halo, double *vector, Error *error)
{
    return !halo || combine(halo, FEM_LARGEST, vector, error);
}

/* Finds the next run of owned entries, from `end` on. Returns whether there is one. */
static bool next_owned(const Halo *halo, int *first, int *end)
{
    for (*first = *end; *first < halo->count && !halo_owns(halo, *first);)
        ++*first;
    for (*end = *first; *end < halo->count && halo_owns(halo, *end);)
        ++*end;
    return *end > *first;
}

double halo_dot(const Halo *halo, size_t count, const double *a, const double *b)
{
    if (!halo)
        return dense_dot(count, a, b);
    double sum = 0;
    for (int first = 0, end = 0; next_owned(halo, &first, &end);)
        sum += dense_dot((size_t)(end - first), a + first, b + first);
    return ranks_sum(sum);
}

/* A ghost repeats a value, which does not change the largest. */
double halo_max_norm(const Halo *halo, size_t count, const double *vector)
{
    double largest = dense_max_norm(count, vector);
    return halo ? ranks_largest(largest) : largest;
}

int64_t halo_count(const Halo *halo, size_t count, const bool *marks)
{
    int64_t marked = 0;
    for (size_t i = 0; i < count; i++)
        marked += marks[i] && halo_owns(halo, (int)i);
    return halo ? (int64_t)fmax(ranks_sum((double)marked), 0) : marked;
}
