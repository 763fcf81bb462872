/* The results of a study, as files in a folder and as text on a stream.
 *
 *     output_open(arena, "plate.out", &study, &output, error);
 *     study_run(arena, &study, &(StudyHooks){observer, output_run, output}, &results, error);
 *     output_commit(output, &results, error);
 *
 * Until the commit the folder keeps what it had, unless a run in time saves a state. Freeing the arena drops
 * whatever was not committed, and the folder too if it is new and empty. */
#ifndef OUTPUT_OUTPUT_H
#define OUTPUT_OUTPUT_H

#include "study/study.h"
#include <stdio.h>

typedef struct Output Output;

/* Makes sure that files can be written in `folder`, which need not exist yet, and that they will replace
 * none of the thread's inputs and nobody else's files. */
bool output_open(Arena *arena, const char *folder, const Study *study, Output **output, Error *error);

/* The same for all ranks but the first, which help it with the runs that they share. Sets the hooks, so that
 * only output_commit is left to call. */
Output *output_follow(Arena *arena, const char *folder, const Study *study, StudyHooks *hooks);

/* Has runs log their samples and their saved states in the folder as they go, and with `resume` go on from
 * the logs that it has. Sets the hooks' `store` and `saved`, which samples.csv, the series in time and the
 * report need. The hooks' observer must be set, and the hooks must outlive the study's run. */
bool output_keep_logs(Output *output, bool resume, StudyHooks *hooks, Error *error);

/* Writes the files of one run. It is a StudyHooks.finished whose data is the Output. */
bool output_run(void *data, const Variant *variant, const Run *run, int index, bool last,
                const Solution *solution, Error *error);

/* Adds summary.json, results.csv and the report, gives all files their names together, and removes those of
 * an earlier study that were not replaced. Call it after a failed study too: it keeps the runs that
 * succeeded, and does nothing if there are none. */
bool output_commit(Output *output, const Results *results, Error *error);

/* The summary as JSON. It lists the files of `output`, which may be NULL. */
bool summary_write(FILE *stream, const Study *study, const Results *results, const Output *output,
                   Error *error);

/* The title and the runs, as aligned tables in UTF-8. Warnings and failures are left to the caller. */
void table_write(FILE *stream, const Study *study, const Results *results);

#endif
