/* The `problem` and `boundary` sections. Their keys come from the equation. */
#include "case/bounds.h"
#include "case/conform.h"
#include "case/defaults.h"
#include "case/equations.h"
#include "case/reader.h"
#include <string.h>

static bool is_written_out(const Node *problem)
{
    return !node_get(problem, "equation") &&
           (node_get(problem, "weak") || node_get(problem, "fields") || node_get(problem, "facets") ||
            node_get(problem, "cell_boundaries") || node_get(problem, "potential"));
}

static bool find_named_equation(const Reader *reader, const Node *variant, const Equation **equation,
                                Error *error)
{
    SCRATCH(scratch);
    const Node *node = node_get(node_get(variant, "problem"), "equation");
    Name name = {DEFAULT_EQUATION, {.file = reader->path}};
    if (node) {
        TRY(conform(node, "equation", &(Form){"an equation", .scalar = SCALAR_NAME}, NULL, error));
        name = strpbrk(node->text, "/.") ? (Name){read_path(reader, node), node->place} : read_name(node);
    }
    Strings folders = read_plugin_folders(reader, variant);
    const char *path = NULL;
    TRY(equation_locate(scratch, folders_to_search(scratch, folders.items, folders.count), name, &path,
                        error));
    Equations *known = reader->equations;
    for (int i = 0; i < known->count; i++)
        if (strcmp(known->items[i]->file, path) == 0) {
            *equation = known->items[i];
            return true;
        }
    TRY_AT(equation_read(reader->arena, path, equation, error), error, name.place);
    *PUSH(reader->arena, known->items, known->count) = *equation;
    return true;
}

bool read_equation(const Reader *reader, const Node *variant, const Equation **result, Error *error)
{
    const Node *problem = node_get(variant, "problem"), *fields = node_get(problem, "fields");
    TRY(refuse_both(problem, "equation", "weak", error));
    *result = &WRITTEN_OUT;
    TRY(is_written_out(problem) || find_named_equation(reader, variant, result, error));
    TRY(!problem || conform(problem, "problem", &PROBLEM_FORM, *result, error));
    if (!fields)
        return true;
    Equation *own = COPY(reader->arena, *result, 1, Equation);
    *result = own;
    return read_unknowns(reader->arena, fields, own, error);
}

static bool refuse_hidden(const Node *variant, Name name, Place otherwise, Error *error)
{
    if (!node_pair(node_get(variant, "define"), name.text) &&
        !node_pair(node_get(variant, "tables"), name.text))
        return true;
    return FAIL_AT(error, STATUS_BAD_INPUT, name.place.file ? name.place : otherwise,
                   "'%s' is a field or a test function, but the case defines that name too\n"
                   "rename one of them; `fields` names the unknowns",
                   name.text);
}

static bool read_written_forms(const Reader *reader, const Node *variant, Problem *problem, Error *error)
{
    Equation *own = COPY(reader->arena, problem->equation, 1, Equation);
    problem->equation = own;
    for (const Unknown *field = own->fields; field < own->fields + own->field_count; field++)
        TRY(refuse_hidden(variant, field->name, problem->place, error) &&
            refuse_hidden(variant, field->test, problem->place, error));
    TRY(read_forms(reader, node_get(variant, "problem"), own, error));
    return equation_has_forms(own) ||
           FAIL_AT(error, STATUS_BAD_INPUT, problem->place,
                   "this problem has fields, but no form\nadd one, as in weak: dot(grad(u), grad(v)) = v");
}

static bool read_key_value(const Reader *reader, const Node *node, const Key *key, Datum *datum, Error *error)
{
    *datum = (Datum){key, node->place, NULL};
    if (key->words) {
        Syntax word = {SYNTAX_LEAF, .source = source_create(reader->arena, node->text, node->place),
                       .variable = -1};
        word.number = key->meanings[node_word(node, key->words)];
        datum->value = syntax_node(reader->arena, word);
        return true;
    }
    unsigned uses = USES_POSITION | (key->role == KEY_COEFFICIENT ? 0 : USES_NORMAL) |
                    (key->role > KEY_NATURAL || key->exact ? USES_EXACT : 0) |
                    (key->role > KEY_NATURAL ? USES_FREE : 0);
    return read_datum(reader, node, uses, &datum->value, error);
}

