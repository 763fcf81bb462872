"""What reports draw of studies, fields and meshes."""

import itertools
import json
import math
import re

from reports import HELD, SQUARE, SVG, ReportTest
from written import AWKWARD, CONFIGS, FLOW, interpolating, projecting


class Sweeps(ReportTest):
    def rod(self, sweep, **study):
        return {
            "define": {"k": 1, "L": 1},
            "mesh": {"interval": {"x": [0, "L"], "cells": 2}},
            "problem": {"a": "k", "f": 1},
            "boundary": HELD,
            "probes": {AWKWARD: ["L/2"]},
            "study": {"sweep": sweep, **study},
        }

    def points(self, caption):
        places = f"find('.point', figures[{json.dumps(caption)}]).map(node => node.getAttribute('transform'))"
        return [
            [float(word) for word in re.findall(r"[\d.]+", text)] for text in self.browser.evaluate(places)
        ]

    def test_axes_follow_the_values(self):
        self.show(self.rod({"k": [100, 1, 0.01], "L": [1, 2, 3]}, levels=2))
        peak = f"{AWKWARD}: u against k"
        self.assert_figures(peak, "energy against L")
        self.assertIn("L = 3", self.texts("text", peak))
        # The peak is proportional to 1/k, which is a straight line on logarithmic axes.
        first, middle, last = self.points(peak)[:3]
        for axis in range(2):
            self.assertLess(first[axis], last[axis])
            self.assertAlmostEqual(middle[axis], (first[axis] + last[axis]) / 2, delta=0.02)
        first, middle, last = self.points("energy against L")[:3]
        self.assertAlmostEqual(middle[0], (first[0] + last[0]) / 2, delta=0.02)

    def test_a_long_sweep_has_pictures_of_both_ends(self):
        self.show(self.rod({"k": list(range(1, 41))}))
        self.assertEqual(len(self.points("energy against k")), 40)
        names = self.texts("#solution .tabs button")
        self.assertEqual((len(names), names[0], names[-1]), (24, "k = 1", "k = 40"))


class Comparisons(ReportTest):
    def test_elements_side_by_side(self):
        variants = [{"order": 1}, {"order": 2}, {"element": "hct"}]
        self.show(
            {
                "mesh": SQUARE,
                "problem": {"exact": "sin(3*x)*exp(y)"},
                "study": {"levels": 4},
                "compare": variants,
            }
        )
        self.assertEqual(
            self.texts("nav a"),
            ["Convergence", "Results", "Equation", "Solution", "Mesh", "Elements", "Case"],
        )
        costs = itertools.product(("L²", "H¹", "H²"), ("h", "DOFs", "time"))
        self.assert_figures(
            *(f"{norm} error against {cost}" for norm, cost in costs), "error of hct", "512 cells"
        )
        self.assertCountEqual(self.texts(".slope text", "L² error against h"), ["2", "3", "4"])
        self.assertEqual(len(self.texts(".point", "L² error against DOFs")), 12)
        self.assertEqual(len(self.texts("#results tr")), 13)
        self.assertEqual(self.texts("#case pre")[0].strip(), (self.folder / "case.yaml").read_text())
        self.assertEqual(len(self.texts("g > title", "25 DOFs in place, first run")), 25)
        self.assertEqual(len(self.texts("g > title", "edge normals, first run")), 16)
        self.assertEqual(self.texts("#elements .note")[2], "order 3, 12 DOFs")
        self.assertEqual(len(self.texts(".pieces", "hct")), 1)
        self.assert_cheapest()
        self.assertIn(
            "mesh size h", [text.text for text in self.save("L² error against h").iter(SVG + "text")]
        )

    def assert_cheapest(self):
        rows = self.browser.evaluate("find('#cheapest .ruled').map(row => texts('td', row))")
        self.assertGreater(len(rows), 3)
        for target, label, dofs, _, quickest, *_ in rows:
            bound = 10.0 ** int(target[2:].translate(str.maketrans("⁻⁰¹²³⁴⁵⁶⁷⁸⁹", "-0123456789")))
            runs = [run for run in self.summary["runs"] if run["errors"]["l2"] <= bound]
            best = min(runs, key=lambda run: run["dofs"])
            self.assertEqual((label, dofs), (best["label"], f"{best['dofs']:,}"))
            self.assertEqual(quickest, min(runs, key=lambda run: run["seconds"]["total"])["label"])

    def test_estimates_and_failures_are_marked(self):
        case = {
            "mesh": SQUARE,
            "problem": {"f": 1},
            "boundary": HELD,
            "study": {"levels": 3, "orders": [1, 2]},
        }
        self.show({**case, "compare": [{"label": "good"}, {"label": "bad", "element": "absent"}]}, status=2)
        self.assert_figures("estimated L² error against h", "energy against DOFs")
        self.assertIn("good, order 2", self.texts("text", "energy against DOFs"))
        self.assertIn("~ estimated against the finest run", self.texts(".note"))
        self.assertRegex(self.texts(".failure")[0], "^bad failed: .*absent")

    def test_text_stays_text(self):
        mesh = (CONFIGS / "bracket.msh").read_text().replace('"steel"', '"</script><b>&"')
        (self.folder / "named.msh").write_text(mesh)
        case = interpolating("x^3", {"file": "named.msh"}, title=AWKWARD, probes={AWKWARD: [0.035, 0]})
        self.show({**case, "compare": [{"label": AWKWARD}, {"label": "\x01<i>", "order": 2}]})
        self.assertEqual(self.texts("h1") + self.texts("head title"), [AWKWARD] * 2)
        self.assertIn(AWKWARD, self.texts("#results td"))
        self.assertEqual(self.texts("b, i"), [])
        self.assertIn("</script><b>&", self.texts("#mesh text"))
        saved = [text.text for text in self.save("L² error against DOFs").iter(SVG + "text")]
        self.assertTrue(any(text.startswith(AWKWARD[:40]) for text in saved))


