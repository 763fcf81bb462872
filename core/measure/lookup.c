#include "measure/lookup.h"
#include "base/threads.h"
#include "mesh/gather.h"
#include "mesh/point_tracking.h"
#include <string.h>

/* As a part of the mesh's extent. */
static const double NO_DISTANCE = 1e-13;

/* A point that none of this rank's cells holds. */
typedef struct {
    size_t place; /* in its trail */
    Vector point;
    double distance;      /* from the nearest cell that is known so far */
    const double *values; /* there; NULL if that cell is this rank's */
} Stray;

typedef struct {
    Arena *arena;
    PointTracker tracker;
    size_t point_count; /* so far */
    int stray_count, next_stray;
    Stray *strays;
} Trail;

struct Lookup {
    Arena *arena;
    const Mesh *mesh;
    Locator *locator;
    const Scattered *function;
    int width, trail_count;
    Trail *trails;
    Preimages *preimages; /* by thread */
    double tolerance;     /* a point that lies farther from its cell is a stray */
    bool fetched;
};

Lookup *lookup_create(Arena *arena, const Space *space, Locator *locator, const Scattered *function,
                      int width, int trail_count)
{
    const Mesh *mesh = space->mesh;
    Lookup *lookup = NEW(arena, 1, Lookup);
    *lookup = (Lookup){arena,
                       mesh,
                       locator,
                       function,
                       width,
                       trail_count,
                       NEW(arena, trail_count, Trail),
                       NEW(arena, thread_count(), Preimages),
                       .tolerance = INFINITY};
    for (int i = 0; i < trail_count; i++)
        lookup->trails[i] = (Trail){arena_children(arena, 1), .tracker.locator = locator};
    for (int thread = 0; thread < thread_count(); thread++)
        lookup->preimages[thread].careful = (CellInverter){.arena = arena_children(arena, 1), .mesh = mesh};
    if (mesh_is_partial(mesh))
        lookup->tolerance = NO_DISTANCE * box_extent(mesh_box(mesh)) + 4 * box_round_off(mesh_box(mesh));
    return lookup;
}

static const Location *evaluate(Arena *arena, const Lookup *lookup, PointTracker *tracker, int thread,
                                int count, const Vector *points, double *values)
{
    Location *locations = NEW(arena, count, Location);
    tracker->preimages = &lookup->preimages[thread];
    for (int i = 0; i < count; i++)
        locations[i] = tracker_find(tracker, points[i]);
    scattered_evaluate(lookup->function, thread, locations, count, values);
    return locations;
}

void lookup_values(Lookup *lookup, int trail, int thread, int count, const Vector *points, double *values)
{
    SCRATCH(scratch);
    Trail *own = &lookup->trails[trail];
    PointTracker tracker = own->tracker; /* it changes with each point, and trails share cache lines */
    const Location *locations = evaluate(scratch, lookup, &tracker, thread, count, points, values);
    size_t first = own->point_count, width = (size_t)lookup->width;
    own->tracker = tracker, own->point_count += count;
    for (int i = 0; i < count && !lookup->fetched; i++)
        if (locations[i].distance > lookup->tolerance)
            *PUSH(own->arena, own->strays, own->stray_count) =
                (Stray){first + i, points[i], .distance = locations[i].distance};
    for (; lookup->fetched && own->next_stray < own->stray_count; own->next_stray++) {
        const Stray *stray = &own->strays[own->next_stray];
        if (stray->place >= own->point_count)
            break;
        if (stray->values)
            memcpy(values + (stray->place - first) * width, stray->values, width * sizeof *values);
    }
}

/* What goes between this rank and another. */
typedef struct {
    int rank;
    int asked_count, heard_count;
    Stray **asked;
} Enquiry;

static Box box_of_own_cells(const Mesh *mesh)
{
    Box box = EMPTY_BOX;
    for (int cell = mesh_first_own(mesh); cell < mesh_end_own(mesh); cell++) {
        for (int k = 0; k < corner_count(mesh->shapes[cell]); k++)
            box_include(&box, mesh_position(mesh, mesh_vertices_of(mesh, cell)[k]));
        for (size_t at = mesh->nodes ? mesh->node_start[cell] : 0;
             mesh->nodes && at < mesh->node_start[cell + 1]; at += (size_t)mesh->space_dimension)
            box_include(&box, vector_load(mesh->nodes + at, mesh->space_dimension));
    }
    return box;
}

