"""Long calls run in a thread of their own, so that the caller's thread stays free to notice Ctrl-C."""

import atexit
import ctypes
import os
import threading
from collections.abc import Callable
from concurrent.futures import Future, wait
from typing import Any, TypeVar

from ._library import library

T = TypeVar("T")

# In seconds. A signal that goes to another thread does not end a wait, so the waits are short. A call that is
# slow to give up, as inside another library, is left to do so by itself.
GLANCE, PATIENCE = 0.05, 0.5

flags: dict["Future[Any]", ctypes.c_int] = {}  # of the calls that are running


def serve(work: Callable[[], T], threads: int, future: "Future[T]", flag: ctypes.c_int) -> None:
    flags[future] = flag
    library.femrun_interrupt_on(flag)
    library.omp_set_num_threads(threads)
    try:
        future.set_result(work())
    except BaseException as error:
        future.set_exception(error)
    finally:
        library.femrun_interrupt_on(None)
        del flags[future], future


def interruptibly(work: Callable[[], T], threads: int | None) -> T:
    """`work` may outlast this call, so it must itself hold all that the library writes to."""
    future: Future[T] = Future()
    flag = ctypes.c_int(0)
    arguments = (work, threads or library.omp_get_max_threads(), future, flag)
    try:
        threading.Thread(target=serve, args=arguments, name="femrun", daemon=True).start()
        while not wait([future], GLANCE).done:
            continue
    except BaseException:
        flag.value = 1
        wait([future], PATIENCE)
        raise
    try:
        return future.result()
    finally:
        del future, arguments  # or its exception would keep this frame, and with it the case, in a cycle


@atexit.register
def end_all() -> None:
    """BLAS frees its buffers when the process exits, so no call may still be using them."""
    running = flags.copy()
    for flag in running.values():
        flag.value = 1
    wait(running)


os.register_at_fork(after_in_child=flags.clear)
