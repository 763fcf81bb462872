"""The best shape for a cooling fin of a given weight, found by SciPy.

A long fin has more surface, but it is thinner and its tip stays cold. The theory of thin fins says that the
best one has L sqrt(2 h / (k t)) = 1.419, for the length L and the thickness t.
"""

from math import sqrt

from scipy.optimize import minimize_scalar

import femrun

CONDUCTIVITY = 200  # k of aluminium, in W/(m K)
COOLING = 25  # h of moving air, in W/(m^2 K)
AREA = 1e-4  # of the cross-section, in m^2


def heat_flow(length: float) -> float:
    """In watts for each metre of width, when the root is 50 degrees warmer than the air."""
    case = {
        "mesh": {"rectangle": {"x": (0, length), "y": (0, AREA / length), "cells": (20, 2), "shape": "quad"}},
        "order": 3,
        "problem": {"a": CONDUCTIVITY},
        "boundary": [{"at": "left", "value": 50}, {"at": ("top", "bottom"), "robin": COOLING}],
    }
    return float(femrun.run(case, report=False).runs[0]["fluxes"]["left"])


best = minimize_scalar(lambda length: -heat_flow(length), bounds=(0.01, 0.3), method="bounded")
thickness = AREA / best.x
print(
    f"The best fin is {1000 * best.x:.1f} mm by {1000 * thickness:.2f} mm, and carries {-best.fun:.1f} W/m."
)
print(f"L sqrt(2 h / (k t)) = {best.x * sqrt(2 * COOLING / (CONDUCTIVITY * thickness)):.3f}")
