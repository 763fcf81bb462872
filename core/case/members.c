/* The part of the grammar that comes from the equations. */
#include "case/grammar.h"
#include <string.h>

static const Form *key_form(Arena *arena, const Key *key)
{
    static const Form ENTRY = {"a number or a formula", .scalar = SCALAR_FORMULA};
    static const Form ROW = {"a row of the matrix, such as [1, 0]", .item = &ENTRY, .least = 1, .most = 3};
    static const Form ENTRY_OR_ROW = {"a formula, or a row", SCALAR_FORMULA, .item = &ENTRY, .least = 1,
                                      .most = 3};
    static const char *const EXPECTED[] = {"",
                                           "a number or a formula",
                                           "a vector such as [1, 0]",
                                           "a number, a formula, or a vector such as [1, 0]",
                                           "a matrix such as [[1, 0], [0, 1]]",
                                           "a number, a formula, or a matrix such as [[1, 0], [0, 1]]",
                                           "a vector or a matrix",
                                           "a number, a formula, a vector or a matrix"};
    static const char *const EXACT[] = {"exact", NULL};
    Form *form = NEW(arena, 1, Form);
    if (key->words) {
        *form = (Form){"a word", .scalar = SCALAR_WORD, .words = key->words};
        return form;
    }
    *form =
        (Form){EXPECTED[key->takes & (TAKES_SCALAR | TAKES_VECTOR | TAKES_MATRIX)], .least = 1, .most = 3};
    if (key->takes & TAKES_SCALAR) {
        form->scalar = SCALAR_FORMULA;
    } else if (key->takes & TAKES_EXACT) {
        form->scalar = SCALAR_WORD;
        form->words = EXACT;
    }
    if (key->takes & TAKES_MATRIX)
        form->item = key->takes & TAKES_VECTOR ? &ENTRY_OR_ROW : &ROW;
    else if (key->takes & TAKES_VECTOR)
        form->item = &ENTRY;
    if (key->takes & TAKES_REGIONS)
        form->entry = COPY(arena, form, 1, Form);
    return form;
}

static Member equation_member(Arena *arena)
{
    int count = 0;
    while (EQUATIONS[count])
        count++;
    const char **names = NEW(arena, count + 1, const char *);
    for (int i = 0; i < count; i++)
        names[i] = EQUATIONS[i]->name;
    Form form = {"an equation", .scalar = SCALAR_WORD, .words = names};
    return (Member){"equation", COPY(arena, &form, 1, Form),
                    arena_print(arena, "The equation; %s by default.", EQUATIONS[0]->name), false};
}

const Member *member_named(Members members, const char *name)
{
    for (int i = 0; i < members.count; i++)
        if (strcmp(members.items[i].name, name) == 0)
            return &members.items[i];
    return NULL;
}

static void borrow(Arena *arena, Borrows borrows, const Equation *chosen, Members *members)
{
    if (borrows == BORROWS_PROBLEM_KEYS)
        *PUSH(arena, members->items, members->count) = equation_member(arena);
    for (const Equation *const *equation = EQUATIONS; *equation; equation++) {
        const Key *key = borrows == BORROWS_PROBLEM_KEYS ? (*equation)->keys : (*equation)->boundary_keys;
        for (; key && key->name && (!chosen || chosen == *equation); key++)
            if (!member_named(*members, key->name))
                *PUSH(arena, members->items, members->count) =
                    (Member){key->name, chosen ? key_form(arena, key) : NULL, key->help, false};
    }
}

Members form_members(Arena *arena, const Form *form, const Equation *equation)
{
    Members members = form->extends ? form_members(arena, form->extends, equation) : (Members){0};
    if (form->borrows != BORROWS_NOTHING)
        borrow(arena, form->borrows, equation, &members);
    for (const Member *member = form->members; member && member->name; member++)
        *PUSH(arena, members.items, members.count) = *member;
    return members;
}
