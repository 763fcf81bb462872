#include "case/support.h"

Test(sections, defaults)
{
    SCRATCH(arena);
    Study study = study_of(arena, SQUARE, NULL);
    const Variant *variant = study.variants;
    cr_assert_eq(study.variant_count, 1);
    cr_assert_str_eq(study.title, "");
    cr_assert_str_eq(variant->label, "lagrange");
    cr_assert_eq(variant->cell_maps.count, 4);
    cr_assert_null(variant->solver.text);
    cr_assert(variant->mesh.x[0] == 0 && variant->mesh.y[1] == 1 && variant->mesh.fill == FILL_TRIA);
    cr_assert(variant->spaces->order.count == 0 && variant->levels == 1 && variant->order_count == 0);
    cr_assert(strcmp(variant->problem.equation->name, "diffusion") == 0 && !variant->problem.has_boundary);
    cr_assert(variant->deformation.kind == DEFORM_NONE && variant->sampling.method == SAMPLING_NONE);
    cr_assert(variant->output.vtk == VTK_VTU && variant->output.report && !variant->output.matrices);
}

Test(sections, generators)
{
    SCRATCH(arena);
    MeshSource mesh = variant_of(arena, "define: {n: 3}\nmesh: {rectangle: {x: [-1, pi], cells: [n, "
                                        "0.6/0.1], shape: crossed}, refine: 2}")
                          ->mesh;
    cr_assert(mesh.origin == MESH_RECTANGLE && mesh.fill == FILL_CROSSED && mesh.refine == 2);
    cr_assert(mesh.x[0] == -1 && mesh.x[1] == M_PI && mesh.cells[0] == 3 && mesh.cells[1] == 6);
    mesh = variant_of(arena, "mesh: {interval: {cells: 5}}")->mesh;
    cr_assert(mesh.origin == MESH_INTERVAL && mesh.cells[0] == 5);
    mesh = variant_of(arena, "mesh: {lshape: {cells: 4, shape: quad}}")->mesh;
    cr_assert(mesh.origin == MESH_LSHAPE && mesh.cells[0] == 4 && mesh.fill == FILL_QUAD);
    mesh = variant_of(arena, "mesh: {disk: {rings: 7}}")->mesh;
    cr_assert(mesh.origin == MESH_DISK && mesh.rings == 7 && mesh.radius == 1);
    mesh = variant_of(arena, "mesh: {hp-disk: {layers: 3}}")->mesh;
    cr_assert(mesh.origin == MESH_HP_DISK && mesh.layers == 3);
}

Test(sections, layered_disk)
{
    SCRATCH(arena);
    LayeredDisk disk =
        variant_of(arena, "mesh:\n  layered-disk:\n    center: {cells: 7, order: 4}\n    grading: s^2\n"
                          "    layers: [{pattern: [in, quad, out], offset: -1/2, order: 3}, {pattern: quad}]")
            ->mesh.layered;
    cr_assert(disk.center_cells == 7 && disk.center_order == 4 && disk.layer_count == 2);
    cr_assert_arr_eq(disk.layers[0].pattern, ((Tile[]){TILE_IN, TILE_QUAD, TILE_OUT}), 3 * sizeof(Tile));
    cr_assert(disk.layers[0].offset == -0.5 && disk.layers[0].order == 3);
    cr_assert(disk.layers[1].tile_count == 1 && disk.layers[1].order == 0);
    cr_assert_eq(value_of(disk.grading), 25);
}

Test(sections, inline_mesh)
{
    SCRATCH(arena);
    InlineMesh mesh =
        variant_of(arena, "mesh: {inline: {vertices: [[0, 0], [2^3, 0], [0, 1]], cells: [[2, 0, 1]]}}")
            ->mesh.listed;
    cr_assert(mesh.vertex_count == 3 && mesh.cell_count == 1 && mesh.cells->vertex_count == 3);
    cr_assert_arr_eq(mesh.vertices, ((double[]){0, 0, 0, 8, 0, 0, 0, 1, 0}), 9 * sizeof(double));
    cr_assert_arr_eq(mesh.cells->vertices, ((int[]){2, 0, 1}), 3 * sizeof(int));
}

Test(sections, paths_start_at_the_case)
{
    SCRATCH(arena);
    const Variant *variant = variant_of(arena, "mesh: {file: pièce à.msh}\nplugins: [lib, /opt/lib]\n"
                                               "element: [mine.so, ../yours, lagrange]\nsolver: other");
    cr_assert_str_eq(variant->mesh.path, "cases/pièce à.msh");
    cr_assert_str_eq(variant->plugin_folders[0], "cases/lib");
    cr_assert_str_eq(variant->plugin_folders[1], "/opt/lib");
    cr_assert_str_eq(variant->spaces->elements.names[0].text, "cases/mine.so");
    cr_assert_str_eq(variant->spaces->elements.names[1].text, "cases/../yours");
    cr_assert_str_eq(variant->spaces->elements.names[2].text, "lagrange");
    cr_assert_str_eq(variant->solver.text, "other");
    cr_assert_str_eq(variant->label, "mine+yours+lagrange");
}

