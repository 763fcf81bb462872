/* Nodes, elements, parts and instances. A part is not stored: its lines are read anew for each instance. */
#include "meshio/formats/abaqus.h"
#include "base/limits.h"
#include "mesh/vectors.h"
#include "meshio/formats/readers.h"

/* A line of an element is full with that many, and goes on even without a comma. */
enum { NODES_ON_A_LINE = 15 };

/* A rigid motion. */
typedef struct {
    Vector origin, axes[3];
} Frame;

static const Frame FIXED = {.axes = {{{1, 0, 0}}, {{0, 1, 0}}, {{0, 0, 1}}}};

typedef struct {
    const char *name;
    DeckPlace start;
} Part;

typedef struct {
    AbaqusModel model;
    Deck deck;
    const Observer *observer;
    NameMap part_indices, warned;
    int part_count;
    Part *parts;
    int scope;
    Frame instance, system; /* of the instance at hand, and of the latest *System */
} Input;

static Vector frame_apply(const Frame *frame, Vector own)
{
    Vector point = frame->origin;
    for (int axis = 0; axis < 3; axis++)
        point = vector_add(point, own.x[axis], frame->axes[axis]);
    return point;
}

static bool is_named(const Keyword *keyword, const char *name)
{
    return strcmp(keyword->name.text, name) == 0;
}

static const char *printable(Input *input, const char *name)
{
    return decode_name(input->model.arena, (Bytes){name, strlen(name)});
}

static void warn_once(Input *input, const char *text)
{
    if (name_map_add_copy(input->model.arena, &input->warned, text))
        observer_warn(input->observer, (Place){.file = input->model.scanner->file}, "%s", text);
}

/* The set that a keyword's parameter names, or -1. */
static int set_of(Input *input, const Keyword *keyword, SetKind kind)
{
    const char *name = keyword_value(keyword, kind == SET_OF_NODES ? "NSET" : "ELSET");
    return name && *name ? abaqus_set(&input->model, kind, input->scope, name) : -1;
}

/* Exact at right angles, so that a turned part still meets its neighbours. */
static void turn_by(double degrees, double *cosine, double *sine)
{
    *cosine = cos(degrees * M_PI / 180), *sine = sin(degrees * M_PI / 180);
    if (fmod(degrees, 90) == 0)
        *cosine = round(*cosine), *sine = round(*sine);
}

/* A node that is defined again moves. */
static bool read_node(Input *input, bool cylindrical, int set)
{
    Collector *collector = input->model.collector;
    int label = 0;
    Vector own;
    TRY(deck_label(&input->deck, &label) && deck_reals(&input->deck, 3, own.x));
    if (cylindrical) {
        double cosine = 0, sine = 0;
        turn_by(own.x[1], &cosine, &sine);
        own = (Vector){{own.x[0] * cosine, own.x[0] * sine, own.x[2]}};
    }
    collector_reserve_points(collector, 1);
    size_t point = (size_t)key_map_insert(&input->model.nodes, key_pair(input->scope, label),
                                          (int)collector->point_count);
    if (point == collector->point_count)
        *PUSH(input->model.arena, input->model.node_labels, collector->point_count) = label;
    vector_store(frame_apply(&input->instance, frame_apply(&input->system, own)), 3,
                 collector->points + 3 * point);
    if (set >= 0)
        abaqus_add_range(&input->model, set, (LabelRange){input->scope, label, label, 1, .of_nodes = true});
    return collector->point_count < MAX_DOFS || SCAN_FAIL(&input->deck.line, "there are too many nodes");
}

static bool read_nodes(Input *input, const Keyword *keyword)
{
    const char *system = keyword_value(keyword, "SYSTEM");
    bool cylindrical = system && strcasecmp(system, "C") == 0;
    if (system && !cylindrical && strcasecmp(system, "R") != 0)
        return SCAN_FAIL(&keyword->line, "femrun reads nodes in the systems R and C only");
    int set = set_of(input, keyword, SET_OF_NODES);
    if (set >= 0)
        input->model.sets[set].with_nodes = true;
    TRY(deck_follow_input(&input->deck, keyword));
    while (deck_next_data(&input->deck))
        TRY(read_node(input, cylindrical, set));
    return true;
}

