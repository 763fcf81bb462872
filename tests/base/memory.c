#include "base/machine.h"
#include "base/threads.h"
#include "support/checks.h"
#include <stdint.h>

Test(arena, blocks_of_any_size_are_aligned_and_zero)
{
    SCRATCH(arena);
    for (size_t size = 1; size < 20000000; size = 7 * size + 1) {
        char *block = NEW(arena, size, char);
        cr_assert((uintptr_t)block % 64 == 0 && block[0] == 0 && block[size - 1] == 0);
        block[size - 1] = 5;
        block = arena_resize(arena, block, 2 * size, 1);
        cr_assert(block[size - 1] == 5 && block[2 * size - 1] == 0);
    }
}

Test(arena, a_pushed_item_is_zero_even_where_one_was_dropped)
{
    SCRATCH(arena);
    int *items = NULL, count = 0;
    for (int i = 0; i < 1000; i++)
        *PUSH(arena, items, count) = i;
    count = 500;
    cr_assert_eq(*PUSH(arena, items, count), 0);
    cr_assert_eq(items[499], 499);
}

static void append_one(void *digits)
{
    *(int *)digits = 10 * *(int *)digits + 1;
}

static void append_two(void *digits)
{
    *(int *)digits = 10 * *(int *)digits + 2;
}

Test(arena, cleanups_run_newest_first_and_reach_children)
{
    Arena arena = {0};
    int digits = 0;
    arena_defer(&arena, append_one, &digits);
    void *between = NEW(&arena, 1, int);
    arena_defer(&arena_children(&arena, 3)[1], append_two, &digits);
    arena_release(&arena, between);
    arena_free(&arena);
    cr_assert_eq(digits, 21);
}

static bool allocate_too_much(void *digits, Error *error)
{
    (void)error;
    SCRATCH(scratch);
    arena_defer(scratch, append_one, digits);
    NEW(scratch, SIZE_MAX / 4, double);
    return true;
}

static bool survive_then_fail(void *digits, Error *error)
{
    SCRATCH(scratch);
    arena_defer(scratch, append_two, digits);
    return guarded(allocate_too_much, digits, error) || allocate_too_much(digits, error);
}

Test(arena, a_failed_allocation_unwinds_to_the_innermost_guard)
{
    int digits = 0;
    ASSERT_FAILS(guarded(survive_then_fail, &digits, &error), STATUS_FAILED, "out of memory");
    cr_assert_eq(digits, 112);
}

Test(machine, refuses_more_memory_than_there_is)
{
    ASSERT_OK(memory_require(4e7, "the run", &error));
    ASSERT_FAILS(memory_require(1e18, "the run", &error), STATUS_BAD_INPUT,
                 "the run would need about 1e+09 GB");
    ASSERT_FAILS(memory_require(NAN, "the run", &error), STATUS_BAD_INPUT, "the run");
}

static bool visit(void *visits, int index, int thread, Error *error)
{
    ((int *)visits)[index] += thread < 3 ? 1 : 100;
    return index < 700 || FAIL(error, STATUS_UNSOLVABLE, "task %d failed", index);
}

Test(threads, each_task_runs_once_and_the_first_failure_is_reported)
{
    for (int threads = 1; threads <= 3; threads++) {
        threads_use(threads);
        int visits[1000] = {0};
        ASSERT_OK(parallel_for(700, visit, visits, &error));
        ASSERT_FAILS(parallel_for(1000, visit, visits, &error), STATUS_UNSOLVABLE, "task 700 failed");
        for (int i = 0; i < 700; i++)
            cr_assert_eq(visits[i], 2);
    }
}

/* Each needs the two before it, and the fifty-first fails. */
static bool add_two_before(void *data, int index, int thread, Error *error)
{
    (void)thread;
    long *numbers = data;
    numbers[index] = index < 2 ? 1 : numbers[index - 1] + numbers[index - 2];
    return index < 50 || FAIL(error, STATUS_UNSOLVABLE, "task %d failed", index);
}

Test(threads, a_task_waits_for_those_that_it_needs_unless_one_fails)
{
    Prerequisites needs[60] = {{0}};
    for (int i = 2; i < COUNT_OF(needs); i++)
        needs[i] = (Prerequisites){2, {i - 2, i - 1}};
    for (int threads = 1; threads <= 4; threads++) {
        threads_use(threads);
        long numbers[COUNT_OF(needs)] = {0};
        ASSERT_FAILS(parallel_for_after(COUNT_OF(needs), needs, add_two_before, numbers, &error),
                     STATUS_UNSOLVABLE, "task 50 failed");
        cr_assert(numbers[49] == 12586269025 && numbers[51] == 0);
    }
}

static bool allocate_in_task(void *digits, int index, int thread, Error *error)
{
    (void)thread;
    return index != 5 || allocate_too_much(digits, error);
}

static bool run_allocating_tasks(void *digits, Error *error)
{
    return parallel_for(10, allocate_in_task, digits, error);
}

Test(threads, a_failed_allocation_in_a_task_is_an_error)
{
    for (int threads = 1; threads <= 2; threads++) {
        threads_use(threads);
        int digits = 0;
        ASSERT_FAILS(guarded(run_allocating_tasks, &digits, &error), STATUS_FAILED, "out of memory");
        cr_assert_eq(digits, 1);
    }
}
