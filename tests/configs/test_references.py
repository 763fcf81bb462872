"""The reference values that cases and tests quote, computed again by methods that owe nothing to femrun."""

import os
import re
import unittest
from decimal import Decimal
from itertools import product
from pathlib import Path

import numpy as np
from numpy import cos, cosh, pi, sin, sinh, sqrt, tan
from numpy.polynomial.legendre import Legendre, leggauss
from scipy import special
from scipy.integrate import quad
from scipy.linalg import eigh, solve
from scipy.optimize import brentq

SOURCE = Path(os.environ["SOURCE_DIR"])
FREE, SUPPORTED, CLAMPED = 0, 1, 2


def gauss(count):
    """On [0, 1]."""
    points, weights = leggauss(count)
    return (points + 1) / 2, weights / 2


def polynomials(degrees, zeros):
    """On [0, 1], with that many zeros at both ends: repeated integrals of Legendre's, from 0."""
    return [Legendre.basis(degree + zeros, [0, 1]).integ(zeros, lbnd=0) for degree in degrees]


def table(functions, points, derivative=0):
    return np.array([function.deriv(derivative)(points) for function in functions])


class Plate:
    """Ritz's method for the unit square, with D = 1 and nu = 0.3, on products of polynomials."""

    def __init__(self, degrees, sides_x, sides_y):
        self.axes = polynomials(degrees, sides_x), polynomials(degrees, sides_y)
        points, weights = gauss(max(degrees) + 6)
        x, y = ([table(axis, points, k) * sqrt(weights) for k in range(3)] for axis in self.axes)

        def term(test, trial):
            return np.kron(x[test[0]] @ x[trial[0]].T, y[test[1]] @ y[trial[1]].T)

        xx, xy, yy, value = (2, 0), (1, 1), (0, 2), (0, 0)
        self.stiffness = (
            term(xx, xx) + term(yy, yy) + 0.3 * (term(xx, yy) + term(yy, xx)) + 1.4 * term(xy, xy)
        )
        self.mass = term(value, value)
        self.load = np.kron(x[0] @ sqrt(weights), y[0] @ sqrt(weights))

    def bend(self, x, y):
        """The deflection and the two bending moments under a unit load."""
        dofs = np.linalg.solve(self.stiffness, self.load)
        w, xx, yy = (
            dofs @ np.kron(table(self.axes[0], x, i), table(self.axes[1], y, j))
            for i, j in ((0, 0), (2, 0), (0, 2))
        )
        return w, -xx - 0.3 * yy, -yy - 0.3 * xx

    def eigenvalues(self):
        return 1 / eigh(self.mass, self.stiffness + self.mass, eigvals_only=True)[::-1] - 1


def cooks_membrane(degree):
    """Ritz's method on one mapped square, whose left side is held. Gives the rise at (48, 52)."""
    across = polynomials(range(degree), 0)
    along = [function.integ(lbnd=0) for function in across]
    points, weights = gauss(degree + 4)
    s, t = np.repeat(points, len(points)), np.tile(points, len(points))
    height = 44 - 28 * s  # x = 48 s, and y = 44 s + height t
    by_y = np.kron(table(along, points), table(across, points, 1)) / height
    by_x = (np.kron(table(along, points, 1), table(across, points)) - by_y * (44 - 28 * t)) / 48
    area = 48 * height * np.kron(weights, weights)
    xx, xy, yy = ((a * area) @ b.T for a, b in ((by_x, by_x), (by_x, by_y), (by_y, by_y)))
    stiffness = 9 / 8 * np.block([[xx + yy / 3, (xy + xy.T) / 3], [(xy + xy.T) / 3, yy + xx / 3]])
    load = np.kron(table(along, 1), table(across, points) @ weights)
    rise = solve(stiffness, np.concatenate([0 * load, load]), assume_a="pos")[len(load) :]
    return rise @ np.kron(table(along, 1), table(across, 0.5))


