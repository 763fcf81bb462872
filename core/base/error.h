/* Errors. A function that can fail returns false and fills the Error that is its last argument. */
#ifndef BASE_ERROR_H
#define BASE_ERROR_H

#include <stdbool.h>

#define PRINTF_LIKE(string, first) __attribute__((format(printf, string, first)))

/* The values are the program's exit statuses. */
typedef enum { STATUS_OK, STATUS_FAILED, STATUS_BAD_INPUT, STATUS_UNSOLVABLE } Status;

/* A spot in the user's input. A zeroed Place is nowhere. */
typedef struct {
    const char *file;
    int line, column;   /* from 1, in characters; 0 if unknown */
    const char *source; /* the start of that line in the UTF-8 text, or NULL */
} Place;

/* A word of the user's, with where it stands. */
typedef struct {
    const char *text;
    Place place;
} Name;

/* It owns its text, so it outlives the input that it is about. */
typedef struct {
    Status status;
    char where[1024];  /* "case.yaml:7:10" */
    char what[1024];   /* one line */
    char excerpt[768]; /* the line at fault, and a caret below it */
    char hints[2048];  /* lines that say how to mend it */
} Error;

enum { ERROR_TEXT_SIZE = sizeof(Error) + 16 };

void error_set(Error *error, Status status, Place place, const char *format, ...) PRINTF_LIKE(4, 5);
void error_hint(Error *error, const char *format, ...) PRINTF_LIKE(2, 3);
/* Puts "context: " before the message, on its way up. */
void error_context(Error *error, const char *format, ...) PRINTF_LIKE(2, 3);
/* Gives the error a place, unless it has one. */
void error_locate(Error *error, Place place);
/* Hints "did you mean ...?" if a candidate is close to `word`, and then "`listing`: a, b, c" unless NULL. */
void error_suggest(Error *error, const char *word, const char *const *candidates, int count,
                   const char *listing);
/* The whole message, without a final newline. Returns `text`. */
const char *error_text(const Error *error, char text[ERROR_TEXT_SIZE]);

/* These are false, for `return FAIL(...)`. A line break in the message starts a hint. */
#define FAIL(error, status, ...) (error_set(error, status, (Place){0}, __VA_ARGS__), false)
#define FAIL_AT(error, status, place, ...) (error_set(error, status, place, __VA_ARGS__), false)

#define TRY(call)                                                                                            \
    do {                                                                                                     \
        if (!(call))                                                                                         \
            return false;                                                                                    \
    } while (0)

/* TRY, where the caller knows which part of the input is at fault. */
#define TRY_AT(call, error, place) TRY((call) || (error_locate(error, place), false))

#endif
