"""Load the fastest build of the kernel that this machine runs, or the one `PPHA_ISA` names."""

import os
from importlib import import_module
from importlib.util import find_spec
from types import ModuleType
from typing import TYPE_CHECKING

from .._version import __version__
from .vectorised import VECTORISED

__all__ = ["build_info", "interp", "paths", "resampling", "smooth", "subdivision"]

if not (find_spec(".cpu", __name__) and find_spec(".subdivision_baseline", __name__)):
    raise ImportError(
        "ppha's compiled kernel is missing. Build it with `pip install .` in the source directory, "
        "or with `pip install -e .` to import ppha from that directory. Both need a C compiler."
    )

_RUNNABLE = import_module(".cpu", __name__).instruction_sets()
AVAILABLE = [name for name in _RUNNABLE if find_spec(f".subdivision_{name}", __name__)]
ISA = os.environ.get("PPHA_ISA") or AVAILABLE[-1]
if ISA not in AVAILABLE:
    raise ImportError(
        f"PPHA_ISA must be one of {', '.join(AVAILABLE)}, or unset; "
        f"this CPU or this build lacks {ISA!r}"
    )


def load(isa: str) -> dict[str, ModuleType]:
    """Import the vectorised modules as they were compiled for one instruction set."""
    return {name: import_module(f".{name}_{isa}", __name__) for name in VECTORISED}


if TYPE_CHECKING:
    from . import interp, paths, resampling, smooth, subdivision
else:
    globals().update(load(ISA))


def build_info() -> dict[str, str | list[str]]:
    """Describe the installed build.

    Returns
    -------
    dict
        ``"version"``; ``"isa"``, the instruction set in use; and ``"available"``, all those
        that this machine runs. Set the environment variable ``PPHA_ISA`` before the import to
        choose another.

    Examples
    --------
    >>> import ppha
    >>> info = ppha.build_info()
    >>> info["isa"] in info["available"]
    True
    """
    return {"version": __version__, "isa": ISA, "available": list(AVAILABLE)}
