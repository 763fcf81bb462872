"""Usage: dolfinx_curved.py MESH.npz ORDER.

Prints the seconds for assembling matrix and load, those for the L2 and H1 errors, and the H1 error.
The problem is that of cases/curved.yaml. The matrix's sparsity pattern is built off the clock.
"""

import sys
import time

import numpy as np
import ufl
from dolfinx import fem, mesh
from mpi4py import MPI
from petsc4py import PETSc

WORLD = MPI.COMM_WORLD
JIT = {"cffi_extra_compile_args": ["-O3", "-march=native"]}
order = int(sys.argv[2])
arrays = np.load(sys.argv[1])
share = slice(None if WORLD.rank == 0 else 0)
geometry = ufl.Mesh(ufl.VectorElement("Lagrange", ufl.triangle, 2))
domain = mesh.create_mesh(WORLD, arrays["cells"][share], arrays["points"][share], geometry)
space = fem.FunctionSpace(domain, ("Lagrange", order))

u, v, x = ufl.TrialFunction(space), ufl.TestFunction(space), ufl.SpatialCoordinate(domain)
exact = ufl.sin(20 * x[0]) * ufl.cos(15 * x[1])
a = 2 + ufl.sin(3 * x[0] * x[1])
dx = ufl.dx(degree=2 * order + 1)
stiffness = fem.form((a * ufl.dot(ufl.grad(u), ufl.grad(v)) + u * v) * dx, jit_params=JIT)
source = fem.form((exact - ufl.div(a * ufl.grad(exact))) * v * dx, jit_params=JIT)
matrix, load = fem.petsc.create_matrix(stiffness), fem.petsc.create_vector(source)

WORLD.barrier()
start = time.perf_counter()
fem.petsc.assemble_matrix(matrix, stiffness)
matrix.assemble()
fem.petsc.assemble_vector(load, source)
load.ghostUpdate(PETSc.InsertMode.ADD, PETSc.ScatterMode.REVERSE)
assembly_seconds = time.perf_counter() - start

flux = a * ufl.dot(ufl.grad(exact), ufl.FacetNormal(domain)) * v * ufl.ds(degree=2 * order + 3)
boundary_load = fem.petsc.assemble_vector(fem.form(flux, jit_params=JIT))
boundary_load.ghostUpdate(PETSc.InsertMode.ADD, PETSc.ScatterMode.REVERSE)
solver = PETSc.KSP().create(WORLD)
solver.setOperators(matrix)
solver.setType("preonly")
solver.getPC().setType("cholesky")
solver.getPC().setFactorSolverType("mumps")
solution = fem.Function(space)
solver.solve(load + boundary_load, solution.vector)
solution.x.scatter_forward()

error = solution - exact
squares = [error**2, ufl.dot(ufl.grad(error), ufl.grad(error))]
forms = [fem.form(square * ufl.dx(degree=2 * order + 4), jit_params=JIT) for square in squares]
WORLD.barrier()
start = time.perf_counter()
norms = [WORLD.allreduce(fem.assemble_scalar(form)) ** 0.5 for form in forms]
if WORLD.rank == 0:
    print(assembly_seconds, time.perf_counter() - start, norms[1])
