"""The facts about the public headers on which compiled programs and plugins rely.

Run this file to add new facts to interface.txt. It never changes or drops one that is there.
"""

import copy
import os
import re
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from pycparser import CParser, c_ast, c_generator

HEADERS = Path(__file__).resolve().parents[2] / "include"
RECORD = Path(__file__).with_name("interface.txt")

# pycparser cannot read the system's headers, and needs to know only which words are types.
SYSTEM_TYPES = "typedef int bool, size_t, int8_t, uint8_t, int32_t, uint32_t, int64_t, uint64_t;\n"
# The caller allocates it. Any other struct may grow, unless it is held or passed by value.
CLOSED = {"femrun_error"}

Facts = dict[str, str]


def compile_c(source: str, *options: str | Path) -> str:
    command = [os.environ.get("CC", "cc"), "-std=c11", *options, "-x", "c", "-"]
    return subprocess.run(command, input=source, stdout=subprocess.PIPE, text=True, check=True).stdout


def includes(folder: Path) -> str:
    return "".join(f'#include "{header}"\n' for header in sorted(folder.glob("femrun/*.h")))


def preprocess(folder: Path, *options: str) -> str:
    with tempfile.TemporaryDirectory() as empty:
        for name in "stdbool.h", "stddef.h", "stdint.h":
            Path(empty, name).touch()
        return compile_c(includes(folder), "-E", "-nostdinc", "-I", empty, "-D__attribute__(x)=", *options)


def walk(node: Any) -> Iterator[Any]:
    yield node
    for child in node:
        yield from walk(child)


def spell(declared: Any) -> str:
    """A type, without the names of what it declares."""
    nameless = copy.deepcopy(declared)
    for node in walk(nameless):
        if isinstance(node, c_ast.TypeDecl):
            node.declname = None
        elif isinstance(node, c_ast.Struct):
            node.decls = None
        elif isinstance(node, c_ast.Enum):
            node.values = None
    text = c_generator.CGenerator().visit(c_ast.Typename(None, [], None, nameless))
    return re.sub(r" (?=[,)])", "", text).strip()


def types_by_value(tree: Any) -> Iterator[str]:
    """Inline functions do not count: they are compiled with their caller."""
    for top in tree.ext:
        for node in () if isinstance(top, c_ast.FuncDef) else walk(top):
            if isinstance(node, c_ast.Decl | c_ast.Typename | c_ast.ArrayDecl | c_ast.FuncDecl):
                named = node.type.type if isinstance(node.type, c_ast.TypeDecl) else None
                if isinstance(named, c_ast.IdentifierType | c_ast.Struct):
                    yield named.name if isinstance(named, c_ast.Struct) else named.names[0]


def declarations(tree: Any) -> Iterator[tuple[str, str]]:
    for top in tree.ext:
        if isinstance(top, c_ast.FuncDef):
            yield f"inline {top.decl.name}", spell(top.decl.type)
        elif isinstance(top, c_ast.Typedef) and top.name.startswith("fem"):
            yield f"typedef {top.name}", spell(top.type)
        elif isinstance(top.type, c_ast.FuncDecl):
            yield f"function {top.name}", spell(top.type)
    for node in walk(tree):
        for position, member in enumerate((isinstance(node, c_ast.Struct) and node.decls) or ()):
            yield f"member {node.name}.{member.name}", f"{position}, {spell(member.type)}"


def measurements(tree: Any) -> Iterator[tuple[str, str]]:
    """Facts that only the compiler knows, each with its expression."""
    yield "value FEM_ABI_MAJOR", "FEM_ABI_MAJOR"
    closed = CLOSED | set(types_by_value(tree))
    for node in walk(tree):
        if isinstance(node, c_ast.Enumerator):
            yield f"value {node.name}", node.name
        elif isinstance(node, c_ast.Struct) and node.decls:
            for member in node.decls:
                yield f"offset {node.name}.{member.name}", f"offsetof(struct {node.name}, {member.name})"
            if node.name in closed:
                yield f"size {node.name}", f"sizeof(struct {node.name})"


def evaluate(folder: Path, expressions: Facts) -> Facts:
    prints = "".join(f'printf("%ld\\n", (long)({expression}));\n' for expression in expressions.values())
    with tempfile.TemporaryDirectory() as scratch:
        program = Path(scratch, "measure")
        compile_c(f"{includes(folder)}#include <stdio.h>\nint main(void) {{\n{prints}}}\n", "-o", program)
        return dict(zip(expressions, subprocess.check_output(program, text=True).split(), strict=True))


def facts_of(folder: Path) -> Facts:
    tree = CParser().parse(SYSTEM_TYPES + preprocess(folder))
    macros = re.findall(r"^#define (fem\w+)\((.*?)\)", preprocess(folder, "-dM"), re.M | re.I)
    arities = {f"macro {name}": re.sub(r"\w+", "_", parameters) for name, parameters in sorted(macros)}
    return dict(declarations(tree)) | arities | evaluate(folder, dict(measurements(tree)))


def recorded() -> Facts:
    lines = RECORD.read_text().splitlines()
    return dict(line.split(": ", 1) for line in lines if not line.startswith("#"))


def breaks(before: Facts, now: Facts) -> list[str]:
    """Offsets and sizes were recorded with pointers of 64 bits, and say nothing elsewhere."""
    skipped = () if sys.maxsize > 2**32 else ("offset ", "size ")
    return [
        f"{fact} was '{value}', and is " + (f"'{now[fact]}'" if fact in now else "gone")
        for fact, value in before.items()
        if now.get(fact) != value and not fact.startswith(skipped)
    ]


if __name__ == "__main__":
    known = recorded()
    with RECORD.open("a") as record:
        record.writelines(
            f"{fact}: {value}\n" for fact, value in facts_of(HEADERS).items() if fact not in known
        )
