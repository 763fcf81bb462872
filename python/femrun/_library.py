"""Loading libfemrun, and calling the functions of <femrun/femrun.h>."""

import ctypes
import os
import re
import sys
from ctypes import POINTER, c_bool, c_char_p, c_double, c_int, c_size_t, c_void_p
from typing import Any

import numpy as np  # first, so that NumPy gets its own BLAS even if ours has the same name
from numpy.typing import NDArray

from ._errors import Error

# By the start of a library's name. These packages keep their names from one release of Debian to the next.
PACKAGES = {
    "libarpack": "libarpack2-dev",
    "libblas": "libopenblas-openmp-dev",
    "libcjson": "libcjson-dev",
    "libdmumps": "libmumps-seq-dev",
    "libexpat": "libexpat1-dev",
    "libgfortran": "libgfortran5",
    "libgomp": "libgomp1",
    "libHYPRE": "libhypre-dev",
    "liblapack": "libopenblas-openmp-dev",
    "libmpi": "libopenmpi-dev",
    "libmumps": "libmumps-seq-dev",
    "libopenblas": "libopenblas-openmp-dev",
    "libyaml": "libyaml-dev",
    "libz.": "zlib1g-dev",
}


class Failure(ctypes.Structure):
    _fields_ = [("status", c_int), ("message", ctypes.c_char * 5116)]


class Matrix(ctypes.Structure):
    _fields_ = [
        ("size", c_int),
        ("row_start", POINTER(c_size_t)),
        ("columns", POINTER(c_int)),
        ("values", POINTER(c_double)),
    ]


HANDLE, ARRAY, TEXTS, FAILURE = c_void_p, c_void_p, POINTER(c_char_p), POINTER(Failure)

# Each function's result, and then its parameters.
PROTOTYPES: dict[str, tuple[Any, ...]] = {
    "femrun_version": (c_char_p,),
    "femrun_interrupt_on": (None, POINTER(c_int)),
    "femrun_case_read": (HANDLE, c_char_p, TEXTS, FAILURE),
    "femrun_case_parse": (HANDLE, c_char_p, TEXTS, FAILURE),
    "femrun_case_free": (None, HANDLE),
    "femrun_case_variant": (c_char_p, HANDLE, c_int),
    "femrun_case_warning": (c_char_p, HANDLE, c_int),
    "femrun_run": (c_bool, HANDLE, c_char_p, POINTER(HANDLE), FAILURE),
    "femrun_results_free": (None, HANDLE),
    "femrun_results_json": (c_char_p, HANDLE),
    "femrun_space_create": (HANDLE, HANDLE, c_int, FAILURE),
    "femrun_space_free": (None, HANDLE),
    "femrun_space_mesh": (HANDLE, HANDLE),
    "femrun_space_dof_count": (c_int, HANDLE),
    "femrun_space_field": (c_char_p, HANDLE, c_int, POINTER(c_int)),
    "femrun_space_field_dofs": (c_int, HANDLE, c_int, ARRAY, c_int, FAILURE),
    "femrun_space_cell_dofs": (c_int, HANDLE, c_int, ARRAY, c_int, FAILURE),
    "femrun_space_boundary_dofs": (c_int, HANDLE, c_char_p, ARRAY, c_int, FAILURE),
    "femrun_space_interpolate": (c_bool, HANDLE, TEXTS, c_int, ARRAY, FAILURE),
    "femrun_space_solve": (c_bool, HANDLE, ARRAY, FAILURE),
    "femrun_space_evaluate": (c_bool, HANDLE, ARRAY, c_int, ARRAY, ARRAY, ARRAY, FAILURE),
    "femrun_space_matrix": (POINTER(Matrix), HANDLE, c_int, FAILURE),
    "femrun_matrix_free": (None, POINTER(Matrix)),
    "femrun_space_load": (c_bool, HANDLE, ARRAY, FAILURE),
    "femrun_mesh_dimension": (c_int, HANDLE),
    "femrun_mesh_count": (c_int, HANDLE, c_int),
    "femrun_mesh_points": (c_int, HANDLE, ARRAY),
    "femrun_mesh_vertices": (c_int, HANDLE, c_int, ARRAY, FAILURE),
    "femrun_mesh_group": (c_char_p, HANDLE, c_int, POINTER(c_int)),
    "femrun_mesh_group_entities": (c_int, HANDLE, c_int, ARRAY, c_int, FAILURE),
    "omp_get_max_threads": (c_int,),  # of the OpenMP that libfemrun is linked to
    "omp_set_num_threads": (None, c_int),
}


def with_remedy(message: str) -> str:
    """Adds how to get a library that the system's loader has missed."""
    missing = re.search(r"(?<![\w/])(lib[^\s/:]+): cannot open shared object", message)
    if not missing:
        return message
    packages = [package for start, package in PACKAGES.items() if missing[1].startswith(start)]
    command = f" (on Debian and Ubuntu: sudo apt install {packages[0]})" if packages else ""
    return (
        f"{message}\n  install the system library {missing[1]}{command}\n"
        "  if the system has another version of it, build femrun again: pip install --force-reinstall"
    )


def load() -> ctypes.CDLL:
    """Its symbols stay local, so its BLAS and OpenMP serve no other module in place of that one's own."""
    folders = sys.modules[__name__.rpartition(".")[0]].__path__  # two, in an editable install
    paths = [os.path.abspath(os.path.join(folder, "lib", "libfemrun.so")) for folder in folders]
    path = next(filter(os.path.exists, paths), None)
    if not path:
        raise ImportError(f"{folders[0]} has only femrun's sources\n  build it with: pip install CHECKOUT")
    try:
        loaded = ctypes.CDLL(path, os.RTLD_LOCAL)
    except OSError as error:
        raise ImportError(with_remedy(f"femrun cannot load its library: {error}")) from None
    for name, (result, *parameters) in PROTOTYPES.items():
        function = getattr(loaded, name)
        function.restype, function.argtypes = result, parameters
    return loaded


library = load()


def decode(text: bytes) -> str:
    """A message may quote a file's name, which need not be UTF-8."""
    return text.decode(errors="replace")


def version() -> str:
    return decode(library.femrun_version())


def text_list(texts: list[bytes]) -> Any:
    return (c_char_p * (len(texts) + 1))(*texts, None)


def call(function: Any, *arguments: Any) -> Any:
    """Calls a function whose last parameter is a femrun_error, and raises that."""
    failure = Failure()
    result = function(*(a.ctypes.data if isinstance(a, np.ndarray) else a for a in arguments), failure)
    if failure.status:
        raise Error(with_remedy(decode(failure.message)), failure.status)
    return result


def call_for_list(function: Any, *arguments: Any) -> NDArray[np.intc]:
    items = np.empty(call(function, *arguments, None, 0), np.intc)
    call(function, *arguments, items, len(items))
    return items


def names(function: Any, handle: int) -> list[tuple[str, int]]:
    """Of the fields or the groups, each with the number that its function gives."""
    found: list[tuple[str, int]] = []
    number = c_int()
    while (name := function(handle, len(found), number)) is not None:
        found.append((decode(name), number.value))
    return found