def elastica(load):
    """The retreat and the fall of a cantilever's tip. Its angle a has a'^2 = 2 load (sin(tip) - sin(a))."""

    def along(function, tip):
        s, weights = gauss(200)  # a = tip (1 - s^2) removes the root at the tip
        angle = tip * (1 - s**2)
        return weights @ (function(angle) * 2 * tip * s / sqrt(2 * load * (sin(tip) - sin(angle))))

    tip = brentq(lambda tip: along(np.ones_like, tip) - 1, 0.1, 1.55)
    return 1 - along(cos, tip), along(sin, tip)


def torsion(amplitudes):
    """The area, the integral of u and u(0): u is -r^2/4 plus harmonic polynomials, fitted at the rim."""
    phi, k = np.arange(96) * 2 * pi / 96, np.arange(20)
    r = 1 + amplitudes @ np.array([cos(phi), cos(2 * phi), sin(phi), sin(2 * phi)])
    powers = (r * np.exp(1j * phi))[:, None] ** k
    harmonics, degrees = np.hstack([powers.real, powers.imag[:, 1:]]), np.hstack([k, k[1:]])
    fit = np.linalg.lstsq(harmonics, r**2 / 4, rcond=None)[0]
    return (
        pi * np.mean(r**2),
        2 * pi * np.mean(r**2 * (harmonics @ (fit / (degrees + 2))) - r**4 / 16),
        fit[0],
    )


