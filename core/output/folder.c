#include "output/folder.h"
#include "base/observer.h"
#include "output/ownership.h"
#include "parallel/funnel.h"
#include <errno.h>
#include <fcntl.h>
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

static bool cannot_create(const char *path, int cause, Error *error)
{
    return FAIL(error, STATUS_FAILED, "cannot create the folder %s: %s", path,
                cause == EEXIST || cause == ENOTDIR ? "a file is in the way" : strerror(cause));
}

/* Creates the folder and its parents, and returns 0 or an errno. Those that stay empty go with the arena. */
static int create(Arena *arena, const char *path)
{
    for (size_t length = 0; path[length];) {
        length += strspn(path + length, "/");
        length += strcspn(path + length, "/");
        char *part = arena_print(arena, "%.*s", (int)length, path);
        int cause = mkdir(part, 0777) ? errno : 0;
        if (!cause)
            arena_defer(arena, remove_if_empty, part);
        else if (!is_folder(part))
            return cause;
    }
    return 0;
}

/* The longest start of the path that exists; or NULL, with errno, if no folder can be made there. */
static const char *existing_part(Arena *arena, const char *path)
{
    char *part = arena_print(arena, "%s", path);
    struct stat status;
    while (lstat(part, &status)) {
        char *slash = strrchr(part, '/');
        if (errno != ENOENT || !path[0])
            return NULL;
        if (!slash || slash == part)
            return slash ? "/" : ".";
        *slash = '\0';
    }
    errno = ENOTDIR;
    return S_ISDIR(status.st_mode) || is_folder(part) ? part : NULL;
}

/* Nothing is created for the trial, since a run beside this one might rely on it just as it goes again. */
static bool try_writing(const char *path, Error *error)
{
    SCRATCH(scratch);
    const char *part = existing_part(scratch, path);
    PendingFile *trial = NULL;
    if (!part)
        return cannot_create(path, errno, error);
    if (file_begin(scratch, arena_print(scratch, "%s/femrun-trial", part), &trial, error))
        return true;
    int cause = errno;
    if (strcmp(part, ".") != 0 && access(part, F_OK) &&
        errno == ENOENT) /* a run that failed has just taken it away */
        return try_writing(path, error);
    if (strcmp(part, path) != 0)
        return cannot_create(path, cause, error);
    return FAIL(error, STATUS_FAILED, "cannot write in the folder %s: %s", path, strerror(cause));
}

bool folder_open(Arena *arena, const char *path, Folder *folder, Error *error)
{
    *folder = (Folder){.arena = arena, .path = arena_print(arena, "%s", path), .names.arena = arena};
    return try_writing(path, error);
}

/* A run that fails takes away the empty parents that it has made, perhaps between two steps of ours. */
bool folder_create(Folder *folder, Error *error)
{
    enum { MOST_ATTEMPTS = 100 };
    int cause = is_folder(folder->path) ? 0 : create(folder->arena, folder->path);
    for (int attempt = 1; (cause == ENOENT || cause == EEXIST) && attempt < MOST_ATTEMPTS; attempt++)
        cause = create(folder->arena, folder->path);
    return !cause || cannot_create(folder->path, cause, error);
}

Folder folder_follow(Arena *arena, const char *path)
{
    return (Folder){
        .arena = arena, .path = arena_print(arena, "%s", path), .names.arena = arena, .follows = true};
}

static void remove_file(void *path)
{
    unlink(path);
}

/* Machines may each have a folder of that path. So the first rank leaves a mark, which the others look for.
 */