static bool read_data(const Reader *reader, const Node *map, Keys keys, Data *data, Error *error)
{
    Datum *items = NEW(reader->arena, node_count(map), Datum);
    *data = (Data){.items = items};
    for (int i = 0; i < keys.count; i++)
        if (node_get(map, keys.items[i].name))
            TRY(read_key_value(reader, node_get(map, keys.items[i].name), &keys.items[i],
                               &items[data->count++], error));
    return true;
}

/* With one field, a map is by region, unless a weak form's field is all that it names. */
static bool read_by_field(const Reader *reader, const Node *map, const char *key, const Equation *equation,
                          const Syntax *values[MAX_FIELDS], Error *error)
{
    const Node *node = node_get(map, key);
    bool names_field =
        !equation->file && node_count(node) == 1 && node_pair(node, equation->fields->name.text);
    if (!node || (equation->field_count == 1 && !names_field))
        return (!node || conform(node, key, &DATUM, NULL, error)) &&
               read_datum(reader, node, USES_POSITION, values, error);
    if (node->kind != NODE_MAP)
        return FAIL_AT(
            error, STATUS_BAD_INPUT, node->place,
            "`%s` lacks the names of the fields\ngive a map from field to formula, as in {%s: ...}", key,
            equation->fields->name.text);
    for (int i = 0, field = 0; i < node->count; i++)
        TRY(read_field_name(equation, node_name(node, i), &field, error) &&
            read_datum(reader, node_item(node, i), USES_POSITION, &values[field], error));
    return true;
}

static bool read_initial(const Reader *reader, const Node *map, Problem *problem, Error *error)
{
    const Node *rate = node_get(map, "initial_rate");
    if (rate && !problem->time.given)
        return FAIL_AT(error, STATUS_BAD_INPUT, rate->place,
                       "a steady problem has no rate\nadd a span of time, as in time: {end: 1}");
    return read_by_field(reader, map, "initial", problem->equation, problem->initial[0], error) &&
           read_by_field(reader, map, "initial_rate", problem->equation, problem->initial[1], error);
}

