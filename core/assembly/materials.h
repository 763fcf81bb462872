/* Refusing material constants that no material has. */
#ifndef ASSEMBLY_MATERIALS_H
#define ASSEMBLY_MATERIALS_H

#include "assembly/model.h"

/* Checks a value that the material has in a cell or, with `cell` NULL, all over a region. */
bool material_check(const Material *material, double value, Place place, const char *cell, Error *error);
/* Checks the model's materials that vary, at the points where its stiffness reads them. */
bool materials_check(const Model *model, const Space *space, Error *error);

#endif