Test(sections, coefficients)
{
    SCRATCH(arena);
    Data data = variant_of(arena, SQUARE "problem: {a: [[1, x], [y, 4]], b: [y, -1], c: {steel: 1, 7: x*y}}")
                    ->problem.data;
    const Syntax *a = datum_named(data, "a")->value, *b = datum_named(data, "b")->value;
    cr_assert(a->kind == SYNTAX_LIST && a->count == 2 && b->kind == SYNTAX_LIST && b->count == 2);
    for (int i = 0; i < 4; i++)
        cr_assert_eq(given_value(a->items[i / 2]->items[i % 2]), i + 1);
    const Syntax *c = datum_named(data, "c")->value;
    cr_assert(c->kind == SYNTAX_REGIONS && c->count == 2);
    cr_assert_str_eq(c->regions[1].text, "7");
    cr_assert_eq(given_value(c->items[1]), 6);
}

Test(sections, conditions)
{
    SCRATCH(arena);
    Problem problem =
        variant_of(arena, SQUARE "problem: {equation: elasticity, plane: strain, exact: [x, y]}\n"
                                 "boundary:\n- {at: [left, 3], value: [free, exact], smooth: yes}\n"
                                 "- {where: nx > 0, pressure: 10*ny}\n- {at: top, traction: exact}")
            ->problem;
    const Datum *plane = datum_named(problem.data, "plane");
    cr_assert_eq(plane->value->number, plane->key->meanings[1]);
    const Condition *conditions = problem.conditions;
    cr_assert(problem.condition_count == 3 && conditions[0].group_count == 2 && conditions[0].smooth);
    const Syntax **value = datum_named(conditions[0].data, "value")->value->items;
    cr_assert(syntax_is_variable(value[0], VARIABLE_FREE) && syntax_is_variable(value[1], VARIABLE_EXACT));
    cr_assert(conditions[1].group_count == 0 && given_value(conditions[1].where) == 1 &&
              !conditions[1].smooth);
    cr_assert_eq(scalar_named(conditions[1].data, "pressure"), 8);
    cr_assert(syntax_is_variable(datum_named(conditions[2].data, "traction")->value, VARIABLE_EXACT));
    cr_assert(variant_of(arena, SQUARE "problem:\nboundary: []")->problem.has_boundary);
}

Test(sections, tables_and_definitions_use_each_other)
{
    SCRATCH(arena);
    const char *path = scratch_file(arena, scratch_folder(arena), "heat.csv", "x,q\n0,0\n10,100\n");
    const char *text = arena_print(arena,
                                   SQUARE "define: {L: 4, g: ramp(x) + heat(y)}\nproblem: {f: g}\n"
                                          "tables: {ramp: [[0, 0], [L, 2*L]], heat: %s}",
                                   path);
    ASSERT_NEAR(scalar_named(variant_of(arena, text)->problem.data, "f"), 34, 1e-13);
}

Test(sections, fourier_radius)
{
    SCRATCH(arena);
    Deformation deformation =
        variant_of(arena, SQUARE
                   "define: {decay: 1/j^2}\ndeform: {radius: {cos: decay, terms: 2, sin: [0.1], z: [-1]}}")
            ->deformation;
    cr_assert(deformation.kind == DEFORM_FOURIER && deformation.cos_count == 2 && deformation.sin_count == 1);
    cr_assert(deformation.cos[0] == 1 && deformation.cos[1] == 0.25 && deformation.sin[0] == 0.1);
    cr_assert_arr_eq(deformation.parameters, ((double[]){1, 1, -1}), 3 * sizeof(double));
    cr_assert_str_eq(deformation.parameter_names[1], "y2");
    cr_assert_str_eq(deformation.parameter_names[2], "z1");
    cr_assert_str_eq(deformation.map.text, "harmonic");
}

Test(sections, arguments_hide_definitions_and_reach_into_them)
{
    SCRATCH(arena);
    const Variant *variant =
        variant_of(arena, SQUARE "define: {bump: w*phi, phi: x}\nproblem: {f: phi}\n"
                                 "deform: {radius: bump + phi, parameters: {v: 0, w: 0.5}}");
    cr_assert_eq(value_of(variant->deformation.radius), 11 * 5 + 5);
    cr_assert_eq(variant->deformation.parameters[1], 0.5);
    cr_assert_eq(scalar_named(variant->problem.data, "f"), 2);
}

Test(sections, study_sampling_probes_and_output)
{
    SCRATCH(arena);
    const Variant *variant = variant_of(
        arena,
        SQUARE "deform: {parameters: [w], displacement: [w*x, ny]}\nsampling: {samples: 2^10, seed: 2^40}\n"
               "study: {levels: 3, orders: [4, 2]}\nprobes: {tip: [1, 1/2]}\norder: {a: 0.3/0.1, b: 1 + x}\n"
               "output: {vtk: legacy, report: false, matrices: true}\nproblem: {eigenvalues: 4, shift: -2}");
    cr_assert_eq(value_of(variant->deformation.displacement[0]), 14);
    cr_assert(variant->sampling.method == SAMPLING_SOBOL && variant->sampling.samples == 1024);
    cr_assert_eq(variant->sampling.seed, 1ULL << 40);
    cr_assert(variant->levels == 3 && variant->order_count == 2 && variant->orders[1] == 2);
    cr_assert(variant->probes->dimension == 2 && variant->probes->point[1] == 0.5);
    cr_assert_eq(value_of(variant->spaces->order.formulas[0]), 3);
    cr_assert(variant->output.vtk == VTK_LEGACY && !variant->output.report && variant->output.matrices);
    cr_assert(variant->problem.eigenvalues == 4 && variant->problem.has_shift &&
              variant->problem.shift == -2);
}