static bool read_exact(const Reader *reader, const Node *map, Problem *problem, Error *error)
{
    const Equation *equation = problem->equation;
    const Node *node = node_get(map, "exact");
    TRY(read_by_field(reader, map, "exact", equation, problem->exact, error));
    for (int i = 0; node && i < equation->field_count; i++)
        if (!problem->exact[i])
            return FAIL_AT(error, STATUS_BAD_INPUT, node->place,
                           "`exact` lacks the field '%s'\ngive a map with a formula for each field",
                           equation->fields[i].name.text);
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

static const Name *read_groups(const Reader *reader, const Node *node, int *count)
{
    *count = node_count(node);
    Name *groups = NEW(reader->arena, *count, Name);
    for (int i = 0; i < *count; i++)
        groups[i] = read_name(node_item(node, i));
    return groups;
}

static bool read_periodic(const Reader *reader, const Node *node, Condition *condition, Error *error)
{
    for (int i = 0; i < node->count; i++) {
        const Node *key = node_name(node, i);
        if (strcmp(key->text, "at") != 0 && strcmp(key->text, "periodic") != 0)
            return FAIL_AT(error, STATUS_BAD_INPUT, key->place,
                           "`periodic` ties all fields on the group `at`, and takes no `%s`\n"
                           "write it as in {at: left, periodic: right}, and the rest in another condition",
                           key->text);
    }
    condition->opposites = read_groups(reader, node_get(node, "periodic"), &condition->opposite_count);
    return true;
}

static bool read_selection(const Reader *reader, const Node *node, Condition *condition, Error *error)
{
    const Node *at = node_get(node, "at"), *where = node_get(node, "where");
    const Node *point = node_get(node, "point");
    TRY(refuse_both(node, "at", "where", error) && refuse_both(node, "at", "point", error) &&
        refuse_both(node, "where", "point", error));
    if (point) {
        condition->point_dimension = node_count(point);
        return read_numbers(reader, point, condition->point, error);
    }
    if (where)
        return read_datum(reader, where, USES_POSITION | USES_NORMAL, &condition->where, error);
    if (!at)
        return FAIL_AT(error, STATUS_BAD_INPUT, node->place,
                       "this condition does not say where it holds\n"
                       "add 'at' with a group or all, 'where' with a formula, or a 'point'");
    condition->groups = read_groups(reader, at, &condition->group_count);
    return true;
}

static bool refuse_empty_condition(const Node *node, const Equation *equation, Error *error)
{
    SCRATCH(scratch);
    const char **names = NULL;
    int count = 0;
    for (int i = 0; i < equation->conditions.count; i++)
        *PUSH(scratch, names, count) = equation->conditions.items[i].name;
    *PUSH(scratch, names, count) = "weak";
    error_set(error, STATUS_BAD_INPUT, node->place, "this condition prescribes nothing");
    error_suggest(error, "", names, count, "add one of");
    error_hint(error, "or remove it: a boundary without a condition is natural");
    return false;
}

static bool check_data(const Problem *problem, const Node *node, const Condition *condition, Error *error)
{
    for (const Datum *datum = condition->data.items; datum < condition->data.items + condition->data.count;
         datum++) {
        const Syntax *exact = syntax_find_variable(datum->value, VARIABLE_EXACT);
        if (exact && !problem->exact[0])
            return FAIL_IN(error, exact,
                           "'exact' stands for the known solution, but the problem gives none\n"
                           "add it as problem.exact, or write a formula here");
        if (condition->field > 0 && datum->key->role == KEY_NATURAL)
            return FAIL_AT(error, STATUS_BAD_INPUT, node_get(node, "field")->place,
                           "`field` says whose `value`, `slope` or `normal` this is, but not whose `%s`\n"
                           "give that in a condition of its own",
                           datum->key->name);
    }
    return condition->data.count > 0 || condition->weak || condition->mass ||
           refuse_empty_condition(node, problem->equation, error);
}

static bool read_condition(const Reader *reader, const Node *node, const Problem *problem,
                           Condition *condition, Error *error)
{
    const Node *field = node_get(node, "field");
    *condition = (Condition){.place = node->place, .smooth = read_flag(node_get(node, "smooth"), false)};
    TRY(read_selection(reader, node, condition, error));
    if (node_get(node, "periodic"))
        return read_periodic(reader, node, condition, error);
    TRY(!field || read_field_name(problem->equation, field, &condition->field, error));
    TRY(read_data(reader, node, problem->equation->conditions, &condition->data, error));
    TRY(read_form(reader, node_get(node, "weak"), &condition->weak, error) &&
        read_form(reader, node_get(node, "mass"), &condition->mass, error));
    return check_data(problem, node, condition, error);
}

static bool read_boundary(const Reader *reader, const Node *list, Problem *problem, Error *error)
{
    TRY(conform(list, "boundary", &BOUNDARY_FORM, problem->equation, error));
    if (list->count && !equation_has_forms(problem->equation))
        return FAIL_AT(error, STATUS_BAD_INPUT, list->items->place, "%s takes no conditions\nremove them",
                       problem->equation->name);
    Condition *conditions = NEW(reader->arena, list->count, Condition);
    problem->has_boundary = true;
    problem->condition_count = list->count;
    problem->conditions = conditions;
    for (int i = 0; i < list->count; i++)
        TRY(read_condition(reader, &list->items[i], problem, &conditions[i], error));
    return true;
}

bool read_problem(const Reader *reader, const Node *variant, const Equation *equation, Problem *problem,
                  Error *error)
{
    const Node *node = node_get(variant, "problem"), *boundary = node_get(variant, "boundary");
    *problem = (Problem){.place = node ? node->place : (Place){.file = reader->path},
                         .algebra = scope_algebra(reader->scope),
                         .equation = equation};
    TRY(equation->file || read_written_forms(reader, variant, problem, error));
    TRY(read_data(reader, node, equation->keys, &problem->data, error));
    TRY(read_exact(reader, node, problem, error));
    TRY(read_eigenvalues(reader, node, problem, error));
    TRY(read_time(reader, node_get(variant, "time"), problem, error) &&
        read_initial(reader, node, problem, error));
    TRY(read_measurands(reader, node_get(variant, "derived"), &problem->derived, error));
    TRY(read_measurands(reader, node_get(variant, "integrals"), &problem->integrals, error));
    return !boundary || read_boundary(reader, boundary, problem, error);
}
