/* No finer rule is sure to find a narrow peak, but the formula's bounds over a box always hold it. So the
 * search splits all the sides into slices, those into single sides, and those into ever smaller patches. What
 * a patch's parts add to its integral is the error. Each round keeps a fixed number of pieces, by a lot that
 * favours wide bounds; one that is kept by chance then stands for those that were dropped.
 *
 * All ranks run the same search. Each looks at the pieces in its own sides, and tells the others. */
#include "study/warnings/quadrature_error.h"
#include "base/random.h"
#include "study/warnings/patches.h"
#include <math.h>

enum { KEPT = 64, FIRST_SAMPLES = 16 };
enum { DEEPEST = 30 }; /* halvings, to a billionth of a cell */
/* Of the integral: not worth a closer look. */
static const double NEGLIGIBLE = 1e-3;
/* Where terms cancel to round-off, as in the load of a harmonic function, the formula is judged beside this
 * multiple of that, which is about a tenth of the terms. Its bounds are then loose by a further factor. */
static const double BESIDE_NOISE = 1e12, LOOSE = 100;

/* What the rule misses in one side, times the weights of the pieces. */
typedef struct {
    int64_t side;
    double own_magnitude; /* as the rule sees it */
    double integral, magnitude;
} Missed;

typedef struct {
    Slice slice;
    Missed *missed; /* NULL for a slice */
    Patch patch;
    double weight;
    double doubt; /* the most that it could hide */
} Piece;

/* What the owner of a side finds in a piece of it. */
typedef struct {
    int piece, count;
    Patch whole, parts[MOST_SUBCELLS];
} Finding;

typedef struct {
    Arena *arena;
    int dimension; /* of the sides */
    const Program *program;
    const Boxes *boxes;
    Integrand *integrand;
    Random random;
    double measure, first_magnitude; /* of all sides, from a few */
    double magnitude;                /* as far as the search has found it */
    int side_count, piece_count;
    Missed **missed;
    Piece *pieces; /* for the next round */
} Search;

static double size_of(const Patch *patch)
{
    return patch->magnitude + BESIDE_NOISE * patch->noise;
}

/* A thin ridge that the points hit only now and then can leave the search's sum below 0. */
static double total_magnitude(const Search *search)
{
    return fmax(search->first_magnitude, fabs(search->magnitude));
}

/* The patch's own size, or its share of the whole if that is more. */
static double yardstick(const Search *search, const Patch *patch)
{
    return fmax(size_of(patch), total_magnitude(search) * patch->measure / search->measure);
}

static double spread_in(const Search *search, const Ranges *box)
{
    Interval bounds = program_bounds(search->program, box->of);
    return bounds.high > bounds.low ? bounds.high - bounds.low : 0;
}

/* 0 for a part that needs no closer look: its bounds leave no room for a peak and the rule has settled, or it
 * could not matter even if all the pieces were like it. */
static double doubt_of(const Search *search, const Patch *part, bool settled, double weight)
{
    double doubt = spread_in(search, &part->box) * part->measure;
    bool flat = doubt <= fmax(yardstick(search, part), LOOSE * BESIDE_NOISE * part->noise);
    bool small = doubt * weight * KEPT <= NEGLIGIBLE * total_magnitude(search);
    return (flat && settled) || small || part->part.depth == DEEPEST ? 0 : doubt;
}

static void offer(Search *search, Piece piece)
{
    if (piece.doubt > 0)
        search->pieces[search->piece_count++] = piece;
}

static void split_patch(Search *search, const Finding *finding, double weight, Missed *missed)
{
    const Patch *patch = &finding->whole, *parts = finding->parts;
    int count = finding->count;
    double integral = -patch->integral, magnitude = -size_of(patch);
    for (int i = 0; i < count; i++) {
        integral += parts[i].integral;
        magnitude += size_of(&parts[i]);
    }
    missed->integral += weight * integral;
    missed->magnitude += weight * magnitude;
    search->magnitude += weight * magnitude;
    bool settled = fabs(integral) <= NEGLIGIBLE * yardstick(search, patch);
    for (int i = 0; i < count; i++)
        offer(search,
              (Piece){.missed = missed, parts[i], weight, doubt_of(search, &parts[i], settled, weight)});
}

