/* The grammar of weak forms, in a case and in an equation's file. */
#include "case/defaults.h"
#include "case/grammar_parts.h"
#include "formula/tensor.h"

const char *const FIELD_KIND_WORDS[] = {"scalar", "vector", "matrix", "symmetric", "constant", NULL};
const char *const FILE_KIND_WORDS[] = {"scalar", "vector", "matrix", "symmetric", "constant", "exact", NULL};
const char *const KEY_KIND_WORDS[] = {"scalar", "vector", "matrix", NULL};
const char *const NEEDS_WORDS[] = {"h1", "h2", "hcurl", "hdiv", NULL};
const char *const MESH_KIND_WORDS[] = {"line", "curve", "plane", "surface", "volume", NULL};
const char *const ESSENTIAL_WORDS[] = {"value", "slope", "normal", NULL};

static const Form ENTRY_OR_ROW = {"a formula, or a row", SCALAR_FORMULA,
                                  LIST(FORMULA, 1, MAX_TENSOR_ENTRIES)};
const Form TENSOR = {"a formula, a vector or a matrix", SCALAR_FORMULA,
                     LIST(ENTRY_OR_ROW, 1, MAX_TENSOR_ENTRIES)};
const Form DATUM = {"a formula, a vector, a matrix, or a map from region to one of these", SCALAR_FORMULA,
                    LIST(ENTRY_OR_ROW, 1, MAX_TENSOR_ENTRIES), .entry = &TENSOR};
const Form WEAK_FORM = {"a form such as dot(grad(u), grad(v)) = v", .scalar = SCALAR_FORMULA};
const Form DEFINE = {"names with their values, such as {L: 2}", .entry = &DATUM};
const Form DERIVED = {"names with their formulas, such as {speed: norm(u)}", .entry = &TENSOR};

static const Form INTEGRAL = {"a formula, or {of: FORMULA, at: GROUP}", SCALAR_FORMULA,
                              LIST(ENTRY_OR_ROW, 1, MAX_TENSOR_ENTRIES),
                              KEYS({"of", &TENSOR, "The integrand.", REQUIRED},
                                   {"at", &NAME, "A region or a boundary; all cells by default.", OPTIONAL})};
const Form INTEGRALS = {"names with their integrands, such as {mass: u}", .entry = &INTEGRAL};

const Form ORDER = {"a number, a formula, or a map from region to either", SCALAR_FORMULA, .entry = &FORMULA};
static const Form SPACE = {"an element and its order, such as " DEFAULT_ELEMENT " 2", SCALAR_NAME,
                           KEYS({"element", &NAMES, "Element plugins; the case's by default.", OPTIONAL},
                                {"order", &ORDER, "The order; the case's by default.", OPTIONAL})};
const Form SPACES = {"fields with their elements, such as {p: " DEFAULT_ELEMENT " 1}", .entry = &SPACE};

static const Form FIELD_KIND = {"a kind", WORDS(FIELD_KIND_WORDS)};
static const Form FIELD = {"keys such as {test: v, kind: vector}",
                           KEYS({"test", &NAME, "The name of its test function.", REQUIRED},
                                {"kind", &FIELD_KIND, "What its values are; scalar by default.", OPTIONAL})};
static const Form FIELDS = {"names with their test functions, such as {u: {test: v}}", .entry = &FIELD};

static const Form FORMS = {
    NULL, KEYS({"weak", &WEAK_FORM, "The form that is integrated over the cells.", OPTIONAL},
               {"facets", &WEAK_FORM, "A form over each interior facet, with jump and avg.", OPTIONAL},
               {"cell_boundaries", &WEAK_FORM, "A form over the whole boundary of each cell.", OPTIONAL},
               {"potential", &FORMULA, "A density over the cells, whose first variation is added.", OPTIONAL},
               {"mass", &WEAK_FORM,
                "The right side of an eigenproblem; inner(u, v) of the first field by default.", OPTIONAL})};

const Form WRITTEN_PROBLEM = {
    NULL, .extends = &FORMS,
    KEYS({"fields", &FIELDS, "The unknowns; one scalar u, tested by v, by default.", OPTIONAL})};

/* Equation files */

static const Form MESH_KIND = {"a kind of mesh", WORDS(MESH_KIND_WORDS)};
static const Form MESH_KINDS = {"a list such as [plane, volume]", WORDS(MESH_KIND_WORDS),
                                LIST(MESH_KIND, 1, 5)};
static const Form FILE_KIND = {"a kind", WORDS(FILE_KIND_WORDS)};
static const Form KEY_KIND = {"a kind", WORDS(KEY_KIND_WORDS)};
static const Form NEEDS = {"a space", WORDS(NEEDS_WORDS)};

static const Form KORN = {"a condition on the keys, or {if: CONDITION, hint: TEXT}", SCALAR_FORMULA,
                          KEYS({"if", &FORMULA, "A condition on the keys; 1 for always.", REQUIRED},
                               {"hint", &TEXT, "A remedy, for an element that is refused.", OPTIONAL})};