/* Its nodes may go on in the next lines. */
static bool read_element(Input *input, const ElementType *type, int set)
{
    AbaqusModel *model = &input->model;
    Deck *deck = &input->deck;
    ElementBlock *block = model->block_count ? &model->blocks[model->block_count - 1] : NULL;
    if (!block || block->file.start != deck->line.start || block->scope != input->scope ||
        block->type.kind.shape != type->kind.shape || block->type.node_count != type->node_count ||
        block->type.shell != type->shell)
        *PUSH(model->arena, model->blocks, model->block_count) =
            (ElementBlock){*type, input->scope, deck->place.files[deck->place.depth]};
    Element element = {model->block_count - 1, .first_node = model->node_count, .at = deck->line.at};
    int labels[MOST_ELEMENT_NODES];
    TRY(deck_label(deck, &element.label));
    for (int k = 0; k < type->node_count; k++) {
        Scanner line = deck->line;
        if (!deck_has_field(deck) && !((line.end[-1] == ',' || k == NODES_ON_A_LINE) && deck_next_data(deck)))
            return !deck->failed && SCAN_FAIL(&line, "element %d has %d nodes, and its type needs %d",
                                              element.label, k, type->node_count);
        TRY(deck_label(deck, &labels[k]));
    }
    for (int k = 0; k < type->node_count; k++)
        *PUSH(model->arena, model->element_nodes, model->node_count) =
            labels[type->order ? type->order[k] : k];
    if (key_map_insert(&model->elements, key_pair(input->scope, element.label), model->element_count) <
        model->element_count)
        return SCAN_FAIL(&deck->line, "element %d is defined twice", element.label);
    *PUSH(model->arena, model->items, model->element_count) = element;
    if (set >= 0)
        abaqus_add_range(model, set, (LabelRange){input->scope, element.label, element.label, .step = 1});
    return model->element_count < MAX_CELLS || SCAN_FAIL(&deck->line, "there are too many elements");
}

static bool read_elements(Input *input, const Keyword *keyword)
{
    const char *name = keyword_value(keyword, "TYPE");
    ElementType type;
    if (!name)
        return SCAN_FAIL(&keyword->line, "*Element needs type=NAME");
    if (!abaqus_type_named(field_folded(name).text, &type))
        return SCAN_FAIL(
            &keyword->line,
            "femrun does not know the shape of the element type '%s'\n"
            "write a standard type with the same nodes, such as C3D8 or CPS4, or remove these elements",
            printable(input, name));
    int set = set_of(input, keyword, SET_OF_ELEMENTS);
    if (type.node_count == 0) {
        warn_once(input, "springs, masses, connectors and the like are left out of the mesh");
        return true;
    }
    if (type.axisymmetric)
        warn_once(input, "the elements are axisymmetric, but femrun reads only their shape in the plane\n"
                         "the case must pose the axisymmetric problem itself");
    TRY(deck_follow_input(&input->deck, keyword));
    while (deck_next_data(&input->deck))
        TRY(read_element(input, &type, set));
    return true;
}

static bool normalise(Input *input, Vector *vector)
{
    double length = vector_length(*vector);
    *vector = vector_scale(1 / length, *vector);
    return (length > 0 && isfinite(length)) || SCAN_FAIL(&input->deck.line, "these points give no direction");
}

