/* Solves one problem twice: with femrun's solver, and with conjugate gradients on femrun's matrices.
 *
 *     cc poisson.c $(pkg-config --cflags --libs femrun) -o poisson */
#include <femrun/femrun.h>
#include <stdio.h>
#include <stdlib.h>

static const char CASE[] = "mesh: {rectangle: {cells: 8}}\n"
                           "order: 4\n"
                           "problem: {f: 1}\n"
                           "boundary: [{at: all, value: 0}]\n"
                           "probes: {centre: [0.5, 0.5]}\n";

static femrun_error error;

static void require(bool done)
{
    if (done)
        return;
    fprintf(stderr, "%s\n", error.message);
    exit(error.status);
}

static void *zeros(int count, size_t size)
{
    void *array = calloc((size_t)count + 1, size);
    if (!array)
        abort();
    return array;
}

static double centre_by_femrun(femrun_case *input)
{
    femrun_results *results = NULL;
    double value = 0;
    require(femrun_run(input, NULL, &results, &error));
    require(femrun_results_number(results, 0, "probes.centre.u", &value, &error));
    femrun_results_free(results);
    return value;
}

/* Numbers the boundary's DOFs last, and returns how many come before them. */
static int put_boundary_last(femrun_space *space)
{
    int count = femrun_space_dof_count(space), unknowns = 0, passed = 0;
    int *fixed = zeros(count, sizeof(int)), *numbers = zeros(count, sizeof(int));
    int fixed_count = femrun_space_boundary_dofs(space, "all", fixed, count, &error);
    require(fixed_count >= 0);
    for (int dof = 0; dof < count; dof++)
        numbers[dof] = passed < fixed_count && fixed[passed] == dof ? count - ++passed : unknowns++;
    require(femrun_space_renumber(space, numbers, &error));
    free(fixed);
    free(numbers);
    return unknowns;
}

static double dot(int size, const double *x, const double *y)
{
    double sum = 0;
    for (int i = 0; i < size; i++)
        sum += x[i] * y[i];
    return sum;
}

/* With the first `size` rows and columns. */
static void multiply(const femrun_matrix *matrix, int size, const double *x, double *y)
{
    for (int row = 0; row < size; row++) {
        y[row] = 0;
        for (size_t k = matrix->row_start[row]; k < matrix->row_start[row + 1]; k++)
            y[row] += matrix->columns[k] < size ? matrix->values[k] * x[matrix->columns[k]] : 0;
    }
}

/* `x` comes as zeros, and `residual` as the load. */
static void conjugate_gradients(const femrun_matrix *matrix, int size, double *residual, double *x)
{
    double *direction = zeros(size, sizeof(double)), *product = zeros(size, sizeof(double));
    double square = dot(size, residual, residual), goal = 1e-28 * square, before = square;
    while (square > goal) {
        for (int i = 0; i < size; i++)
            direction[i] = residual[i] + square / before * direction[i];
        multiply(matrix, size, direction, product);
        double step = square / dot(size, direction, product);
        for (int i = 0; i < size; i++) {
            x[i] += step * direction[i];
            residual[i] -= step * product[i];
        }
        before = square;
        square = dot(size, residual, residual);
    }
    free(direction);
    free(product);
}

static double centre_by_hand(femrun_case *input)
{
    femrun_space *space = femrun_space_create(input, 0, &error);
    require(space);
    int count = femrun_space_dof_count(space), unknowns = put_boundary_last(space);
    double *load = zeros(count, sizeof(double)), *solution = zeros(count, sizeof(double)), value = 0;
    femrun_matrix *stiffness = femrun_space_matrix(space, FEMRUN_STIFFNESS, &error);
    require(stiffness && femrun_space_load(space, load, &error));
    conjugate_gradients(stiffness, unknowns, load, solution);
    require(femrun_space_evaluate(space, solution, 1, (double[]){0.5, 0.5, 0}, &value, NULL, &error));
    free(load);
    free(solution);
    femrun_matrix_free(stiffness);
    femrun_space_free(space);
    return value;
}

int main(void)
{
    femrun_case *input = femrun_case_parse(CASE, NULL, &error);
    require(input);
    printf("femrun               %.12f\n", centre_by_femrun(input));
    printf("conjugate gradients  %.12f\n", centre_by_hand(input));
    femrun_case_free(input);
    return 0;
}