class Pictures(ReportTest):
    def test_colours_tell_the_values_on_coarse_and_fine_meshes(self):
        for cells, shape in itertools.product((1, 70), ("tria", "quad")):
            self.show(interpolating("x^2/2 + y^2", {"lshape": {"cells": cells, "shape": shape}}, order=2))
            self.assert_shades(
                "magnitude of gradient",
                lambda x, y: None if x > 0.5 > y else math.hypot(2 * x - 1, 4 * y - 2) / 5**0.5,
            )
        self.assertEqual(len(list(self.save("u").iter(SVG + "image"))), 1)

    def test_the_error_has_its_sign_between_nodes(self):
        self.show(interpolating("x^2", {"rectangle": {"cells": 1}}))
        self.assert_shades("error", lambda x, y: 4 * x * (1 - x))
        self.assertEqual(self.texts(".extremes", "error"), ["from 0 to 0.25"])

    def test_a_million_cells_fit(self):
        self.show(interpolating("x + 2*y^2", {"rectangle": {"cells": 1000, "shape": "quad"}}), threads=2)
        self.assert_shades("magnitude of gradient", lambda x, y: (math.hypot(1, 4 * y) - 1) / (17**0.5 - 1))

    def test_many_variants_fit(self):
        variants = [{"label": f"v{i}", "deform": {"displacement": [f"x*y/{i + 2}", 0]}} for i in range(26)]
        self.solve(
            interpolating("x*y", {"rectangle": {"cells": 14}}, compare=variants, output={"vtk": "none"})
        )
        self.assertLess((self.out / "report.html").stat().st_size, 5e6)

    def test_orders_before_and_after_deformation(self):
        case = interpolating("x*y", {"hp-disk": {"layers": 2}}, element=["lagrange", "transition"])
        self.show({**case, "deform": {"radius": {"cos": [0, 0.2]}}})
        self.assert_figures(
            "40 cells by order, before deformation", "40 cells by order, deformed", "transition"
        )
        self.assertEqual(self.texts("text", "40 cells by order, deformed"), ["order 1", "order 2", "order 3"])

    def test_lines_curves_surfaces_and_constants(self):
        bent = {"inline": {"vertices": [[0, 0, 0], [1, 0, 1], [1, 1, 2]], "cells": [[0, 1], [1, 2]]}}
        meshes = {"line": {"interval": {"cells": 3}}, "curve": bent, "surface": {"file": "saddle.vtk"}}
        variants = [{"label": label, "mesh": mesh} for label, mesh in meshes.items()]
        variants.append({"label": "zero", **interpolating("0", SQUARE)})
        self.show(interpolating("x^3", SQUARE, order=2, compare=variants))
        self.assert_figures("error of line", "error of curve", "error of surface")
        self.assertIn("x", self.texts("text", "error of line"))
        self.assertEqual(self.texts("text", "error of zero"), ["0 everywhere"])

    def test_displacements_stresses_moments_and_arrows(self):
        solid = {"equation": "elasticity", "young": 1, "nu": 0, "exact": ["x*y", "y^2"]}
        variants = [
            {"problem": solid, "order": 2},
            {"problem": {"equation": "plate", "exact": "x^3*y"}, "element": "argyris"},
            {"problem": {"equation": "curl-curl", "c": 1, "exact": ["y", "x*y"]}, "element": "nedelec"},
        ]
        self.show({"mesh": SQUARE, "compare": variants})
        self.assert_figures("u, displaced ×0.05", "u x", "von Mises stress", "moment xx", "moment xy", "curl")
        self.assert_shades("stress yy", lambda x, y: y)
        self.assert_shades("stress xy", lambda x, y: x)
        self.assertEqual(len(self.texts("#elements .note")), 3)
        self.assertTrue(self.browser.evaluate("markup.some(text => text.includes('class=\"arrows\"'))"))


