/* The reader of each format. It takes a scanner at the start of the file, and fills a collector. */
#ifndef MESHIO_FORMATS_READERS_H
#define MESHIO_FORMATS_READERS_H

#include "meshio/formats/collector.h"
#include "meshio/formats/scanner.h"

#define POLYHEDRON_REFUSAL                                                                                   \
    "is a general polyhedron, and femrun solves on tetrahedra, hexahedra, prisms and pyramids"

bool gmsh_read(Scanner *scanner, Collector *collector, const Observer *observer);
bool vtk_read_legacy(Scanner *scanner, Collector *collector);
bool vtk_read_xml(Scanner *scanner, Collector *collector);
bool freefem_read(Scanner *scanner, Collector *collector);
bool abaqus_read(Scanner *scanner, Collector *collector, const Observer *observer);
bool medit_read(Scanner *scanner, Collector *collector);
bool mfem_read(Scanner *scanner, Collector *collector, const Observer *observer);
bool netgen_read(Scanner *scanner, Collector *collector, const Observer *observer);

/* Whether a file starts as one of that format does. */
bool is_abaqus(Scanner scanner);
bool is_medit(Scanner scanner);
bool is_binary_medit(Bytes bytes);
bool is_mfem(Scanner scanner);
bool is_netgen(Scanner scanner);

#endif
