"""A case in the library: reading it, working on it, and passing on what the library says about it."""

import inspect
import operator
import os
import re
import threading
import warnings
import weakref
from collections.abc import Callable, Mapping
from typing import Any, TypeVar

from . import _yaml
from ._errors import CaseWarning, Error
from ._library import call, decode, library, text_list
from ._worker import interruptibly

T = TypeVar("T")
Path = str | os.PathLike[str]
Source = Mapping[str, Any] | Path
Settings = Mapping[str, Any] | None

MOST_THREADS = 1024


def path_bytes(path: Path) -> bytes:
    encoded = os.fsencode(path)
    if b"\0" in encoded:
        raise ValueError(f"the path {path!r} holds a NUL")
    return encoded


def setting_texts(settings: Settings) -> list[bytes]:
    if settings is not None and not isinstance(settings, Mapping):
        raise TypeError('settings are a dict, such as {"order": 3, "mesh.refine": 1}')
    texts = []
    for key, value in (settings or {}).items():
        where = f"settings[{key!r}]"
        if not isinstance(key, str) or "=" in key:
            raise _yaml.refusal(where, 'expected a key or a path of keys, such as "mesh.refine"')
        texts.append(_yaml.encode(f"{key}={_yaml.inline(_yaml.plain(value), where)}", where))
    return texts


def free_with(owner: object, free: Callable[[int], None], handle: int) -> int:
    """Not at exit, when another thread may still be using it."""
    weakref.finalize(owner, free, handle).atexit = False
    return handle


def warn_at_caller(text: str) -> None:
    level, frame = 1, inspect.currentframe()
    while frame and frame.f_globals.get("__package__") == __package__:
        level, frame = level + 1, frame.f_back
    warnings.warn(text, CaseWarning, stacklevel=level)


class Case:
    def __init__(self, source: Source, settings: Settings, threads: int | None) -> None:
        self.threads = None if threads is None else operator.index(threads)
        if self.threads is not None and not 1 <= self.threads <= MOST_THREADS:
            raise ValueError(f"threads must be from 1 to {MOST_THREADS}, or None, not {threads}")
        self.handle = 0
        self.keys: list[str] = []  # of a dict, by line of its text
        self.warning_count = 0
        self.locks: dict[int, threading.Lock] = {}  # by process, since a fork may copy one that is taken
        if isinstance(source, Mapping):
            lines = list(_yaml.lines(source, "case"))
            self.keys = [key for _, key in lines]
            read, argument = library.femrun_case_parse, "".join(line + "\n" for line, _ in lines).encode()
        elif isinstance(source, str | os.PathLike):
            read, argument = library.femrun_case_read, path_bytes(source)
        else:
            raise TypeError(f"a case is a dict or the path of a file, not a {type(source).__name__}")
        texts = text_list(setting_texts(settings))

        def open_case() -> None:
            self.handle = free_with(self, library.femrun_case_free, call(read, argument, texts))

        self.perform(open_case)

    def name_keys(self, message: str) -> str:
        """Puts case['mesh']['file'] for <case>:2:9, since the user has never seen that text."""

        def key(place: re.Match[str]) -> str:
            line = int(place[1] or 0)
            return self.keys[line - 1] if 0 < line <= len(self.keys) else "case"

        return re.sub(r"<case>(?::(\d+))?(?::\d+)?", key, message)

    def labels(self) -> list[str]:
        found: list[str] = []
        while (label := library.femrun_case_variant(self.handle, len(found))) is not None:
            found.append(decode(label))
        return found

    def take_warnings(self) -> list[str]:
        fresh = []
        while self.handle and (text := library.femrun_case_warning(self.handle, self.warning_count)):
            fresh.append(self.name_keys(decode(text)))
            self.warning_count += 1
        return fresh

    def perform(self, work: Callable[[], T]) -> T:
        """A case and its space serve one thread at a time."""
        fresh: list[str] = []

        def alone() -> T:
            with self.locks.setdefault(os.getpid(), threading.Lock()):
                try:
                    return work()
                finally:
                    fresh.extend(self.take_warnings())

        try:
            result = interruptibly(alone, self.threads)
        except Error as error:
            error.args = (self.name_keys(str(error)),)
            for text in fresh:
                warn_at_caller(text)
            raise error.with_traceback(None) from None  # the frames of the worker tell the user nothing
        for text in fresh:
            warn_at_caller(text)
        return result
