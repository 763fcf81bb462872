/* What a study measures. A number that does not apply is NaN. */
#ifndef MEASURE_RESULTS_H
#define MEASURE_RESULTS_H

#include "base/error.h"
#include "element/jet.h"
#include "form/tensor_rank.h"
#include <stdint.h>

enum { MAX_NORMS = 3 };

/* A named number, or a list of them. */
typedef struct {
    const char *name;
    TensorRank rank; /* a vector is a list even on a line */
    int count;
    double values[MAX_OBSERVED];
    int columns; /* of a matrix */
} Quantity;

typedef struct {
    const char *name;
    int count;
    const Quantity *quantities; /* "u" first, then "gradient", "stress", ... */
} ProbeReading;

typedef struct {
    const char *norm; /* "l2", "h1", "h2", "curl" or "div" */
    double error;
    double rate, dof_rate; /* against the run before of the same label */
    double round_off;      /* an error below this has no rates */
} ErrorNorm;

/* One field of a weak form, or of an equation that has several. */
typedef struct {
    const char *name, *element;
    int order; /* the highest */
    int dofs;
    Quantity integral;
    int norm_count; /* the first field's errors are the run's own */
    ErrorNorm errors[MAX_NORMS];
} FieldResult;

typedef struct {
    double mesh, dofs, assemble, solve, post, total;
    double diagnostics;
    double estimate;   /* of an adaptive pass; marking and refining count as the next one's mesh */
    double cumulative; /* of an adaptive pass: its total, and those of the passes before */
    double samples;    /* of a sampled run, whose other phases are those of its central shape */
} Seconds;

/* A name under `define`, with the value that a sweep has given it. */
typedef struct {
    const char *name;
    double value;
    bool only_sizes; /* it reaches the `size` of a drawing's cells, and nothing else */
} Parameter;

typedef struct {
    int count; /* 0 without a sweep */
    const Parameter *items;
    const char *text; /* "L = 2, k = 0.5" */
} Parameters;

/* What is measured at one saved time. The counts are the run's. */
typedef struct {
    double time;
    const ProbeReading *probes;
    const Quantity *integrals;
} Moment;

typedef struct {
    int steps;   /* that were accepted */
    int resumed; /* those of them that an earlier run took */
    int count;   /* of the moments; 0 in a steady run */
    Moment *moments;
    int coarser; /* so many runs before this one is the same with fewer steps; 0 if none is */
} History;

typedef struct {
    const char *label;
    int variant;
    Parameters parameters;
    const char *element; /* the plugins that took cells, joined by ", " */
    int level;
    int lowest_order, highest_order;
    int cells, vertices, dofs, unknowns;
    int64_t nonzeros; /* of the matrix on the unknowns */
    double h, measure, energy, potential;
    double regular_h;  /* before any distortion, whose largest cell is a matter of chance; rates go by this */
    int remeshed;      /* so many runs before this one is the same with another `size`; 0 if none is */
    double size_ratio; /* of that run's mean cell to this one's */
    double jacobian_ratio; /* the least min det J / max det J of a cell */
    Quantity integral;
    int norm_count;
    ErrorNorm errors[MAX_NORMS];
    bool errors_estimated; /* against the finest run, for want of an exact solution */
    int field_count;       /* 0 for a named equation of one field. What stands above is the first field's. */
    FieldResult *fields;
    int integral_count;
    const Quantity *integrals;
    int probe_count;
    const ProbeReading *probes;
    int flux_count;
    const Quantity *fluxes; /* by boundary group */
    int reaction_count;
    const Quantity *reactions; /* by the group of each support */
    int eigenvalue_count;
    const double *eigenvalues;
    ErrorNorm *eigenvalue_errors;    /* of each, estimated against the finest run; NULL where there is none */
    int eigenvalue_offset;           /* eigenvalue i is the finest run's i + offset */
    bool has_inf_sup, has_condition; /* they were asked for */
    double inf_sup, condition;
    int spurious;
    bool spurious_in_doubt; /* some may only have a constant too small to resolve */
    bool unsolved;          /* since those modes make the system singular */
    /* These three are of adaptive passes, and of the uniform runs that a study sets beside them. */
    double estimate;          /* of the error in the energy norm */
    double relative_estimate; /* over the root of the energy */
    double energy_error;      /* against the exact solution */
    const char *adapt;        /* "h" or "hp" for a pass, whose number is its level; else NULL */
    bool is_last_pass;
    int newton_steps;   /* of a nonlinear run, or of its last time step; else 0 */
    const char *solver; /* as the key would name it; NULL if nothing was solved */
    int iterations;     /* the most that one linear system took; 0 if the solver is direct */
    History history;
    const struct Statistics *statistics; /* NULL unless sampled */
    Seconds seconds;
} Run;

/* A variant that ended early. Its earlier runs stand. */
typedef struct {
    const char *label;
    Status status;
    const char *message;
    Parameters parameters;
} Failure;

typedef struct {
    int run_count, failure_count, warning_count;
    Run *runs;
    Failure *failures;
    const char **warnings; /* each once */
} Results;

#endif
