/* A folder whose new files all appear together, or not at all. The first rank keeps it. The others have
 * one of the same path, with nothing but their pieces of large results. */
#ifndef OUTPUT_FOLDER_H
#define OUTPUT_FOLDER_H

#include "base/file.h"
#include "base/name_map.h"

enum { WHOLE_STUDY = -1 };

typedef struct {
    const char *name;
    int run;           /* the index of the run that it belongs to, or WHOLE_STUDY */
    PendingFile *file; /* NULL if it is there already */
} FolderEntry;

typedef struct {
    Arena *arena;
    const char *path;
    int count, closed_count, open_count;
    FolderEntry *entries;
    NameMap names; /* into the entries */
    bool follows;  /* it is not the first rank's */
    enum { COMMON_UNTRIED, COMMON_TO_ALL, COMMON_TO_SOME } common;
} Folder;

/* Tries out writing there, and leaves no trace of it. */
bool folder_open(Arena *arena, const char *path, Folder *folder, Error *error);
/* For the other ranks. */
Folder folder_follow(Arena *arena, const char *path);
/* Whether the path leads all ranks to the same folder, which they can write in. They call it together, and
 * from then on folder_commit too. */
bool folder_find_common(Folder *folder, bool *common, Error *error);
/* Has it exist until the arena is freed, and after that unless it is empty. */
bool folder_create(Folder *folder, Error *error);
const char *folder_path(const Folder *folder, const char *name);
bool folder_has(const Folder *folder, const char *name);
/* Starts a file. Its stream is valid until the next one is started. */
bool folder_add(Folder *folder, const char *name, int run, FILE **stream, Error *error);
/* Counts a file that has been written by other means among the folder's. */
void folder_enter(Folder *folder, const char *name, int run);
/* Names the new files in the order they were added, unless one would replace an input or somebody else's
 * file. Then removes those of an earlier study that none replaced. */
bool folder_commit(Folder *folder, Error *error);

#endif