/* The origin, a point on the x axis, and one in the xy plane. Without the third, z keeps its direction. */
static bool read_system(Input *input)
{
    Deck *deck = &input->deck;
    Frame *frame = &input->system;
    *frame = FIXED;
    if (!deck_next_data(deck))
        return true;
    TRY(deck_reals(deck, 3, frame->origin.x));
    if (!deck_has_field(&(Deck){.line = deck->line}))
        return true;
    Vector *axes = frame->axes, third;
    TRY(deck_reals(deck, 3, axes[0].x));
    axes[0] = vector_minus(axes[0], frame->origin);
    if (deck_next_data(deck)) {
        TRY(deck_reals(deck, 3, third.x));
        axes[2] = vector_cross(axes[0], vector_minus(third, frame->origin));
    } else {
        axes[0].x[2] = 0;
    }
    TRY(normalise(input, &axes[0]) && normalise(input, &axes[2]));
    axes[1] = vector_cross(axes[2], axes[0]);
    return true;
}

/* By Rodrigues's formula. */
static Vector rotated(Vector vector, Vector axis, double degrees)
{
    double cosine = 0, sine = 0;
    turn_by(degrees, &cosine, &sine);
    Vector turned = vector_add(vector_scale(cosine, vector), sine, vector_cross(axis, vector));
    return vector_add(turned, (1 - cosine) * vector_dot(axis, vector), axis);
}

/* A translation, and then a rotation about the line through two points. */
static bool read_position(Input *input)
{
    Deck *deck = &input->deck;
    Frame *frame = &input->instance;
    if (!deck_next_data(deck))
        return true;
    TRY(deck_reals(deck, 3, frame->origin.x));
    if (!deck_next_data(deck))
        return true;
    Vector start, axis;
    double degrees = 0;
    TRY(deck_reals(deck, 3, start.x) && deck_reals(deck, 3, axis.x) && deck_reals(deck, 1, &degrees));
    axis = vector_minus(axis, start);
    TRY(degrees == 0 || normalise(input, &axis));
    frame->origin = vector_add(start, 1, rotated(vector_minus(frame->origin, start), axis, degrees));
    for (int i = 0; i < 3; i++)
        frame->axes[i] = rotated(frame->axes[i], axis, degrees);
    return true;
}

static bool is_among(const Keyword *keyword, const char *list)
{
    char word[LONGEST_LABEL + 2];
    snprintf(word, sizeof word, " %s ", keyword->name.text);
    return strstr(list, word) != NULL;
}

/* The keywords that a part, an instance and the assembly may all have. */
static bool read_mesh_keyword(Input *input, const Keyword *keyword)
{
    if (is_named(keyword, "NODE"))
        return read_nodes(input, keyword);
    if (is_named(keyword, "ELEMENT"))
        return read_elements(input, keyword);
    if (is_named(keyword, "SYSTEM"))
        return read_system(input);
    if (is_among(keyword, " NGEN NFILL NCOPY NMAP ELGEN ELCOPY IMPORT "))
        return SCAN_FAIL(
            &keyword->line,
            "femrun does not carry out *%s\n"
            "import the file into Abaqus/CAE and write it again, which lists every node and element",
            keyword->name.text);
    if (is_among(keyword, " TIE EQUATION MPC CONTACTPAIR CONTACT EMBEDDEDELEMENT RIGIDBODY COUPLING "))
        warn_once(
            input,
            "ties, contact and other constraints are not read: cells are joined only where they share nodes");
    return abaqus_read_set(&input->model, &input->deck, keyword, input->scope);
}

/* Reads up to the keyword `end`, or only passes over all that if `wanted` is false. */
static bool read_until(Input *input, const Keyword *opening, const char *end, bool wanted)
{
    Keyword keyword;
    while (deck_next_keyword(&input->deck, &keyword)) {
        if (is_named(&keyword, end))
            return true;
        TRY(!wanted || read_mesh_keyword(input, &keyword));
    }
    return !input->deck.failed &&
           SCAN_FAIL(&opening->line, "this *%s has no end\nthe file seems truncated: save or copy it again",
                     opening->name.text);
}

/* Gives the keyword's name that index. */
static bool enter_name(Input *input, const Keyword *keyword, NameMap *names, int index)
{
    const char *name = keyword_value(keyword, "NAME");
    if (!name || !*name)
        return SCAN_FAIL(&keyword->line, "*%s needs name=NAME", keyword->name.text);
    return name_map_insert(names, arena_print(input->model.arena, "%s", field_folded(name).text), index) ==
               index ||
           SCAN_FAIL(&keyword->line, "the name '%s' is taken", printable(input, name));
}