class References(unittest.TestCase):
    def quotes(self, file, *pairs):
        """The file has each number, and that is the value beside it, rounded."""
        for digits, value in pairs:
            with self.subTest(file=file, digits=digits):
                self.assertTrue(re.search(rf"{re.escape(digits)}(?!\d)", (SOURCE / file).read_text("utf-8")))
                last_place = 10.0 ** Decimal(digits).as_tuple().exponent
                self.assertAlmostEqual(float(digits), value, delta=0.5 * last_place + 1e-14 * abs(value))

    def test_clamped_plate(self):
        plate = Plate(range(0, 50, 2), CLAMPED, CLAMPED)
        sag, moment, _ = plate.bend(0.5, 0.5)
        self.quotes("tests/assembly/plate.c", ("1.265319087e-3", sag), ("2.290509078e-2", moment))
        self.quotes("configs/clamped-plate.yaml", ("0.00126532", sag), ("-0.0513338", plate.bend(0, 0.5)[1]))
        self.quotes("tests/study/eigenvalues.c", ("1294.93398", plate.eigenvalues()[0]))

    def test_plates_with_other_sides(self):
        sag = Plate(range(0, 30, 2), SUPPORTED, SUPPORTED).bend(0.5, 0.5)[0]
        self.quotes("configs/c0-penalty.yaml", ("0.004062353", sag))
        self.quotes("tests/space/essential.c", ("0.00406235266", sag))
        middle = Plate(range(0, 20, 2), SUPPORTED, FREE).bend(0.5, 0.5)
        self.quotes("tests/assembly/plate.c", *zip(("0.01309", "0.1225", "0.0271"), middle, strict=True))
        tones = sqrt(Plate(range(14), FREE, FREE).eigenvalues()[3:6])
        self.quotes("tests/study/eigenvalues.c", *zip(("13.468", "19.596", "24.270"), tones, strict=True))

    def test_cooks_membrane(self):
        self.quotes("configs/cook.yaml", ("23.97", cooks_membrane(26)))

    def test_elastica(self):
        (near, low), (nearer, lower) = elastica(2), elastica(10)
        self.quotes("configs/elastica.yaml", ("0.16064", near), ("0.49346", low))
        for file in ("configs/elastica.yaml", "tests/analysis/newton.c"):
            self.quotes(file, ("0.55500", nearer), ("0.81061", lower))

    def test_nafems_t2_by_the_balance_at_its_end(self):
        end = brentq(lambda u: 55.6 * (1000 - u) / 0.1 - 0.98 * 5.67e-8 * (u**4 - 300**4), 300, 1000)
        self.quotes("configs/t2.yaml", ("927.0", end))

    def test_nafems_t3_by_a_sine_series(self):
        n, omega, t = np.arange(1, 2000), pi / 40, 32
        decay = 35 / (7200 * 440.5) * (n * pi / 0.1) ** 2
        lag = (decay * (cos(omega * t) - np.exp(-decay * t)) + omega * sin(omega * t)) / (decay**2 + omega**2)
        u = 80 * sin(omega * t) + np.sum(200 * omega * (-1.0) ** n / (n * pi) * lag * sin(0.8 * n * pi))
        self.quotes("configs/t3.yaml", ("36.60", u))

    def test_nafems_t4_by_separation_of_variables(self):
        h, u = 750 / 52, 0
        for n in range(40):
            k = brentq(lambda k: k * sin(0.6 * k) - h * cos(0.6 * k), n * pi / 0.6, (n + 0.5) * pi / 0.6)
            amplitude = 100 * sin(0.6 * k) / (0.3 * k + sin(1.2 * k) / 4)
            u += (
                amplitude
                * cos(0.6 * k)
                * (k * cosh(0.8 * k) + h * sinh(0.8 * k))
                / (k * cosh(k) + h * sinh(k))
            )
        self.quotes("tests/assembly/diffusion.c", ("18.2538", u), ("18.3", u))

    def test_squares_by_fourier_series(self):
        k = np.arange(1, 40, 2)
        at_centre = sin(k * pi / 2) / cosh(k * pi / 2)
        self.quotes("tests/install/test_install.py", ("0.07367135", 1 / 8 - at_centre @ (4 / (k * pi) ** 3)))
        sines = [2 * quad(lambda x: sqrt(x) - x, 0, 1, weight="sin", wvar=n * pi)[0] for n in k]
        self.quotes("tests/space/domains.c", ("0.594112", 0.5 + at_centre @ sines))

    def test_random_shapes_by_collocation(self):
        points, weights = leggauss(5)
        picks = np.array(list(product(range(5), repeat=4)))
        values = np.array([torsion(points[pick] * [0.06, 0.12, 0.1, 0.05]) for pick in picks])
        chances = np.prod(weights[picks] / 2, axis=1)
        means = chances @ values
        figures = *means, sqrt(chances @ (values[:, 1] - means[1]) ** 2)
        quoted = "3.15756242", "0.39231066", "0.24732287", "0.00208322"
        self.quotes("configs/random-shapes.yaml", *zip(quoted, figures, strict=True))

    def test_roots_of_beams_and_drums(self):
        def wave_number(product, near):
            return brentq(lambda k: cos(k) * cosh(k) - product, near - 1, near + 1, xtol=1e-15)

        self.quotes("tests/study/accuracy.c", ("1.8751040687119611", wave_number(-1, 2)))
        self.quotes("tests/deform/maps.c", ("2.404825557695773", special.jn_zeros(0, 1)[0]))
        self.quotes(
            "tests/study/eigenvalues.c",
            ("4.730040744862704", wave_number(1, 5)),
            ("7.853204624095838", wave_number(1, 8)),
            ("5.783185962946785", special.jn_zeros(0, 1)[0] ** 2),
            ("14.68197064212389", special.jn_zeros(1, 1)[0] ** 2),
            ("3.389957716671889", special.jnp_zeros(1, 1)[0] ** 2),
            ("9.328363213746358", special.jnp_zeros(2, 1)[0] ** 2),
        )

    def test_integrals(self):
        self.quotes(
            "configs/wave.yaml", ("0.5380795069", special.dawsn(1)), ("0.3013403889", special.dawsn(2))
        )
        energy = 2 * quad(lambda t: cos(t) ** (-4 / 3), 0, pi / 4)[0]
        self.quotes("configs/lshape.yaml", ("1.8362266618751626", energy))

    def test_tadas_formula(self):
        def intensity(a):
            angle = pi * a / 2
            return sqrt(2 * tan(angle)) / cos(angle) * (0.752 + 2.02 * a + 0.37 * (1 - sin(angle)) ** 3)

        self.quotes("configs/cracked-plate.yaml", ("1.3241", intensity(0.25)), ("3.5426", intensity(0.5)))
