"""Usage: ngsolve_poisson.py tria|quad CELLS ORDER SOLVER. Prints seconds and energy.

SOLVER is sparsecholesky, or the preconditioner h1amg or bddc for conjugate gradients. The mesh is made off
the clock, since NGSolve's generator of grids is a Python loop.
"""

import sys
import time

import ngsolve as ng
from ngsolve.meshes import MakeStructured2DMesh

shape, cells, order, solver = sys.argv[1], int(sys.argv[2]), int(sys.argv[3]), sys.argv[4]
ng.SetNumThreads(2)
square = MakeStructured2DMesh(quads=shape == "quad", nx=cells, ny=cells, flip_triangles=True)

start = time.perf_counter()
with ng.TaskManager():
    space = ng.H1(square, order=order, dirichlet=".*")
    u, v = space.TnT()
    condense = order > 2
    form = ng.BilinearForm(ng.grad(u) * ng.grad(v) * ng.dx, symmetric=True, condense=condense)
    preconditioner = None if solver == "sparsecholesky" else ng.Preconditioner(form, solver)
    form.Assemble()
    load = ng.LinearForm((1 + ng.exp(ng.x) * ng.sin(3 * ng.y)) * v * ng.dx).Assemble().vec
    if preconditioner is None:
        inverse = form.mat.Inverse(space.FreeDofs(condense), inverse=solver)
    else:
        inverse = ng.CGSolver(form.mat, preconditioner.mat, printrates=False, tol=1e-10, maxiter=999)
    solution, right_side = load.CreateVector(), load.CreateVector()
    right_side.data = load
    if condense:
        right_side.data += form.harmonic_extension_trans * right_side
    solution.data = inverse * right_side
    if condense:
        solution.data += form.harmonic_extension * solution
        solution.data += form.inner_solve * right_side
    energy = ng.InnerProduct(solution, load)
print(time.perf_counter() - start, energy)
