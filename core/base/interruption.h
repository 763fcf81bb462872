/* Giving up when the library's caller asks for it. Control unwinds as after a failed allocation, so a loop
 * needs no code for it beyond passing a point now and then. Reports of progress, the tasks of parallel_for
 * and batches of cells all pass one. The code is with the guards, in memory.c. */
#ifndef BASE_INTERRUPTION_H
#define BASE_INTERRUPTION_H

/* A zeroed one never interrupts. */
typedef struct {
    const volatile int *flag;
    int level; /* of nested parallel regions; control cannot unwind out of a deeper one */
} Interruption;

/* Has the calling thread watch a flag from now on. Returns what it watched before. */
Interruption interruption_watch(Interruption interruption);
const volatile int *interruption_flag(void);
/* Once the flag is not 0, this unwinds to the innermost `guarded` call, which fails. */
void interruption_point(void);

#endif
