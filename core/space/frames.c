#include "space/frames.h"
#include "base/limits.h"
#include "reference/nodes.h"
#include <math.h>
#include <stdlib.h>

/* A turn below this, in radians, is the round-off of a mesh file and no corner. */
static const double STRAIGHT = 1e-4;
/* A curved edge only approximates its curve, so neighbours may differ by this part of their own bending. */
static const double APPROXIMATION = 0.25;
/* Even under `smooth`, a turn is a corner if it passes a hexagon's, or is large and dwarfs those beside it.
 */
static const double SHARP = 1.06, LARGE = 0.35, DWARFS = 3;
/* A chord this much longer than the next is a straight side that meets an arc. */
static const double MUCH_LONGER = 4;
/* So many shallow corners in a row look like a curve. */
static const double SHALLOW = 0.55;
enum { LONG_RUN = 8, NONE = -1 };

/* An end of a side, 2 * side + (0 or 1), looking from its vertex into the edge. */
typedef struct {
    int vertex;
    double angle, curvature; /* of the way into the edge; turning left is positive */
    double length;           /* of the edge, vertex to vertex */
    bool curved, smooth;
    int partner; /* the end that most nearly continues this one through the vertex */
    double turn; /* from the partner's way out into this end's way in */
} End;

typedef struct {
    const Mesh *mesh;
    int count;
    End *ends;
} Chain;

static void bend_ends(Arena *arena, const Mesh *mesh, Side side, const double **tables, End *ends)
{
    int degree = mesh_degree(mesh, side.cell), corners = shape_of(mesh->shapes[side.cell])->vertex_count;
    if (!tables[degree])
        tables[degree] =
            nodes_tabulate(arena, FEM_LINE, degree, NULL, 2, 2, (const double[]){0, 0, 0, 1, 0, 0});
    const double *nodes = mesh->nodes + mesh->node_start[side.cell], *origin = nodes + 2 * side.facet;
    for (int end = 0; end < 2; end++) {
        double velocity[2] = {0}, acceleration[2] = {0};
        for (int k = 1; k <= degree; k++) {
            int node = k == 1 ? (side.facet + 1) % corners : corners + side.facet * (degree - 1) + k - 2;
            for (int axis = 0; axis < 2; axis++) {
                double offset = nodes[2 * node + axis] - origin[axis];
                velocity[axis] += (end ? -1 : 1) * tables[degree][(2 + end) * (degree + 1) + k] * offset;
                acceleration[axis] += tables[degree][(4 + end) * (degree + 1) + k] * offset;
            }
        }
        ends[end].angle = atan2(velocity[1], velocity[0]);
        ends[end].curvature = (velocity[0] * acceleration[1] - velocity[1] * acceleration[0]) /
                              pow(hypot(velocity[0], velocity[1]), 3);
    }
    ends[0].curved = ends[1].curved =
        (fabs(ends[0].curvature) + fabs(ends[1].curvature)) * ends[0].length > 1e-8;
}

static End *create_ends(Arena *arena, const Mesh *mesh, Sides sides, const bool *smooth)
{
    End *ends = NEW(arena, 2 * sides.count, End);
    const double *tables[MAX_ORDER + 1] = {0};
    for (int i = 0; i < 2 * sides.count; i++) {
        Side side = sides.items[i / 2];
        const int *vertices = mesh_vertices_of(mesh, side.cell);
        int corners = shape_of(mesh->shapes[side.cell])->vertex_count;
        int here = vertices[(side.facet + i % 2) % corners],
            there = vertices[(side.facet + 1 - i % 2) % corners];
        double dx = mesh_point(mesh, there)[0] - mesh_point(mesh, here)[0];
        double dy = mesh_point(mesh, there)[1] - mesh_point(mesh, here)[1];
        ends[i] = (End){here, atan2(dy, dx), .length = hypot(dx, dy), .partner = NONE, .turn = M_PI};
        if (i % 2 && mesh_degree(mesh, side.cell) > 1)
            bend_ends(arena, mesh, side, tables, &ends[i - 1]);
    }
    for (int i = 0; i < 2 * sides.count; i++)
        ends[i].smooth = smooth[i / 2] && !ends[i].curved;
    return ends;
}

static void find_partners(const Chain *chain)
{
    SCRATCH(scratch);
    End *ends = chain->ends;
    int *last = NEW(scratch, chain->mesh->vertex_count, int), *before = NEW(scratch, chain->count, int);
    for (int i = 0; i < chain->count; i++) {
        before[i] = last[ends[i].vertex] - 1;
        last[ends[i].vertex] = i + 1;
    }
    for (int i = 0; i < chain->count; i++)
        for (int other = last[ends[i].vertex] - 1; other >= 0; other = before[other]) {
            double turn = remainder(ends[i].angle - ends[other].angle - M_PI, 2 * M_PI);
            if (other != i && fabs(turn) < fabs(ends[i].turn))
                ends[i].turn = turn, ends[i].partner = other;
        }
    for (int i = 0; i < chain->count; i++)
        if (ends[i].partner != NONE && ends[ends[i].partner].partner != i)
            ends[i].partner = NONE, ends[i].turn = M_PI;
}

/* Whether the same straight line goes on through the vertex, as it does after a refinement. */
static bool runs_through(const End *ends, int end)
{
    const End *own = &ends[end], *partner = own->partner == NONE ? NULL : &ends[own->partner];
    return partner && fabs(own->turn) <= STRAIGHT && !own->curved && !partner->curved &&
           own->smooth == partner->smooth;
}

