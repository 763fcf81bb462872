"""Usage: dolfinx_volumes.py cube|block CELLS. Solves with MUMPS, and prints seconds and energy."""

import sys
import time

import numpy as np
import ufl
from dolfinx import fem, mesh
from mpi4py import MPI

MUMPS = {"ksp_type": "preonly", "pc_type": "cholesky", "pc_factor_mat_solver_type": "mumps"}
YOUNG, NU = 1.0, 0.3
SHEAR, LAME = YOUNG / (2 + 2 * NU), YOUNG * NU / ((1 + NU) * (1 - 2 * NU))


def poisson(cube: mesh.Mesh) -> tuple[ufl.Form, ufl.Form, fem.DirichletBCMetaClass]:
    space = fem.FunctionSpace(cube, ("Lagrange", 1))
    cube.topology.create_connectivity(2, 3)
    held = fem.locate_dofs_topological(space, 2, mesh.exterior_facet_indices(cube.topology))
    u, v, x = ufl.TrialFunction(space), ufl.TestFunction(space), ufl.SpatialCoordinate(cube)
    load = (1 + ufl.exp(x[0]) * ufl.sin(3 * x[1]) * x[2]) * v * ufl.dx(degree=3)
    return ufl.dot(ufl.grad(u), ufl.grad(v)) * ufl.dx, load, fem.dirichletbc(np.array(0.0), held, space)


def elasticity(cube: mesh.Mesh) -> tuple[ufl.Form, ufl.Form, fem.DirichletBCMetaClass]:
    space = fem.VectorFunctionSpace(cube, ("Lagrange", 2))
    left = mesh.locate_entities_boundary(cube, 2, lambda x: np.isclose(x[0], 0))
    held = fem.locate_dofs_topological(space, 2, left)
    u, v = ufl.TrialFunction(space), ufl.TestFunction(space)
    stress = 2 * SHEAR * ufl.sym(ufl.grad(u)) + LAME * ufl.div(u) * ufl.Identity(3)
    return ufl.inner(stress, ufl.grad(v)) * ufl.dx, -v[2] * ufl.dx, fem.dirichletbc(np.zeros(3), held, space)


def solve(n: int) -> float:
    state = poisson if sys.argv[1] == "cube" else elasticity
    stiffness, load, support = state(mesh.create_unit_cube(MPI.COMM_WORLD, n, n, n))
    problem = fem.petsc.LinearProblem(
        stiffness,
        load,
        [support],
        petsc_options=MUMPS,
        jit_params={"cffi_extra_compile_args": ["-O3", "-march=native"]},
    )
    return float(problem.solve().vector.dot(problem.b))


solve(3)  # compiles the forms, off the clock
start = time.perf_counter()
energy = solve(int(sys.argv[2]))
if MPI.COMM_WORLD.rank == 0:
    print(time.perf_counter() - start, energy)
