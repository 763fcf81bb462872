"""Usage: dolfinx_poisson.py tria|quad CELLS ORDER mumps|amg. Prints seconds and energy."""

import sys
import time

import ufl
from dolfinx import fem, mesh
from mpi4py import MPI
from petsc4py import PETSc

SOLVERS = {
    "mumps": {"ksp_type": "preonly", "pc_type": "cholesky", "pc_factor_mat_solver_type": "mumps"},
    "amg": {"ksp_type": "cg", "ksp_rtol": 1e-10, "pc_type": "hypre"},
}
shape, cells, order, solver = sys.argv[1], int(sys.argv[2]), int(sys.argv[3]), sys.argv[4]


def solve(n: int) -> float:
    kind = mesh.CellType.triangle if shape == "tria" else mesh.CellType.quadrilateral
    square = mesh.create_unit_square(MPI.COMM_WORLD, n, n, kind)
    space = fem.FunctionSpace(square, ("Lagrange", order))
    square.topology.create_connectivity(1, 2)
    rim = fem.locate_dofs_topological(space, 1, mesh.exterior_facet_indices(square.topology))
    u, v, x = ufl.TrialFunction(space), ufl.TestFunction(space), ufl.SpatialCoordinate(square)
    problem = fem.petsc.LinearProblem(
        ufl.dot(ufl.grad(u), ufl.grad(v)) * ufl.dx(degree=2 * order),
        (1 + ufl.exp(x[0]) * ufl.sin(3 * x[1])) * v * ufl.dx(degree=2 * order + 1),
        [fem.dirichletbc(PETSc.ScalarType(0), rim, space)],
        petsc_options=SOLVERS[solver],
        jit_params={"cffi_extra_compile_args": ["-O3", "-march=native"]},
    )
    return float(problem.solve().vector.dot(problem.b))


solve(4)  # compiles the forms, off the clock
start = time.perf_counter()
energy = solve(cells)
if MPI.COMM_WORLD.rank == 0:
    print(time.perf_counter() - start, energy)
