"""Gather the `TABLES` and `FIGURES` of the modules in this folder."""

import pkgutil
from importlib import import_module
from pathlib import Path

from matplotlib.figure import Figure


def _modules(names):
    present = (each.name for each in pkgutil.iter_modules([str(Path(__file__).parent)]))
    names = names or [name for name in present if not name.startswith(("_", "test_"))]
    return [import_module(f".{name}", __package__) for name in names]


def tables(names=()):
    """Return the functions that make the tables of the modules named, or of all."""
    return [make for module in _modules(names) for make in getattr(module, "TABLES", [])]


def draw(folder, names=()):
    """Save the figures of the modules named, or of all. Each file is named for its function."""
    folder.mkdir(exist_ok=True)
    for module in _modules(names):
        for draw_on, size in getattr(module, "FIGURES", {}).items():
            figure = Figure(figsize=size, layout="constrained")
            draw_on(figure)
            figure.savefig(folder / f"{draw_on.__name__}.png", dpi=100, metadata={"Software": None})
