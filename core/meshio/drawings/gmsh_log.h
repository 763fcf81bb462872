/* What the gmsh program prints as it works. */
#ifndef MESHIO_DRAWINGS_GMSH_LOG_H
#define MESHIO_DRAWINGS_GMSH_LOG_H

#include "base/memory.h"

enum { MOST_GMSH_WARNINGS = 3 };

/* Only the first two need setting. */
typedef struct {
    Arena *arena;
    const char *drawing;
    const char *cause;   /* the first error, or NULL */
    bool failed;         /* all that there is to know of that has been printed */
    bool folded;         /* some curved cells are inside out */
    bool empty;          /* the mesh has no nodes */
    bool meshing;        /* it had begun to mesh before any error */
    const char *located; /* the error that names a file and a line, or NULL */
    const char *aside;   /* the latest line that is not of Gmsh's own, or NULL */
    int warning_count;
    const char *warnings[MOST_GMSH_WARNINGS];
} GmshLog;

/* The files that Gmsh says it reads join the inputs. */
void gmsh_log_add(GmshLog *log, const char *line);
/* For a log that has a `cause`. */
void gmsh_log_report(const GmshLog *log, Error *error);

#endif
