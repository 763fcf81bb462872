/* A finished run, as those who draw or store it see it. */
#ifndef RUN_SOLUTION_H
#define RUN_SOLUTION_H

#include "assembly/sparse.h"
#include "measure/components.h"

typedef enum {
    FIELD_UNKNOWN,
    FIELD_DERIVED,
    FIELD_ERROR,
    FIELD_MEAN,
    FIELD_DEVIATION,
    FIELD_SPURIOUS
} FieldRole;

typedef struct {
    const char *name; /* "u", "gradient", "error_p", "mode_1", ...; no two of a solution are alike */
    FieldRole role;
    const char *subject; /* the unknown or derived quantity that it shows: "p" for "error_p" */
    int mode;            /* from 1, or 0 */
    TensorRank rank;
    int components, columns;
    bool is_vector;  /* with a component for each axis, which not every list has */
    bool continuous; /* between cells */
} Field;

/* A field that is no function of the space, known on each cell's lattice of Solution.degrees divisions. */
typedef struct {
    const size_t *first_point; /* of each cell */
    const double *values;      /* [first_point[cell] + lattice point][component] */
} LatticeField;

typedef struct {
    const Mesh *mesh;       /* as it was solved on */
    const Mesh *undeformed; /* the same cells before the deformation, or NULL */
    const Mesh
        *adapted; /* of a last adaptive pass, for a case to start from; it proposes the pass's orders */
    const uint8_t *orders;  /* of each cell's element */
    const uint8_t *degrees; /* of the polynomial that shows a cell's geometry and solution in full */
    int field_count;
    const Field *fields; /* the first is the first unknown, of the solution or of the first mode */
    int chosen_count;    /* so many come first that are unknowns, or derived in the case */
    int component_count; /* of all fields together */
    int factor_count;    /* of the space */
    const struct SolutionSource *source;
    int lattice_field_count; /* these are the last of the fields */
    const LatticeField *lattice_fields;
} Solution;

/* Appends a field that is linear between the points of a LatticeField. Both arrays must outlive the solution.
 * Its name gets underscores while another has it. */
void solution_add_lattice_field(Arena *arena, Solution *solution, Field field, const size_t *first_point,
                                const double *values);

static inline ComponentName field_component_name(const Field *field, int component)
{
    return component_name(field->rank, field->components, field->columns, component);
}

/* Whether its form shows the unknown to be the displacement of a solid. */
bool solution_is_displacement(const Solution *solution);

/* The system over all DOFs, before essential conditions. */
bool solution_matrices(Arena *arena, const Solution *solution, SparseMatrix *stiffness, SparseMatrix *mass,
                       Error *error);
/* Ranks call this one together. */
bool solution_load(Arena *arena, const Solution *solution, double **load, Error *error);

/* A DOF, for drawing. */
typedef struct {
    int entity_dimension, entity; /* within the cell */
    double point[3];              /* in the reference cell; the entity's centre for a moment */
    int derivative_order;
    bool moment;
    bool normal, tangential; /* it takes that component or derivative */
    int global;              /* its index in the space */
    int sign;                /* -1 where the cell walks the edge against its direction and that matters */
} DofSketch;

/* One factor's element in one cell. That of a constant has no DOFs to draw. */
typedef struct {
    const char *element;
    int order, dof_count;
    const DofSketch *dofs;
    int piece_count;       /* of a cell that is split into triangles */
    const double *corners; /* [piece][3][2], in the reference cell */
} ElementSketch;

ElementSketch solution_sketch(Arena *arena, const Solution *solution, int factor, int cell);

#endif
