"""Usage: skfem_problems.py poisson|plate CELLS. Prints seconds and energy."""

import sys
import time

import numpy as np
import pyamg
import skfem
from skfem.helpers import dd, ddot
from skfem.models import laplace, unit_load


def poisson(square: skfem.MeshTri) -> float:
    basis = skfem.Basis(square, skfem.ElementTriP1())
    source = skfem.LinearForm(lambda v, w: (1 + np.exp(w.x[0]) * np.sin(3 * w.x[1])) * v)
    system = laplace.assemble(basis), source.assemble(basis)
    matrix, load = skfem.condense(*system, D=basis.get_dofs(), expand=False)
    matrix.eliminate_zeros()
    return float(load @ pyamg.ruge_stuben_solver(matrix).solve(load, tol=1e-10, accel="cg"))


def plate(square: skfem.MeshTri) -> float:
    basis = skfem.Basis(square, skfem.ElementTriArgyris(), intorder=6)
    bending = skfem.BilinearForm(lambda u, v, _: ddot(dd(u), dd(v)))
    upright = basis.get_dofs(lambda x: x[0] * (1 - x[0]) == 0).drop("u_xx").all()
    level = basis.get_dofs(lambda x: x[1] * (1 - x[1]) == 0).drop("u_yy").all()
    load = unit_load.assemble(basis)
    return float(
        load @ skfem.solve(*skfem.condense(bending.assemble(basis), load, D=np.union1d(upright, level)))
    )


start = time.perf_counter()
ticks = np.linspace(0, 1, int(sys.argv[2]) + 1)
energy = {"poisson": poisson, "plate": plate}[sys.argv[1]](skfem.MeshTri.init_tensor(ticks, ticks))
print(time.perf_counter() - start, energy)