class Studies(ReportTest):
    def test_modes_and_their_convergence(self):
        self.show(
            {
                "mesh": SQUARE,
                "order": 2,
                "problem": {"eigenvalues": 3},
                "boundary": HELD,
                "study": {"levels": 4},
            }
        )
        values = self.summary["runs"][-1]["eigenvalues"]
        self.assert_figures(
            *(f"mode {k + 1}, λ = {values[k]:.7g}" for k in range(3)), "eigenvalues of the last run"
        )
        points = self.texts(".point", "estimated error of λ against h")
        error = self.summary["runs"][1]["eigenvalues"][0] - values[0]
        self.assertEqual((len(points), points[1]), (9, f"λ₁: {error:.3g} with 81 DOFs"))
        self.assertEqual(self.texts(".slope text", "estimated error of λ against h"), ["4"])

    def test_samples(self):
        case = {
            "mesh": {"disk": {"rings": 2}},
            "problem": {"f": 1},
            "boundary": HELD,
            "probes": {"mid": [0, 0]},
        }
        self.show(
            {
                **case,
                "deform": {"radius": {"cos": [0.1, 0.2]}},
                "sampling": {"method": "sobol", "samples": 64},
            }
        )
        self.assert_figures(
            "running mean of integral", "histogram of u at mid", "mean of u", "deviation of u"
        )
        self.assertEqual(sum(map(int, self.texts(".bar title", "histogram of energy"))), 64)
        mean = self.summary["runs"][0]["statistics"]["energy"]["mean"]
        self.assertIn(f"mean {mean:.6g},", self.texts("text", "histogram of energy")[-1])
        self.assertEqual(len(self.texts(".band", "running mean of energy")), 1)
        self.assertEqual(len([caption for caption in self.captions if caption.startswith("sample ")]), 6)


class SeveralFields(ReportTest):
    def test_a_flow(self):
        problem = {"equation": "stokes", "exact": {"u": "curl(sin(x)*exp(y))/50", "p": "x"}}
        derived = {AWKWARD: "y", "error": "sqrt(x - 0.5)", "shear": "grad(u)"}
        keys = {"derived": derived, "integrals": {"mean": "u"}, "probes": {"a": [0.7, 0.4]}}
        self.show({**FLOW, "problem": problem, "study": {"levels": 3}, **keys})
        self.assert_figures("u", "u y", "p", "shear yx", "magnitude of error of u", "error of p")
        self.assert_figures("L² error of p against h", "mean y against DOFs", "p at a against DOFs")
        self.assert_shades("p", lambda x, _: x)
        self.assert_shades(AWKWARD, lambda _, y: y)
        self.assert_shades("error", lambda x, _: math.sqrt(2 * x - 1) if x > 0.5 else None)
        self.assertIn("inner(sigma, grad(v)) - q*div(u)", self.texts("#equation pre")[0])
        self.assertEqual(self.texts("#elements .note")[1], "order 1, 3 DOFs")

    def test_the_form_tells_a_solid_from_other_vectors(self):
        for strain, caption in ("sym(grad(w))", "w, displaced ×0.1"), ("grad(w)", "w"):
            fields = {"w": {"test": "v", "kind": "vector"}}
            problem = {"fields": fields, "weak": f"inner({strain}, grad(v))"}
            self.show({"mesh": SQUARE, "problem": problem, "boundary": [{"at": "all", "value": ["x", 0]}]})
            self.assert_figures(caption)

    def test_every_kind_of_field_on_every_kind_of_mesh(self):
        fields = {"c": ("constant", 2), "A": ("matrix", "x*I"), "w": ("vector", "grad(x^2)")}
        derived = {"list": "[x, c, 3, 4]", "none": "sqrt(-c)"}
        meshes = [{"interval": {"cells": 2}}, SQUARE, {"file": "saddle.vtk"}, {"box": {"cells": 1}}]
        for mesh in meshes:
            with self.subTest(mesh):
                self.show(projecting(mesh, fields, derived=derived))
                self.assert_figures(
                    "c", "list [3]", "error of c", *(["A", "w"] if "interval" in mesh else ["A yx", "w y"])
                )


