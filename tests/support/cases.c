#include "support/cases.h"
#include "case/case.h"
#include <string.h>

static bool parse(Arena *arena, const char *text, Study *study, Error *error)
{
    return case_parse(arena, SOURCE_DIR "/configs/test.yaml", (Bytes){text, strlen(text)}, NULL, 0, NULL,
                      study, error);
}

const Study *parse_case(Arena *arena, const char *text)
{
    Study *study = NEW(arena, 1, Study);
    ASSERT_OK(parse(arena, text, study, &error));
    return study;
}

Results run_case(Arena *arena, const char *text)
{
    Results results;
    ASSERT_OK(study_run(arena, parse_case(arena, text), &(StudyHooks){0}, &results, &error));
    return results;
}

bool try_case(const char *text, Error *error)
{
    SCRATCH(scratch);
    Study study;
    Results results;
    return parse(scratch, text, &study, error) &&
           study_run(scratch, &study, &(StudyHooks){0}, &results, error);
}

bool has_warning(const Results *results, const char *words)
{
    for (int i = 0; i < results->warning_count; i++)
        if (strstr(results->warnings[i], words))
            return true;
    return false;
}
