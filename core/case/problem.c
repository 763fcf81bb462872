/* The `problem` and `boundary` sections. Their keys come from the equation. */
#include "case/bounds.h"
#include "case/conform.h"
#include "case/datum.h"

static const Equation *equation_named(const Node *name)
{
    for (const Equation *const *equation = EQUATIONS; name && *equation; equation++)
        if (node_is_word(name, (*equation)->name))
            return *equation;
    return EQUATIONS[0];
}

static bool read_data(const Reader *reader, const Node *map, const Key *keys, unsigned uses, Data *data,
                      Error *error)
{
    Datum *items = NEW(reader->arena, node_count(map), Datum);
    *data = (Data){.items = items};
    for (const Key *key = keys; key && key->name; key++)
        if (node_get(map, key->name))
            TRY(read_datum(reader, node_get(map, key->name), key, uses, &items[data->count++], error));
    return true;
}

static bool read_eigenvalues(const Reader *reader, const Node *node, Problem *problem, Error *error)
{
    const Node *count = node_get(node, "eigenvalues"), *shift = node_get(node, "shift");
    if (!count)
        return !shift || FAIL_AT(error, STATUS_BAD_INPUT, shift->place,
                                 "a shift applies to eigenvalues\nask for some, as in eigenvalues: 5");
    problem->eigenvalues_place = count->place;
    problem->has_shift = shift != NULL;
    return read_count(reader, node, "eigenvalues", 1, MAX_EIGENVALUES, &problem->eigenvalues, error) &&
           read_number(reader, shift, &problem->shift, error);
}

static bool read_selection(const Reader *reader, const Node *node, Condition *condition, Error *error)
{
    const Node *at = node_get(node, "at"), *where = node_get(node, "where");
    TRY(refuse_both(node, "at", "where", error));
    if (where)
        return read_formula(reader, where, USES_POSITION | USES_NORMAL, &condition->where, error);
    if (!at)
        return FAIL_AT(error, STATUS_BAD_INPUT, node->place,
                       "this condition does not say where it holds\n"
                       "add 'at' with a group or all, or 'where' with a formula");
    Name *groups = NEW(reader->arena, node_count(at), Name);
    condition->group_count = node_count(at);
    condition->groups = groups;
    for (int i = 0; i < condition->group_count; i++)
        groups[i] = read_name(node_item(at, i));
    return true;
}

static bool refuse_empty_condition(const Node *node, const Equation *equation, Error *error)
{
    SCRATCH(scratch);
    const char **names = NULL;
    int count = 0;
    for (const Key *key = equation->boundary_keys; key && key->name; key++)
        *PUSH(scratch, names, count) = key->name;
    error_set(error, STATUS_BAD_INPUT, node->place, "this condition prescribes nothing");
    error_suggest(error, "", names, count, "add one of");
    error_hint(error, "or remove it: a boundary without a condition is natural");
    return false;
}

static bool refuse_exact(const Datum *datum, Error *error)
{
    for (const Tensor *tensor = datum->values; tensor && tensor < datum->values + datum->count; tensor++)
        for (int i = 0; i < tensor->size * (tensor->rank == 2 ? tensor->size : 1); i++)
            if (tensor->entries[i].kind == ENTRY_EXACT)
                return FAIL_AT(error, STATUS_BAD_INPUT, tensor->entries[i].formula.place,
                               "'exact' stands for the known solution, but the problem gives none\n"
                               "add it as problem.exact, or write a formula here");
    return true;
}

static bool read_condition(const Reader *reader, const Node *node, const Equation *equation,
                           Condition *condition, Error *error)
{
    *condition = (Condition){.place = node->place, .smooth = read_flag(node_get(node, "smooth"), false)};
    TRY(read_selection(reader, node, condition, error));
    TRY(read_data(reader, node, equation->boundary_keys, USES_POSITION | USES_NORMAL, &condition->data,
                  error));
    return condition->data.count > 0 || refuse_empty_condition(node, equation, error);
}

static bool read_boundary(const Reader *reader, const Node *list, bool has_exact, Problem *problem,
                          Error *error)
{
    TRY(conform(list, "boundary", &BOUNDARY_FORM, problem->equation, error));
    Condition *conditions = NEW(reader->arena, list->count, Condition);
    problem->has_boundary = true;
    problem->condition_count = list->count;
    problem->conditions = conditions;
    for (int i = 0; i < list->count; i++) {
        TRY(read_condition(reader, &list->items[i], problem->equation, &conditions[i], error));
        for (int k = 0; !has_exact && k < conditions[i].data.count; k++)
            TRY(refuse_exact(&conditions[i].data.items[k], error));
    }
    return true;
}

bool read_problem(const Reader *reader, const Node *variant, Problem *problem, Error *error)
{
    const Node *node = node_get(variant, "problem"), *boundary = node_get(variant, "boundary");
    *problem = (Problem){.place = node ? node->place : (Place){.file = reader->path},
                         .algebra = scope_algebra(reader->scope),
                         .equation = equation_named(node_get(node, "equation"))};
    TRY(!node || conform(node, "problem", &PROBLEM_FORM, problem->equation, error));
    TRY(read_data(reader, node, problem->equation->keys, USES_POSITION, &problem->data, error));
    TRY(read_eigenvalues(reader, node, problem, error));
    return !boundary || read_boundary(reader, boundary, node_get(node, "exact") != NULL, problem, error);
}
