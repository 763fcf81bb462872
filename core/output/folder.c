#include "output/folder.h"
#include <errno.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static void remove_if_empty(void *path)
{
    rmdir(path);
}

static bool is_folder(const char *path)
{
    struct stat status;
    return stat(path, &status) == 0 && S_ISDIR(status.st_mode);
}

/* Creates the folder and its parents. Those that stay empty go with the arena. */
static bool create(Arena *arena, const char *path, Error *error)
{
    for (size_t length = 0; !is_folder(path);) {
        length += strspn(path + length, "/");
        length += strcspn(path + length, "/");
        char *part = arena_print(arena, "%.*s", (int)length, path);
        if (mkdir(part, 0777) == 0) {
            arena_defer(arena, remove_if_empty, part);
            continue;
        }
        const char *cause = errno == EEXIST ? "a file is in the way" : strerror(errno);
        if (!is_folder(part))
            return FAIL(error, STATUS_FAILED, "cannot create the folder %s: %s", path, cause);
    }
    return true;
}

bool folder_open(Arena *arena, const char *path, Folder *folder, Error *error)
{
    SCRATCH(scratch);
    *folder = (Folder){.arena = arena, .path = arena_print(arena, "%s", path)};
    TRY(create(scratch, path, error));
    PendingFile *trial = NULL;
    if (!file_begin(scratch, folder_path(folder, "trial"), &trial, error))
        return FAIL(error, STATUS_FAILED, "cannot write in the folder %s: %s", path, strerror(errno));
    return true;
}

bool folder_create(Folder *folder, Error *error)
{
    return create(folder->arena, folder->path, error);
}

const char *folder_path(const Folder *folder, const char *name)
{
    return arena_print(folder->arena, "%s/%s", folder->path, name);
}

bool folder_has(const Folder *folder, const char *name)
{
    for (int i = 0; i < folder->count; i++)
        if (strcmp(folder->entries[i].name, name) == 0)
            return true;
    return false;
}

/* An open file has no name, so a killed process leaves nothing of it. But descriptors are few. */
static bool spare_descriptors(Folder *folder, Error *error)
{
    while (folder->count - folder->closed_count > sysconf(_SC_OPEN_MAX) / 4)
        TRY(file_close(folder->entries[folder->closed_count++].file, error));
    return true;
}

bool folder_add(Folder *folder, const char *name, int run, FILE **stream, Error *error)
{
    const char *path = folder_path(folder, name);
    if (is_folder(path))
        return FAIL(error, STATUS_FAILED, "cannot write %s: a folder has that name", path);
    TRY(folder_create(folder, error));
    TRY(spare_descriptors(folder, error));
    FolderEntry entry = {.name = arena_print(folder->arena, "%s", name), .run = run};
    TRY(file_begin(folder->arena, path, &entry.file, error));
    *PUSH(folder->arena, folder->entries, folder->count) = entry;
    *stream = file_stream(entry.file);
    return true;
}

bool folder_commit(Folder *folder, const char *const *earlier, int earlier_count, Error *error)
{
    PendingFile **files = NEW(folder->arena, folder->count, PendingFile *);
    for (int i = 0; i < folder->count; i++)
        files[i] = folder->entries[i].file;
    TRY(files_commit(files, folder->count, error));
    for (int i = 0; i < earlier_count; i++)
        if (!strchr(earlier[i], '/') && !folder_has(folder, earlier[i]))
            unlink(folder_path(folder, earlier[i]));
    return true;
}