static bool note_part(Input *input, const Keyword *keyword)
{
    TRY(enter_name(input, keyword, &input->part_indices, input->part_count));
    *PUSH(input->model.arena, input->parts, input->part_count) =
        (Part){printable(input, keyword_value(keyword, "NAME")), input->deck.place};
    return read_until(input, keyword, "ENDPART", false);
}

static void begin_scope(Input *input, const char *name)
{
    AbaqusModel *model = &input->model;
    input->scope = model->scope_count;
    *PUSH(model->arena, model->scope_names, model->scope_count) = printable(input, name);
    input->instance = input->system = FIXED;
}

static bool read_part(Input *input, const Keyword *keyword, int part)
{
    DeckPlace after = input->deck.place;
    input->deck.place = input->parts[part].start;
    TRY(read_until(input, keyword, "ENDPART", true));
    input->deck.place = after;
    input->system = FIXED;
    return true;
}

/* The mesh is in the part, or in the instance itself. */
static bool read_instance(Input *input, const Keyword *keyword)
{
    const char *name = keyword_value(keyword, "PART");
    int part = name ? name_map_find(&input->part_indices, field_folded(name).text) : -1;
    if (part < 0)
        return SCAN_FAIL(&keyword->line, "no part named '%s' is defined above",
                         printable(input, name ? name : ""));
    TRY(enter_name(input, keyword, &input->model.scope_indices, input->model.scope_count));
    begin_scope(input, keyword_value(keyword, "NAME"));
    TRY(read_position(input) && read_part(input, keyword, part) &&
        read_until(input, keyword, "ENDINSTANCE", true));
    input->scope = 0;
    input->instance = input->system = FIXED;
    return true;
}

/* Without an assembly, each part stands for itself. */
static bool read_lone_parts(Input *input, const Keyword *keyword)
{
    for (int part = 0; part < input->part_count; part++) {
        begin_scope(input, input->parts[part].name);
        TRY(read_part(input, keyword, part));
    }
    return true;
}

static bool is_at(const Scanner *scanner, const char *text)
{
    return strncasecmp(scanner->at, text, strlen(text)) == 0;
}

/* LS-DYNA has keywords too. It starts with *KEYWORD, or with a comment after a dollar. */
bool is_abaqus(Scanner scanner)
{
    enum { MOST_LINES = 40 }; /* before the first keyword */
    for (int i = 0; i < MOST_LINES && scan_more(&scanner); i++) {
        TRY(!is_at(&scanner, "*KEYWORD") && *scanner.at != '$');
        if ((i == 0 && *scanner.at == '*') || is_at(&scanner, "*NODE") || is_at(&scanner, "*HEADING"))
            return true;
        scan_line(&scanner);
    }
    return false;
}

bool abaqus_read(Scanner *scanner, Collector *collector, const Observer *observer)
{
    SCRATCH(scratch);
    Input input = {{scratch, collector, scanner, .nodes.arena = scratch, .elements.arena = scratch,
                    .set_indices.arena = scratch, .scope_indices.arena = scratch},
                   .observer = observer,
                   .part_indices.arena = scratch,
                   .warned.arena = scratch};
    deck_open(&input.deck, scratch, scanner);
    begin_scope(&input, "");
    Keyword keyword = {.line = *scanner};
    while (deck_next_keyword(&input.deck, &keyword))
        TRY(is_named(&keyword, "PART")       ? note_part(&input, &keyword)
            : is_named(&keyword, "INSTANCE") ? read_instance(&input, &keyword)
                                             : read_mesh_keyword(&input, &keyword));
    TRY(input.model.scope_count > 1 || input.deck.failed || read_lone_parts(&input, &keyword));
    return !input.deck.failed && abaqus_read_postponed(&input.model, &input.deck) &&
           abaqus_finish(&input.model);
}
