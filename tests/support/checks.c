#include "support/checks.h"
#include <ftw.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

void assert_succeeded(bool ok, const Error *error, const char *file, int line)
{
    char text[ERROR_TEXT_SIZE];
    if (!ok)
        cr_assert_fail("%s:%d: %s", file, line, error_text(error, text));
}

void assert_failed(bool ok, const Error *error, Status status, const char *words, const char *file, int line)
{
    char text[ERROR_TEXT_SIZE];
    cr_assert_not(ok, "%s:%d: it should have failed with '%s'", file, line, words);
    error_text(error, text);
    cr_assert(error->status == status && strstr(text, words), "%s:%d: wanted status %d and '%s', got %d: %s",
              file, line, status, words, error->status, text);
}

void assert_near(double value, double wanted, double tolerance, const char *what, const char *file, int line)
{
    if (!(fabs(value - wanted) <= tolerance))
        cr_assert_fail("%s:%d: %s is %.17g, not %.17g within %g", file, line, what, value, wanted, tolerance);
}

static int remove_entry(const char *path, const struct stat *status, int type, struct FTW *walk)
{
    (void)status, (void)type, (void)walk;
    return remove(path);
}

static void remove_folder(void *path)
{
    nftw(path, remove_entry, 16, FTW_DEPTH | FTW_PHYS);
}

const char *scratch_folder(Arena *arena)
{
    char *path = arena_print(arena, "%s/femrun-test-XXXXXX", P_tmpdir);
    cr_assert(mkdtemp(path));
    arena_defer(arena, remove_folder, path);
    return path;
}

const char *scratch_file(Arena *arena, const char *folder, const char *name, const char *text)
{
    const char *path = arena_print(arena, "%s/%s", folder, name);
    FILE *file = fopen(path, "wb");
    cr_assert(file && fputs(text, file) >= 0 && fclose(file) == 0);
    return path;
}