class Presentable(ReportTest):
    def test_a_plate_has_no_seam_and_its_slopes_are_its_orders(self):
        plate = {"equation": "plate", "exact": "sin(pi*x)^2 * sin(pi*y)^2"}
        mesh = {"rectangle": {"cells": 4}}
        self.show({"mesh": mesh, "element": "argyris", "problem": plate, "study": {"levels": 4}})
        self.assertGreater(self.summary["runs"][-1]["rates"]["l2"], 6.25)
        slopes = [self.texts(".slope text", f"L² error against {cost}") for cost in ("h", "DOFs", "time")]
        self.assertEqual(slopes, [["6"], ["3"], []])
        self.assertEqual(self.browser.evaluate("blanks('u')"), 0)
        self.assertEqual(self.browser.evaluate("collisions()"), [])
        singular = "roundSlope([1, 0.5, 0.25].map(h => [h, h ** 0.68]), [2, 3])"
        self.assertEqual(self.browser.evaluate(f"fractionText({singular})"), "2/3")

    def test_long_numbers_keep_apart_and_round_off_is_no_picture(self):
        solid = {"equation": "elasticity", "young": 5e7, "nu": 0, "exact": ["5.5e-4*x^2", 0]}
        self.show({"mesh": {"rectangle": {"cells": 4}}, "order": 2, "problem": solid})
        self.assertEqual(self.texts("text", "u x")[:-1], [*"012345", "×10−4"])
        self.assertEqual(self.texts("text", "u y"), ["0 everywhere"])
        self.assertEqual(self.browser.evaluate("collisions()"), [])

    def test_a_lone_field_is_compared_with_its_namesake(self):
        fields = {"s": {"test": "r", "kind": "vector"}, "u": {"test": "v"}}
        mixed = {"fields": fields, "weak": "dot(s, r) + u*div(r) + div(s)*v + v"}
        variants = [
            {"label": "mixed", "problem": mixed, "spaces": {"s": "raviart-thomas 1", "u": "discontinuous 0"}},
            {"label": "primal", "problem": {"f": 1}, "boundary": HELD},
        ]
        self.show({"mesh": SQUARE, "study": {"levels": 3}, "compare": variants})
        for field, compared in ("s", False), ("u", True):
            texts = self.texts("text", f"estimated L² error of {field} against h")
            self.assertEqual("primal" in texts, compared)

    def test_a_large_displacement_is_drawn_to_scale(self):
        rubber = {"equation": "hyperelasticity", "young": 1, "nu": 0.3, "exact": ["x/2", 0]}
        self.show({"mesh": SQUARE, "problem": rubber})
        self.assert_figures("u, displaced ×1")


class Hybrids(ReportTest):
    def test_a_matrix_element_is_drawn_and_a_trace_is_left_out(self):
        fields = {"w": {"test": "m"}, "S": {"test": "T", "kind": "symmetric"}}
        problem = {"fields": fields, "weak": "inner(S - [[0, x], [x, 1]], T)", "cell_boundaries": "(w - 1)*m"}
        self.show({"mesh": SQUARE, "spaces": {"w": "trace 1", "S": "regge 1"}, "problem": problem})
        self.assert_shades("S xy", lambda x, _: x)
        self.assertNotIn("w", self.captions)
        self.show({"mesh": SQUARE, "element": "trace", "problem": {"cell_boundaries": "(u - x)*v"}})
        self.assert_figures("h")