static Missed *add_side(Search *search, int64_t side, const Patch *whole, double weight)
{
    Missed *missed = NEW(search->arena, 1, Missed);
    *missed = (Missed){side, .own_magnitude = weight * size_of(whole)};
    *PUSH(search->arena, search->missed, search->side_count) = missed;
    search->magnitude += missed->own_magnitude;
    return missed;
}

static void split_slice(Search *search, const Piece *piece, const Ranges boxes[2])
{
    for (int i = 0; i < 2; i++) {
        double doubt = spread_in(search, &boxes[i]) * pow(ranges_width(&boxes[i]), search->dimension);
        offer(search, (Piece){slice_half(piece->slice, i), .weight = piece->weight, doubt});
    }
}

static bool has_several_sides(const Piece *piece)
{
    return !piece->missed && piece->slice.end - piece->slice.first > 1;
}

/* Returns whether the piece lies in a side of this rank. */
static bool examine(const Search *search, const Piece *piece, Finding *finding)
{
    int64_t side = piece->missed ? piece->missed->side : piece->slice.first;
    TRY(!has_several_sides(piece) && stretch_has(search->boxes->own, side));
    finding->whole =
        piece->missed ? piece->patch : patch_whole(search->integrand, boxes_side(search->boxes, side));
    finding->count = patch_split(search->integrand, &finding->whole, finding->parts);
    return true;
}

/* Sets findings[piece] and boxes[piece][half], from what all ranks see. */
static void look_at(Arena *arena, const Search *search, int count, const Piece *pieces,
                    const Finding **findings, Ranges (*boxes)[2])
{
    Finding *own = NEW(arena, count, Finding);
    int own_count = 0;
    for (int i = 0; i < count; i++) {
        for (int half = 0; half < 2 && has_several_sides(&pieces[i]); half++)
            boxes[i][half] = boxes_find(search->boxes, slice_half(pieces[i].slice, half));
        if (examine(search, &pieces[i], &own[own_count]))
            own[own_count++].piece = i;
    }
    boxes_merge(search->boxes, 2 * count, (Ranges *)boxes);
    Gathered all = mesh_gather(arena, search->boxes->mesh, sizeof *own, own_count, own);
    for (const Finding *finding = all.items; all.count-- > 0; finding++)
        findings[finding->piece] = finding;
}

static void split(Search *search, int count, const Piece *pieces)
{
    SCRATCH(scratch);
    const Finding *findings[KEPT] = {0};
    Ranges(*boxes)[2] = arena_allocate(scratch, (size_t)count, sizeof *boxes);
    look_at(scratch, search, count, pieces, findings, boxes);
    for (int i = 0; i < count; i++) {
        const Piece *piece = &pieces[i];
        if (has_several_sides(piece))
            split_slice(search, piece, boxes[i]);
        else if (findings[i])
            split_patch(search, findings[i], piece->weight,
                        piece->missed
                            ? piece->missed
                            : add_side(search, piece->slice.first, &findings[i]->whole, piece->weight));
    }
}

/* Roots keep loose bounds from crowding out the rest. An infinite doubt counts as a multiple of the largest.
 */
static void find_claims(const Piece *pieces, int count, double *claims)
{
    double largest = 0;
    for (int i = 0; i < count; i++)
        largest = isfinite(pieces[i].doubt) ? fmax(largest, pieces[i].doubt) : largest;
    for (int i = 0; i < count; i++)
        claims[i] = pieces[i].weight * sqrt(fmin(pieces[i].doubt, largest > 0 ? 16 * largest : 1));
}

/* The claim from which on a piece is sure to be kept. The others share the places that are left. */
static double sure_claim(const double *claims, int count)
{
    double sure = INFINITY;
    for (int taken = 0, before = -1; taken > before && taken < KEPT;) {
        double rest = 0;
        for (int i = 0; i < count; i++)
            rest += claims[i] < sure ? claims[i] : 0;
        sure = rest / (KEPT - taken);
        before = taken, taken = 0;
        for (int i = 0; i < count; i++)
            taken += claims[i] >= sure;
    }
    return sure;
}

