#include "descent.h"
#include <math.h>
#include <string.h>

enum { MOST_STEPS = 300, MOST_HALVINGS = 30, MOST_DOUBLINGS = 4 };

void descent_create(Energy energy, double *positions, Descent *descent)
{
    const fem_domain *domain = energy.domain;
    size_t size = 2 * (size_t)domain->node_count;
    double *work = domain->allocate(domain, 2 * size, sizeof(double));
    *descent = (Descent){energy, .steps_left = MOST_STEPS, work, work + size};
    descent->positions = positions;
}

static size_t size_of(const Descent *descent)
{
    return 2 * (size_t)descent->energy.domain->node_count;
}

static void give_hessian(void *data, int cell, double *matrix)
{
    const Descent *descent = data;
    energy_hessian(&descent->energy, descent->positions, cell, matrix);
}

static void advance(const Descent *descent, double length, double *positions)
{
    for (size_t i = 0; i < size_of(descent); i++)
        positions[i] = descent->positions[i] - length * descent->direction[i];
}

static Level level_at(const Descent *descent, double length)
{
    advance(descent, length, descent->trial);
    return energy_evaluate(&descent->energy, descent->trial, NULL);
}

/* Halves or doubles the step for as long as that lowers the energy. Newton's own is too short where it
 * leaves a barrier. */
static void search_line(Descent *descent)
{
    double length = 1;
    Level best = level_at(descent, length);
    for (int i = 0; i < MOST_HALVINGS && !(best.value < descent->level.value); i++)
        best = level_at(descent, length /= 2);
    if (!(best.value < descent->level.value))
        return;
    double factor = length == 1 ? 2 : 0.5;
    for (int i = 0; i < MOST_DOUBLINGS; i++) {
        Level next = level_at(descent, factor * length);
        if (!(next.value < best.value))
            break;
        best = next;
        length *= factor;
    }
    advance(descent, length, descent->positions);
    descent->level = best;
}

/* `gain` gets the part of the energy that the step has removed. */
static bool step(Descent *descent, double *gain)
{
    const fem_domain *domain = descent->energy.domain;
    descent->steps_left--;
    memset(descent->direction, 0, size_of(descent) * sizeof(double));
    descent->level = energy_evaluate(&descent->energy, descent->positions, descent->direction);
    double before = descent->level.value;
    if (!domain->solve(domain, give_hessian, descent, descent->direction))
        return false;
    search_line(descent);
    *gain = 1 - descent->level.value / before;
    return true;
}

/* The softness for which the determinant has this chi; 0 if it is that large by itself. */
static double softness_for(double determinant, double chi)
{
    return determinant < chi ? 2 * sqrt(chi * (chi - determinant)) : 0;
}

bool descent_run(Descent *descent)
{
    Energy *energy = &descent->energy;
    double gain = 0;
    descent->level = energy_evaluate(energy, descent->positions, NULL);
    double least = descent->level.least;
    energy->softness = softness_for(least, fmax(0.05, -0.2 * least));
    while (descent->steps_left > 0) {
        bool soft = energy->softness > 0;
        if (!step(descent, &gain))
            return false;
        if (!soft && gain < 1e-3)
            break;
        least = descent->level.least;
        double chi = softened(least, energy->softness) * (1 - fmin(fmax(gain, 0.5), 0.9));
        if (soft)
            energy->softness = softness_for(least, chi);
        if (chi < 1e-9)
            break;
    }
    return true;
}
