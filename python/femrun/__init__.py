"""Finite elements from a case: `run` gives a study's results, and `Space` its mesh, matrices and solution.

A case is the path of a YAML file, or a dict with the same keys. The manual's page is docs/python.md.
"""

from ._errors import CaseWarning, Error
from ._library import version as _version
from ._mesh import Mesh
from ._results import Results, run
from ._space import Space

__all__ = ["CaseWarning", "Error", "Mesh", "Results", "Space", "run"]
__version__ = _version()

for _name in __all__:  # tracebacks and pickles name the package, and not its private modules
    globals()[_name].__module__ = __name__
