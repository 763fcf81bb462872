"""A dict as the YAML text that the library reads. Each line knows its key, for the library's messages."""

import decimal
import numbers
import os
import re
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from ._errors import BAD_INPUT, Error

MOST_NESTING = 100
NEEDS_NO_QUOTES = re.compile(r"(?!(null|Null|NULL)$)[A-Za-z_][\w./*+^-]*", re.ASCII)


def refusal(where: str, what: str) -> Error:
    return Error(f"{where}: {what}", BAD_INPUT)


def encode(text: str, where: str) -> bytes:
    if "\0" in text or re.search("[\ud800-\udfff]", text):
        raise refusal(where, f"{text[:80]!r} is not Unicode text, or holds a NUL")
    return text.encode()


def quote(text: str, where: str) -> str:
    if NEEDS_NO_QUOTES.fullmatch(text):
        return text
    encode(text, where)
    text = text.replace("\\", "\\\\").replace('"', '\\"').replace("\n", "\\n")
    return '"' + "".join(c if c.isprintable() else f"\\U{ord(c):08x}" for c in text) + '"'


def plain(value: Any) -> Any:
    """NumPy's arrays and numbers as Python's own, any sequence as a list, and a path as text."""
    if isinstance(value, os.PathLike):
        return os.fsdecode(value)
    if isinstance(value, str | bytes | bytearray | Mapping):
        return value
    if hasattr(value, "__array__"):
        return np.asanyarray(value).tolist()
    return list(value) if isinstance(value, Sequence) else value


def scalar(value: Any, where: str) -> str:
    if value is None:
        return "null"
    if isinstance(value, str):
        return quote(str.__str__(value), where)
    if isinstance(value, bool):
        return "true" if value else "false"
    if isinstance(value, numbers.Integral):
        return str(int(value))
    if not isinstance(value, numbers.Real | decimal.Decimal):
        kind = type(value).__name__
        raise refusal(
            where,
            f"expected a number, text, a path, a list or a dict, not a value of type {kind}\n"
            '  a formula is text, such as "sin(pi*x)"',
        )
    if not np.isfinite(float(value)):
        raise refusal(where, f"expected a finite number, not {value}")
    return repr(float(value)).removesuffix(".0")


def entries(value: Mapping[Any, Any] | list[Any], where: str, depth: int) -> Iterator[tuple[str, Any, str]]:
    """For each: its key as text, or nothing in a list; its plain value; and the Python that leads to it."""
    if depth > MOST_NESTING:
        raise refusal(where[:60] + "...", "this is nested too deeply, or contains itself")
    for key, item in value.items() if isinstance(value, Mapping) else enumerate(value):
        key = key if isinstance(key, tuple) else plain(key)
        inner = f"{where}[{key!r}]"
        yield scalar(key, inner) + ": " if isinstance(value, Mapping) else "", plain(item), inner


def inline(value: Any, where: str, depth: int = 0) -> str:
    """A plain value on one line."""
    if not isinstance(value, Mapping | list):
        return scalar(value, where)
    text = ", ".join(key + inline(item, at, depth + 1) for key, item, at in entries(value, where, depth))
    return f"[{text}]" if isinstance(value, list) else f"{{{text}}}"


def needs_lines(value: Any) -> bool:
    if isinstance(value, list):
        return any(isinstance(plain(item), Mapping | list) for item in value)
    return isinstance(value, Mapping) and len(value) > 0


def lines(value: Any, where: str, depth: int = 0) -> Iterator[tuple[str, str]]:
    """The lines of a dict or a list, each with the Python that leads to what it shows."""
    for key, item, at in entries(value, where, depth):
        if not needs_lines(item):
            yield (key or "- ") + inline(item, at, depth + 1), at
            continue
        if key:
            yield key.rstrip(), at
        for number, (line, inner) in enumerate(lines(item, at, depth + 1)):
            yield ("  " if key or number else "- ") + line, inner
