/* Cell matrices must be those of the operator, which acts without them. Refinement would hide a difference.
 */
#include "assembly/sparse.h"
#include "base/dense.h"
#include "run/setup.h"
#include "support/meshes.h"
#include "support/runs.h"

typedef struct {
    const char *text;
    unsigned shapes;
    int order;
    bool factorises; /* on quadrilaterals and hexahedra */
} Trial;

#define CONVECTION                                                                                           \
    "problem: {a: [[2, x], [0, 1]], b: [9, -4*x], c: y}\nboundary: [{at: top, robin: x, flux: 1}]"
#define ELASTICITY "problem: {equation: elasticity, young: 1 + x}"

static const Trial TRIALS[] = {
    {"problem: {a: 2, c: 3}", FEM_TRIA | FEM_QUAD, 2, false},
    {"problem: {a: 2, c: x}", FEM_LINE, 7, false},
    {"problem: {a: exp(x), c: 1}", FEM_QUAD, 9, true},
    {CONVECTION, FEM_TRIA | FEM_QUAD, 4, true},
    {"element: hierarchical\n" CONVECTION, FEM_TRIA | FEM_QUAD, 4, true},
    {"element: serendipity\n" CONVECTION, FEM_QUAD, 5, false},
    {"element: hermite\n" CONVECTION, FEM_TRIA, 3, false},
    {ELASTICITY, FEM_TRIA | FEM_QUAD, 3, true},
    {"element: argyris\n" ELASTICITY, FEM_TRIA, 5, false},
    {"element: bell\nproblem: {equation: plate, c: x}", FEM_TRIA, 5, false},
    {"element: nedelec\nproblem: {equation: curl-curl, a: 1 + y, c: -2}", FEM_TRIA | FEM_QUAD, 4, true},
    {"element: raviart-thomas\nproblem: {equation: grad-div, c: 1}", FEM_QUAD, 4, true},
    {"problem: {a: 2, c: 3}", SOLID_SHAPES, 2, true},
    {"problem: {a: exp(x*z), b: [1, z, -2], c: y}", FEM_HEX, 3, true},
    {"element: hierarchical\nproblem: {a: 1 + z}", FEM_HEX, 3, true},
    {"element: serendipity\nproblem: {a: 1 + z}", FEM_HEX, 2, false},
    {ELASTICITY, FEM_HEX, 2, true},
    {"problem: {equation: elasticity}", FEM_TET, 3, false},
    {"element: nedelec\nproblem: {equation: curl-curl, a: 1 + y, c: -2}", FEM_HEX, 3, true},
    {"element: raviart-thomas\nproblem: {equation: grad-div, c: 1}", FEM_HEX, 3, true}};

/* Sum factorisation must give what the table of the block does. */
static void assert_same_as_table(Arena *arena, const BasisBlock *block, int functions, Random *random)
{
    BasisBlock plain = *block;
    plain.tensor = NULL;
    int jets[JET_COUNT], count = 0;
    for (int jet = 0; jet < JET_COUNT; jet++)
        if (block->jets.of[jet] && random_below(random, 4))
            jets[count++] = jet;
    size_t size = (size_t)(functions + count * block->point_count) * LANES;
    double *in = NEW(arena, size, double), *out[2] = {NEW(arena, size, double), NEW(arena, size, double)};
    for (size_t i = 0; i < size; i++)
        in[i] = random_between(random, -1, 1);
    Workspace *work = workspaces_create(arena);
    for (int i = 0; i < 2; i++) {
        double *given[JET_COUNT], *found[JET_COUNT];
        for (int k = 0; k < count; k++) {
            given[k] = in + (functions + k * block->point_count) * LANES;
            found[k] = out[i] + (given[k] - in);
        }
        block_evaluate(i ? block : &plain, NULL, work, LANES, in, &(JetValues){count, jets, found});
        block_integrate(i ? block : &plain, work, LANES, &(JetValues){count, jets, given}, out[i]);
    }
    dense_add_scaled(size, -1, out[0], out[1]);
    cr_assert_leq(dense_max_norm(size, out[1]), 1e-12 * dense_max_norm(size, out[0]));
}

static void assert_factorises(Arena *arena, const Space *space, const Trial *trial, Random *random)
{
    for (const Kind *kind = space->kinds; kind < space->kinds + space->kind_count; kind++) {
        Rule rule = quadrature_rule(arena, kind->shape, 2 * trial->order + 1 + 2 * random_below(random, 2));
        BasisBlocks blocks = blocks_tabulate(arena, kind->basis, 1, rule, false);
        for (const BasisBlock *block = blocks.items; block < blocks.items + blocks.count; block++) {
            cr_assert_eq(block->tensor != NULL, trial->factorises && kind->shape & (FEM_QUAD | FEM_HEX), "%s",
                         trial->text);
            for (int i = 0; i < 3 && block->tensor; i++)
                assert_same_as_table(arena, block, kind->basis->function_count, random);
        }
    }
}

static void compare(const Trial *trial, Random *random)
{
    SCRATCH(arena);
    const Variant *variant =
        parse_case(arena, arena_print(arena, "mesh: {interval: {cells: 1}}\n%s", trial->text))->variants;
    RunPlugins plugins;
    Setup setup = {variant, .plugins = &plugins};
    ASSERT_OK(plugins_load(arena, variant, &plugins, &error));
    const Mesh *mesh = random_mesh(arena, random, trial->shapes,
                                   2 + random_below(random, trial->shapes & SOLID_SHAPES ? 1 : 5));
    ASSERT_OK(setup_domain(arena, &setup, mesh, trial->order, &error) && setup_system(arena, &setup, &error));
    assert_factorises(arena, setup.space, trial, random);

    size_t size = (size_t)setup.space->dof_count;
    double *vector = NEW(arena, size, double), *applied = NEW(arena, size, double),
           *product = NEW(arena, size, double);
    for (size_t dof = 0; dof < size; dof++)
        vector[dof] = random_between(random, -1, 1);
    const Operator *stiffness = system_stiffness(arena, &setup.system, -1);
    CellMatrices cells = operator_matrices(stiffness, NULL);
    SparseMatrix matrix;
    ASSERT_OK(sparse_assemble(arena, &cells, &matrix, &error) &&
              operator_apply(stiffness, vector, applied, &error));
    sparse_multiply(&matrix, vector, product);
    dense_add_scaled(size, -1, applied, product);
    double difference = dense_max_norm(size, product) / dense_max_norm(size, applied);
    cr_assert(difference < 1e-12, "they differ by %g in %s", difference, trial->text);
}

Test(kernels, matrices_act_as_the_operator_does)
{
    Random random = {5};
    for (int i = 0; i < 2 * COUNT_OF(TRIALS); i++)
        compare(&TRIALS[i % COUNT_OF(TRIALS)], &random);
}
