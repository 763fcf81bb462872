#include "output/output.h"
#include "output/csv.h"
#include "output/summary.h"
#include <string.h>

struct Output {
    const Study *study;
    Folder folder;
    bool committed;
};

bool output_open(Arena *arena, const char *folder, const Study *study, Output **output, Error *error)
{
    *output = NEW(arena, 1, Output);
    (*output)->study = study;
    return folder_open(arena, folder, &(*output)->folder, error);
}

bool output_run(void *data, const Variant *variant, const Run *run, int index, bool last,
                const Solution *solution, Error *error)
{
    (void)data, (void)variant, (void)run, (void)index, (void)last, (void)solution, (void)error;
    return true;
}

static bool write_summary(FILE *stream, const Study *study, const Results *results, const Folder *folder,
                          Error *error)
{
    SCRATCH(scratch);
    const char *text = NULL;
    TRY(json_print(scratch, summary_create(scratch, study, results, folder), true, &text, error));
    fprintf(stream, "%s\n", text);
    return true;
}

bool summary_write(FILE *stream, const Study *study, const Results *results, const Output *output,
                   Error *error)
{
    return write_summary(stream, study, results, output && output->committed ? &output->folder : NULL, error);
}

bool output_commit(Output *output, const Results *results, Error *error)
{
    if (!results->run_count)
        return true;
    SCRATCH(scratch);
    Folder *folder = &output->folder;
    FILE *stream = NULL;
    TRY(folder_add(folder, "results.csv", WHOLE_STUDY, &stream, error));
    csv_write_runs(stream, summary_create(scratch, output->study, results, NULL));
    TRY(folder_add(folder, SUMMARY_FILE, WHOLE_STUDY, &stream, error));
    TRY(write_summary(stream, output->study, results, folder, error));
    const char **earlier = NULL;
    int earlier_count = summary_read_files(scratch, folder_path(folder, SUMMARY_FILE), &earlier);
    return output->committed = folder_commit(folder, earlier, earlier_count, error);
}

int output_file_count(const Output *output)
{
    return output->committed ? output->folder.count : 0;
}

const char *output_file_name(const Output *output, int index)
{
    return output->folder.entries[index].name;
}