static bool look_for_mark(Folder *folder, Error *error)
{
    SCRATCH(scratch);
    char name[64] = "";
    if (!folder->follows) {
        TRY(folder_create(folder, error));
        snprintf(name, sizeof name, "femrun-trial.%d-%.0f.part", getpid(), 1e6 * clock_seconds());
        char *path = arena_print(scratch, "%s/%s", folder->path, name);
        int mark = open(path, O_CREAT | O_EXCL | O_WRONLY | O_CLOEXEC, 0666);
        if (mark >= 0 && close(mark) == 0)
            arena_defer(scratch, remove_file, path);
    }
    TRY(funnel_tell(sizeof name, name, error));
    double missed =
        access(arena_print(scratch, "%s/%s", folder->path, name), F_OK) || access(folder->path, W_OK);
    TRY(ranks_combine(FEM_SUM, 1, &missed, error));
    folder->common = missed > 0 ? COMMON_TO_SOME : COMMON_TO_ALL;
    return true;
}

bool folder_find_common(Folder *folder, bool *common, Error *error)
{
    TRY(folder->common != COMMON_UNTRIED || look_for_mark(folder, error));
    *common = folder->common == COMMON_TO_ALL;
    return true;
}

const char *folder_path(const Folder *folder, const char *name)
{
    return arena_print(folder->arena, "%s/%s", folder->path, name);
}

bool folder_has(const Folder *folder, const char *name)
{
    return name_map_find(&folder->names, name) >= 0;
}

void folder_enter(Folder *folder, const char *name, int run)
{
    name = arena_print(folder->arena, "%s", name);
    name_map_insert(&folder->names, name, folder->count);
    *PUSH(folder->arena, folder->entries, folder->count) = (FolderEntry){name, .run = run};
}

/* An open file has no name, so a killed process leaves nothing of it. But descriptors are few. */
static bool spare_descriptors(Folder *folder, Error *error)
{
    while (folder->open_count > sysconf(_SC_OPEN_MAX) / 4) {
        PendingFile *file = folder->entries[folder->closed_count++].file;
        folder->open_count -= file != NULL;
        TRY(!file || file_close(file, error));
    }
    return true;
}

bool folder_add(Folder *folder, const char *name, int run, FILE **stream, Error *error)
{
    const char *path = folder_path(folder, name);
    if (is_folder(path))
        return FAIL(error, STATUS_FAILED, "cannot write %s: a folder has that name", path);
    TRY(folder_create(folder, error));
    TRY(spare_descriptors(folder, error));
    PendingFile *file = NULL;
    TRY(file_begin(folder->arena, path, &file, error));
    folder_enter(folder, name, run);
    folder->entries[folder->count - 1].file = file;
    folder->open_count++;
    *stream = file_stream(file);
    return true;
}

static bool meet(const Folder *folder, bool ok, Error *error)
{
    return folder->common == COMMON_TO_ALL ? ranks_meet(MEETING_IN_STEP, 0, ok, error) : ok;
}

static bool close_all(PendingFile *const *files, int count, Error *error)
{
    for (int i = 0; i < count; i++)
        TRY(file_close(files[i], error));
    return true;
}

/* No rank names a file until those of all are complete, and the pieces come before the files that list them.
 */
static bool name_all(const Folder *folder, PendingFile *const *files, int count, Error *error)
{
    return meet(folder, close_all(files, count, error), error) &&
           meet(folder, !folder->follows || files_commit(files, count, error), error) &&
           (folder->follows || files_commit(files, count, error));
}

bool folder_commit(Folder *folder, Error *error)
{
    SCRATCH(scratch);
    EarlierFiles earlier =
        folder->follows ? (EarlierFiles){.folder = folder->path} : earlier_files_find(scratch, folder->path);
    PendingFile **files = NEW(scratch, folder->count, PendingFile *);
    int count = 0;
    for (const FolderEntry *entry = folder->entries; entry < folder->entries + folder->count; entry++)
        if (entry->file) {
            TRY(earlier_files_check(&earlier, entry->name, error));
            files[count++] = entry->file;
        }
    TRY(name_all(folder, files, count, error));
    for (int i = 0; i < earlier.count; i++)
        if (!folder_has(folder, earlier.names[i]))
            earlier_files_remove(&earlier, earlier.names[i]);
    return true;
}
