/* The value of a key that an equation knows: scalars, vectors and matrices, for all regions or for each. */
#ifndef CASE_DATUM_H
#define CASE_DATUM_H

#include "case/reader.h"

/* `node` conforms to the key's form, and its formulas may depend on `uses`. */
bool read_datum(const Reader *reader, const Node *node, const Key *key, unsigned uses, Datum *datum,
                Error *error);

#endif