/* A chord is a straight line from corner to corner. Returns its other end. */
static int far_end(const End *ends, int end, double *length)
{
    *length = ends[end].length;
    for (; runs_through(ends, end ^ 1); *length += ends[end].length)
        end = ends[end ^ 1].partner;
    return end ^ 1;
}

static bool is_corner(const End *ends, int end)
{
    double length = 0, turn = fabs(ends[end].turn);
    if (turn > SHARP || !ends[ends[end].partner].smooth)
        return true;
    double beside = fmin(fabs(ends[far_end(ends, end, &length)].turn),
                         fabs(ends[far_end(ends, ends[end].partner, &length)].turn));
    return turn > LARGE && turn > DWARFS * beside;
}

/* How a curve leaves the end of a chord. */
typedef struct {
    double offset, curvature;
} Departure;

/* From the circle through the far ends of the two chords that meet here. */
static Departure estimate_departure(const End *ends, int end)
{
    double own = 0, other = 0, turn = ends[end].turn;
    far_end(ends, end, &own);
    far_end(ends, ends[end].partner, &other);
    if (own > MUCH_LONGER * other || other > MUCH_LONGER * own)
        return (Departure){own > other ? 0 : -turn, 0};
    double curvature = 2 * sin(turn) / sqrt(own * own + other * other + 2 * own * other * cos(turn));
    return (Departure){-asin(curvature * own / 2), curvature};
}

/* Bends a smooth chord, with all the ends along it. At a corner it mirrors its other end. */
static void bend_chord(const End *ends, int first, End *bent)
{
    double length = 0, covered = 0;
    int last = far_end(ends, first, &length);
    bool corners[2] = {is_corner(ends, first), is_corner(ends, last)};
    if (last < first || (corners[0] && corners[1]))
        return;
    Departure start = estimate_departure(ends, corners[0] ? last : first);
    Departure finish = estimate_departure(ends, corners[1] ? first : last);
    double signs[2] = {corners[0] ? -1 : 1, corners[1] ? -1 : 1};
    for (int end = first;; end = ends[end ^ 1].partner) {
        for (int k = 0; k < 2; k++) {
            double t = (covered += k * ends[end].length) / length;
            bent[end ^ k].angle += (1 - t) * signs[0] * start.offset + t * signs[1] * finish.offset;
            bent[end ^ k].curvature =
                (k ? -1 : 1) * ((1 - t) * signs[0] * start.curvature - t * signs[1] * finish.curvature);
        }
        if ((end ^ 1) == last)
            return;
    }
}

/* Gives two ends that meet without a corner exactly opposite frames. */
static void join(End *end, End *partner)
{
    double turn = remainder(end->angle - partner->angle - M_PI, 2 * M_PI);
    double bending = end->curved * fabs(end->curvature) * end->length +
                     partner->curved * fabs(partner->curvature) * partner->length;
    if (fabs(turn) > STRAIGHT + APPROXIMATION * bending)
        return;
    end->angle -= end->curved == partner->curved ? turn / 2 : end->curved ? turn : 0;
    end->curvature = (end->curvature - partner->curvature) / 2;
    partner->angle = end->angle + M_PI;
    partner->curvature = -end->curvature;
}

static bool is_shallow(const End *ends, int end)
{
    return !ends[end].curved && !ends[end].smooth && fabs(ends[end].turn) < SHALLOW &&
           !runs_through(ends, end);
}

static void warn_of_polygons(const Chain *chain, const Observer *observer)
{
    const End *ends = chain->ends;
    for (int first = 0; first < chain->count; first++) {
        int run = 0;
        double length = 0;
        for (int end = first; end != NONE && run < LONG_RUN && is_shallow(ends, end); run++)
            end = ends[far_end(ends, end, &length)].partner;
        if (run == LONG_RUN) {
            const double *point = mesh_point(chain->mesh, ends[first].vertex);
            observer_warn(
                observer, (Place){0},
                "the boundary near (%.4g, %.4g) looks like a curve, but is taken as a polygon, whose "
                "corners stiffen the solution\nif it stands for a curve, add `smooth: true` to its "
                "condition",
                point[0], point[1]);
            return;
        }
    }
}

Frame *frames_create(Arena *arena, const Mesh *mesh, Sides sides, const bool *smooth,
                     const Observer *observer)
{
    SCRATCH(scratch);
    Chain chain = {mesh, 2 * sides.count, create_ends(scratch, mesh, sides, smooth)};
    find_partners(&chain);
    warn_of_polygons(&chain, observer);
    End *bent = COPY(scratch, chain.ends, chain.count, End);
    for (int end = 0; end < chain.count; end++)
        if (chain.ends[end].smooth && !runs_through(chain.ends, end))
            bend_chord(chain.ends, end, bent);
    Frame *frames = NEW(arena, chain.count, Frame);
    for (int end = 0; end < chain.count; end++) {
        if (bent[end].partner > end)
            join(&bent[end], &bent[bent[end].partner]);
        double sign = end % 2 ? -1 : 1;
        frames[end] =
            (Frame){{sign * cos(bent[end].angle), sign * sin(bent[end].angle)}, sign * bent[end].curvature};
    }
    return frames;
}
