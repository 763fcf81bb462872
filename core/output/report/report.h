/* report.html: one file that needs no other. Its text and tables are written here; its plots and pictures are
 * drawn by the scripts of this folder, from the summary and from samples of each variant's last run.
 * Ranks that share a run add it together, and each gets all of its pictures. */
#ifndef OUTPUT_REPORT_REPORT_H
#define OUTPUT_REPORT_REPORT_H

#include "output/json.h"
#include "study/study.h"
#include <stdio.h>

typedef struct Report Report;

/* NULL if no variant wants one. */
Report *report_create(Arena *arena, const Study *study);
/* Keeps what it will draw of a run, as StudyHooks.finished describes it. */
bool report_add_run(Report *report, const Variant *variant, const Run *run, int index, bool last,
                    const Solution *solution, Error *error);
/* Likewise of a saved state, before its run is added. */
bool report_add_state(Report *report, const SavedState *state, Error *error);
bool report_write(FILE *stream, const Report *report, const Results *results, Error *error);

#endif
