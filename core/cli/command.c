#include "cli/command.h"
#include "case/case.h"

bool invocation_case(const Invocation *invocation, Study *study, Error *error)
{
    const char **settings;
    int count = argument_list(invocation->arena, invocation->arguments, "--set", &settings);
    return case_read(invocation->arena, invocation->arguments->operand, settings, count, invocation->observer,
                     study, error);
}

bool print_json(Arena *arena, const cJSON *tree, Error *error)
{
    const char *text;
    TRY(json_print(arena, tree, true, &text, error));
    puts(text);
    return true;
}