/* The strays in a rank's box, or those outside it for which it may still have a nearer cell. */
static Enquiry choose_strays(Arena *arena, const Lookup *lookup, int rank, Box box, bool inside)
{
    Enquiry enquiry = {.rank = rank};
    for (const Trail *trail = lookup->trails; trail < lookup->trails + lookup->trail_count; trail++)
        for (int i = 0; i < trail->stray_count; i++) {
            double gap = box_distance(box, trail->strays[i].point);
            if ((gap <= lookup->tolerance) == inside && gap + lookup->tolerance < trail->strays[i].distance)
                *PUSH(arena, enquiry.asked, enquiry.asked_count) = &trail->strays[i];
        }
    return enquiry;
}

/* Leaves the points that the others ask for in the messages. */
static bool ask(Arena *arena, int count, Enquiry *enquiries, fem_message *messages, Error *error)
{
    for (int i = 0; i < count; i++)
        messages[i] = (fem_message){enquiries[i].rank, sizeof(int), sizeof(int), &enquiries[i].asked_count,
                                    &enquiries[i].heard_count};
    TRY(ranks_exchange(count, messages, error));
    for (int i = 0; i < count; i++) {
        const Enquiry *enquiry = &enquiries[i];
        Vector *points = NEW(arena, enquiry->asked_count, Vector);
        for (int k = 0; k < enquiry->asked_count; k++)
            points[k] = enquiry->asked[k]->point;
        messages[i] = (fem_message){enquiry->rank, enquiry->asked_count * sizeof(Vector),
                                    enquiry->heard_count * sizeof(Vector), points,
                                    NEW(arena, enquiry->heard_count, Vector)};
    }
    return ranks_exchange(count, messages, error);
}

/* Turns a message with points into its reply, which has their distances and then their values. */
static void reply(Arena *arena, const Lookup *lookup, const Enquiry *enquiry, fem_message *message)
{
    SCRATCH(scratch);
    size_t size = (1 + (size_t)lookup->width) * sizeof(double);
    int count = enquiry->heard_count;
    double *answer = arena_allocate(arena, (size_t)count, size);
    const Location *locations = evaluate(scratch, lookup, &(PointTracker){.locator = lookup->locator}, 0,
                                         count, message->received, answer + count);
    for (int i = 0; i < count; i++)
        answer[i] = locations[i].distance;
    *message = (fem_message){enquiry->rank, count * size, enquiry->asked_count * size, answer,
                             arena_allocate(lookup->arena, (size_t)enquiry->asked_count, size)};
}

static void take_nearer(const Lookup *lookup, const Enquiry *enquiry, const double *answer)
{
    for (int i = 0; i < enquiry->asked_count; i++)
        if (answer[i] + lookup->tolerance < enquiry->asked[i]->distance) {
            enquiry->asked[i]->distance = answer[i];
            enquiry->asked[i]->values = answer + enquiry->asked_count + (size_t)i * lookup->width;
        }
}

static bool enquire(const Lookup *lookup, Gathered boxes, bool inside, Error *error)
{
    SCRATCH(scratch);
    Enquiry *enquiries = NEW(scratch, boxes.count, Enquiry);
    fem_message *messages = NEW(scratch, boxes.count, fem_message);
    int count = 0;
    for (int rank = 0; rank < boxes.count; rank++)
        if (rank != boxes.first_own)
            enquiries[count++] =
                choose_strays(scratch, lookup, rank, ((const Box *)boxes.items)[rank], inside);
    TRY(ask(scratch, count, enquiries, messages, error));
    for (int i = 0; i < count; i++)
        reply(scratch, lookup, &enquiries[i], &messages[i]);
    TRY(ranks_exchange(count, messages, error));
    for (int i = 0; i < count; i++)
        take_nearer(lookup, &enquiries[i], messages[i].received);
    return true;
}

bool lookup_fetch(Lookup *lookup, bool *again, Error *error)
{
    SCRATCH(scratch);
    bool strayed = false;
    for (Trail *trail = lookup->trails; trail < lookup->trails + lookup->trail_count; trail++) {
        strayed |= trail->stray_count > 0;
        trail->tracker = (PointTracker){.locator = lookup->locator};
        trail->point_count = 0;
    }
    lookup->fetched = true;
    *again = mesh_is_partial(lookup->mesh) && mesh_any(lookup->mesh, strayed);
    if (!*again)
        return true;
    Box own = box_of_own_cells(lookup->mesh);
    Gathered boxes = mesh_gather(scratch, lookup->mesh, sizeof own, 1, &own);
    return enquire(lookup, boxes, true, error) && enquire(lookup, boxes, false, error);
}
