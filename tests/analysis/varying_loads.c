/* Loads that are sums of products f(t) * g(x) are integrated once. `max` hides such a sum. */
#include "analysis/transient_cases.h"

#define STEPS "time: {end: 1, steps: 5, method: bdf2}\n"

Test(varying_loads, give_the_same_whether_or_not_they_are_separated)
{
    static const char *const LOADS[] = {
        "1 + sin(10*t + 3*x)*x",
        "cos(x^2 - t/2 + 1)*sin(t - x)",
        "(exp(x) - t)/(2*(1 + t)*(1 + x))",
        "if(x < 0.5, sin(t), t*exp(x))",
        "if(t > 0.5, exp(x), sqrt(1 - t + 0.5)*sin(x))",
        "if(t > 2, log(x - 2), exp(x))", /* a factor that is no number */
        "if(x > 2, log(t - 2), exp(x))", /* and an amplitude */
        "(1e9 + t)*exp(x) - 1e9*exp(x)", /* products that cancel */
        "sin(x*t) + t",                  /* no such sum */
        "sin(t + x) + sin(2*t + x) + sin(3*t + x) + sin(4*t + x) + sin(5*t + x)"};
    for (int i = 0; i < COUNT_OF(LOADS); i++) {
        SCRATCH(arena);
        const Run *plain = RUN(arena, ROD COLD_ENDS STEPS "problem: {f: '%s'}", LOADS[i]),
                  *hidden = RUN(arena, ROD COLD_ENDS STEPS "problem: {f: 'max(%s, -1e3)'}", LOADS[i]);
        ASSERT_CLOSE(*probed(plain, "u"), *probed(hidden, "u"), 1e-13);
    }
}

/* The penalty's load is so large that, beside it, no loss of digits in the source would show. */
Test(varying_loads, keep_their_digits_far_from_the_origin)
{
    SCRATCH(arena);
    static const char *const PLACES[] = {"x: [0, 1]}}\nprobes: {P: [0.5]}\ntime: {start: 0, end: 1",
                                         "x: [1e4, 10001]}}\nprobes: {P: [10000.5]}\n"
                                         "time: {start: 1e4, end: 10001"};
    double found[2];
    for (int i = 0; i < 2; i++)
        found[i] = *probed(RUN(arena,
                               "mesh: {interval: {cells: 8, %s, steps: 4}\n"
                               "problem: {weak: 'ddt(u)*v + dot(grad(u), grad(v)) = "
                               "(x - t + 1)*(x - t + 2)*(x - t + 3)*(x - t + 4)*v'}\n"
                               "boundary: [{at: left, weak: 1e20*u*v = 1e20*v}]",
                               PLACES[i]),
                           "u");
    ASSERT_CLOSE(found[1], found[0], 1e-9);
}

Test(varying_loads, name_the_time_at_which_they_have_no_value)
{
    SCRATCH(arena);
    ASSERT_REFUSED(arena, STATUS_UNSOLVABLE, "t = 0.6", ROD COLD_ENDS STEPS "problem: {f: x*log(0.5 - t)}");
}
