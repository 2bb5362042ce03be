"""Load the fastest build of the kernel that this machine runs, or the one `PPHA_ISA` names."""

import os
from importlib import import_module
from importlib.util import find_spec
from typing import TYPE_CHECKING

from .._version import __version__

_NAMES = ("baseline", "avx2", "avx512")
_NOT_BUILT = (
    "ppha's compiled kernel is missing. Build it with `pip install .` in the source directory, "
    "or with `pip install -e .` to import ppha from that directory. Both need a C compiler."
)


def _available() -> list[str]:
    try:
        from .cpu import instruction_sets
    except ImportError as error:
        raise ImportError(_NOT_BUILT) from error
    built = [name for name in instruction_sets() if find_spec(f"{__name__}.{name}")]
    if not built:
        raise ImportError(_NOT_BUILT)
    return built


def _choose(forced: str | None, available: list[str]) -> str:
    if not forced:
        return available[-1]
    if forced not in _NAMES:
        raise ImportError(f"PPHA_ISA must be one of {', '.join(_NAMES)}; got {forced!r}")
    if forced not in available:
        raise ImportError(
            f"PPHA_ISA={forced}, but this CPU or this build lacks {forced}; "
            f"unset it or choose from {', '.join(available)}"
        )
    return forced


AVAILABLE = _available()
ISA = _choose(os.environ.get("PPHA_ISA"), AVAILABLE)

if TYPE_CHECKING:
    from . import kernel

    active = kernel
else:
    active = import_module(f"{__name__}.{ISA}")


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