/* Systematic sampling. Returns how many pieces it has moved to `kept`. */
static int draw_pieces(Search *search, Piece *kept)
{
    double claims[MOST_SUBCELLS * KEPT];
    int count = 0;
    find_claims(search->pieces, search->piece_count, claims);
    double sure = search->piece_count > KEPT ? sure_claim(claims, search->piece_count) : 0;
    double luck = random_between(&search->random, 0, 1);
    for (int i = 0; i < search->piece_count && count < KEPT; i++) {
        double chance = claims[i] < sure ? claims[i] / sure : 1;
        luck += chance;
        if (luck < 1)
            continue;
        luck--;
        kept[count] = search->pieces[i];
        kept[count++].weight /= chance;
    }
    search->piece_count = 0;
    return count;
}

/* The search passes over the sides where the formula is constant, which count for its magnitude too. */
static void sample_evenly(Search *search)
{
    Stretch own = search->boxes->own;
    int count = own.total < FIRST_SAMPLES ? (int)own.total : FIRST_SAMPLES;
    double stride = (double)own.total / count, found[FIRST_SAMPLES][2] = {0};
    for (int i = 0; i < count; i++) {
        int64_t item = (int64_t)((i + random_between(&search->random, 0, 0.999)) * stride);
        if (!stretch_has(own, item))
            continue;
        Patch patch = patch_whole(search->integrand, boxes_side(search->boxes, item));
        found[i][0] = patch.measure, found[i][1] = size_of(&patch);
    }
    mesh_merge(search->boxes->mesh, FEM_SUM, 2 * (size_t)FIRST_SAMPLES, (double *)found);
    for (int i = 0; i < count; i++) {
        search->measure += stride * found[i][0];
        search->first_magnitude += stride * found[i][1];
    }
}

static CellName name_cell(const Boxes *boxes, int64_t side)
{
    bool is_own = stretch_has(boxes->own, side);
    CellName name = is_own ? mesh_cell_name(boxes->mesh, boxes_side(boxes, side).cell) : (CellName){""};
    mesh_choose(boxes->mesh, is_own, sizeof name, &name);
    return name;
}

/* Peaks of both signs in one side cancel, and show only in the magnitude. A rule is less accurate for that,
 * as it has a kink at each zero, so only a gross change counts. */
static QuadratureError sum_up(const Search *search)
{
    QuadratureError sum = {0};
    int64_t worst_side = 0;
    double worst = 0, total = total_magnitude(search);
    for (int i = 0; i < search->side_count && total > 0; i++) {
        const Missed *missed = search->missed[i];
        double error =
            fmax(fabs(missed->integral), missed->magnitude > missed->own_magnitude ? missed->magnitude : 0);
        sum.net += missed->integral / total;
        sum.gross += error / total;
        worst_side = error > worst ? missed->side : worst_side;
        worst = fmax(worst, error);
    }
    sum.net = fabs(sum.net);
    sum.cell = name_cell(search->boxes, worst_side);
    return sum;
}

QuadratureError quadrature_error(const Space *space, Sides sides, int dimension, Points points,
                                 const Expr *expr)
{
    SCRATCH(scratch);
    const Program *program = program_compile(scratch, &expr, 1);
    Search search = {scratch,
                     dimension,
                     program,
                     boxes_create(scratch, space->mesh, sides),
                     integrand_create(scratch, space, points, program),
                     .pieces = NEW(scratch, MOST_SUBCELLS * KEPT, Piece)};
    sample_evenly(&search);
    Piece *kept = NEW(scratch, KEPT, Piece);
    kept[0] = (Piece){{0, search.boxes->own.total}, .weight = 1};
    for (int count = 1; count > 0; count = draw_pieces(&search, kept))
        split(&search, count, kept);
    return sum_up(&search);
}
