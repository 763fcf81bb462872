#include "base/file.h"
#include "support/checks.h"
#include <glob.h>
#include <signal.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <unistd.h>

static const char *contents(Arena *arena, const char *path)
{
    Bytes bytes = {0};
    ASSERT_OK(file_read(arena, path, 1 << 20, &bytes, &error));
    return bytes.data;
}

static size_t entry_count(Arena *arena, const char *folder)
{
    glob_t found;
    glob(arena_print(arena, "%s/*", folder), 0, NULL, &found);
    size_t count = found.gl_pathc;
    globfree(&found);
    return count;
}

Test(file, is_read_up_to_its_limit)
{
    SCRATCH(arena);
    const char *folder = scratch_folder(arena), *path = scratch_file(arena, folder, "a", "12345");
    Bytes bytes = {0};
    ASSERT_OK(file_read(arena, path, 5, &bytes, &error));
    cr_assert_str_eq(bytes.data, "12345");
    ASSERT_FAILS(file_read(arena, path, 4, &bytes, &error), STATUS_BAD_INPUT, "larger than the limit");
    ASSERT_FAILS(file_read(arena, folder, 4, &bytes, &error), STATUS_BAD_INPUT, "cannot read");
    ASSERT_FAILS(file_read(arena, path_beside(arena, path, "b"), 4, &bytes, &error), STATUS_BAD_INPUT,
                 "cannot read");
}

Test(file, a_large_one_is_read_whole_and_in_order)
{
    SCRATCH(arena);
    for (size_t size = (12 << 20) - 1; size <= (12 << 20) + 1; size++) {
        char *text = NEW(arena, size + 1, char);
        for (size_t i = 0; i < size; i++)
            text[i] = (char)('a' + i % 23);
        Bytes bytes = {0};
        ASSERT_OK(
            file_read(arena, scratch_file(arena, scratch_folder(arena), "a", text), size, &bytes, &error));
        cr_assert(bytes.size == size && strcmp(bytes.data, text) == 0);
    }
}

Test(file, a_pipe_is_read_to_its_end)
{
    SCRATCH(arena);
    int ends[2];
    cr_assert(pipe(ends) == 0 && write(ends[1], "through", 7) == 7 && close(ends[1]) == 0);
    cr_assert_str_eq(contents(arena, arena_print(arena, "/dev/fd/%d", ends[0])), "through");
}

/* Writes `size` bytes to "a" and twice as many to "b". */
static bool write_both(const char *folder, int size, bool commit, Error *error)
{
    SCRATCH(scratch);
    PendingFile *files[2];
    for (int i = 0; i < 2; i++) {
        TRY(file_begin(scratch, arena_print(scratch, "%s/%c", folder, 'a' + i), &files[i], error));
        fprintf(file_stream(files[i]), "%*s", (i + 1) * size, "new");
    }
    return !commit || files_commit(files, 2, error);
}

Test(file, takes_its_name_only_when_committed)
{
    SCRATCH(arena);
    const char *folder = scratch_folder(arena), *path = scratch_file(arena, folder, "a", "old");
    ASSERT_OK(write_both(folder, 3, false, &error));
    cr_assert_str_eq(contents(arena, path), "old");
    cr_assert_eq(entry_count(arena, folder), 1);
    ASSERT_OK(write_both(folder, 3, true, &error));
    cr_assert_str_eq(contents(arena, path), "new");
    cr_assert_eq(entry_count(arena, folder), 2);
    ASSERT_FAILS(write_both(path, 3, true, &error), STATUS_FAILED, "cannot write");
}

Test(file, a_failed_write_leaves_all_earlier_files_as_they_were)
{
    SCRATCH(arena);
    const char *folder = scratch_folder(arena), *path = scratch_file(arena, folder, "a", "old");
    signal(SIGXFSZ, SIG_IGN);
    cr_assert_eq(setrlimit(RLIMIT_FSIZE, &(struct rlimit){1500000, 1500000}), 0);
    ASSERT_FAILS(write_both(folder, 1000000, true, &error), STATUS_FAILED, "/b: File too large");
    cr_assert_str_eq(contents(arena, path), "old");
    cr_assert_eq(entry_count(arena, folder), 1);
}

Test(file, a_folder_in_the_way_leaves_all_earlier_files_as_they_were)
{
    SCRATCH(arena);
    const char *folder = scratch_folder(arena), *path = scratch_file(arena, folder, "a", "old");
    cr_assert_eq(mkdir(path_beside(arena, path, "b"), 0700), 0);
    ASSERT_FAILS(write_both(folder, 3, true, &error), STATUS_FAILED, "/b: Is a directory");
    cr_assert_str_eq(contents(arena, path), "old");
}

Test(file, paths_are_relative_to_the_folder_of_a_file)
{
    SCRATCH(arena);
    cr_assert_str_eq(path_beside(arena, "a/b/c.yaml", "../m.msh"), "a/b/../m.msh");
    cr_assert_str_eq(path_beside(arena, "c.yaml", "m.msh"), "m.msh");
    cr_assert_str_eq(path_beside(arena, "a/c.yaml", "/m.msh"), "/m.msh");
}