static const Form FILE_FIELD = {
    "keys such as {test: v, kind: vector}",
    KEYS({"test", &NAME, "The name of its test function.", OPTIONAL},
         {"kind", &FILE_KIND, "What its values are; scalar by default.", OPTIONAL},
         {"needs", &NEEDS, "What its element must serve.", OPTIONAL},
         {"korn", &KORN, "Where this holds, its element must serve Korn's inequality too.", OPTIONAL},
         {"order", &WHOLE, "Its order where the case gives none.", OPTIONAL},
         {"lower", &WHOLE, "By default its order is this much below the first field's.", OPTIONAL})};
static const Form FILE_FIELDS = {"names with their test functions, such as {u: {test: v}}",
                                 .entry = &FILE_FIELD};

static const Form MEANINGS = {"words with their numbers, such as {thin: 1, thick: 0}", .entry = &NUMBER};
static const Form ANY_KEY = {
    NULL, KEYS({"help", &TEXT, "What it means.", OPTIONAL},
               {"synonyms", &NAMES, "Other names, for which an error message proposes this one.", OPTIONAL},
               {"kind", &KEY_KIND, "What its values are; scalar by default.", OPTIONAL},
               {"default", &TENSOR, "Its value where it is not given; 0 by default.", OPTIONAL})};
static const Form KEY = {
    "keys such as {default: 1, above: 0}, or {}", .extends = &ANY_KEY,
    KEYS({"above", &FORMULA, "It must be greater than this.", OPTIONAL},
         {"below", &FORMULA, "It must be less than this.", OPTIONAL},
         {"words", &MEANINGS, "It takes one of these words; the first by default.", OPTIONAL},
         {"meshes", &MESH_KINDS, "The meshes on which it may be given.", OPTIONAL},
         {"source", &FLAG, "Where it is not given, it is derived from `exact`.", OPTIONAL})};
static const Form CONDITION_KEY = {"keys such as {weak: 0 = flux*v}, or {} for an essential condition",
                                   .extends = &ANY_KEY,
                                   KEYS({"weak", &WEAK_FORM, "The form that it adds.", OPTIONAL},
                                        {"exact", &TENSOR, "What the word `exact` stands for.", OPTIONAL},
                                        {"concentrated", &FLAG, "It acts on points or edges.", OPTIONAL})};
static const Form PROBLEM_KEYS = {"names with their keys, such as {k: {default: 1}}", .entry = &KEY};
static const Form CONDITION_KEYS = {"names with their keys, such as {value: {}}", .entry = &CONDITION_KEY};

static const Form LISTING = {"symmetric", WORDS(((const char *const[]){"symmetric", NULL}))};
static const Form QUANTITY = {"a formula, or {of: FORMULA, kind: symmetric}", SCALAR_FORMULA,
                              LIST(ENTRY_OR_ROW, 1, MAX_TENSOR_ENTRIES),
                              KEYS({"of", &TENSOR, "The formula.", REQUIRED},
                                   {"kind", &LISTING, "Lists a matrix as stresses are listed.", OPTIONAL})};
static const Form QUANTITIES = {"names with their formulas, such as {gradient: grad(u)}", .entry = &QUANTITY};

static const Form REFUSAL = {
    "keys such as {if: c == 0, because: TEXT}",
    KEYS({"if", &FORMULA, "A condition on the keys.", REQUIRED},
         {"because", &TEXT, "The message, and on further lines the remedy.", REQUIRED},
         {"singular", &FLAG, "The problem is singular, but has eigenvalues.", OPTIONAL})};
static const Form REFUSALS = {"a list of refusals, each starting with '-'", LIST(REFUSAL, 0, MAX_ENTRIES)};

const Form EQUATION_FILE_FORM = {
    "keys such as 'fields:' and 'weak:'", .extends = &FORMS,
    KEYS({"help", &TEXT, "One line on what it solves.", OPTIONAL},
         {"synonyms", &NAMES, "Other names, for which an error message proposes this one.", OPTIONAL},
         {"meshes", &MESH_KINDS, "The meshes that it takes; all by default.", OPTIONAL},
         {"refuse", &REFUSALS, "Data that it does not take.", OPTIONAL},
         {"fields", &FILE_FIELDS, "The unknowns, as in {u: {test: v}}.", REQUIRED},
         {"keys", &PROBLEM_KEYS, "What a case may give under `problem`.", OPTIONAL},
         {"define", &DEFINE, "Names and functions for its formulas.", OPTIONAL},
         {"conditions", &CONDITION_KEYS, "What a case may give under `boundary`.", OPTIONAL},
         {"fluxes", &FLAG, "Whether the flux through each boundary is reported.", OPTIONAL},
         {"derived", &QUANTITIES, "What is reported beside the fields.", OPTIONAL})};
