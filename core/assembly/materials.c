#include "assembly/materials.h"
#include "assembly/rules.h"
#include <math.h>

typedef struct {
    const Material *material;
    Evaluator evaluator;
} Inspection;

/* What is no number is left to those who can say why. */
static bool is_impossible(const Material *material, double value)
{
    return isfinite(value) && (value <= material->low || value >= material->high);
}

bool material_check(const Material *material, double value, Place place, const char *cell, Error *error)
{
    if (!is_impossible(material, value))
        return true;
    const char *key = material->datum->key->name;
    if (isinf(material->high))
        error_set(error, STATUS_BAD_INPUT, place, "`%s` must be above %g", key, material->low);
    else
        error_set(error, STATUS_BAD_INPUT, place, "`%s` must lie strictly between %g and %g", key,
                  material->low, material->high);
    if (cell)
        error_hint(error, "it is %g in %s", value, cell);
    return false;
}

static bool inspect(void *data, Batch *batch, Error *error)
{
    const Inspection *inspection = data;
    const Material *material = inspection->material;
    const double *values = batch_evaluate(batch, &inspection->evaluator);
    for (size_t at = 0; at < batch_size(batch); at++)
        if (is_impossible(material, values[at]))
            return material_check(material, values[at], material->datum->place,
                                  mesh_cell_name(batch->space->mesh, batch->cells[at % batch->width]).text,
                                  error);
    return true;
}

bool materials_check(const Model *model, const Space *space, Error *error)
{
    for (int i = 0; i < model->material_count; i++) {
        SCRATCH(scratch);
        Inspection inspection = {&model->materials[i],
                                 evaluator_create(scratch, &model->materials[i].value, 1)};
        Points points = form_points(scratch, space, &model->stiffness, 0);
        points.derivative_order = 0;
        TRY(sweep_run(sweep_create(scratch, space, all_cells(space), points), inspect, &inspection, error));
    }
    return true;
}
