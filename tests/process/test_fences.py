"""No kernel touches a byte beyond its arrays, as it is compiled for release.

The sanitizers cannot show that, since an optimiser may add loads of its own. Here every array has
an unreadable page on one side and then on the other, in a child process that must not crash.
"""

import ctypes
import faulthandler
import itertools
import multiprocessing
import pkgutil
import signal
import sys
import warnings
from functools import partial
from importlib import import_module
from inspect import isbuiltin, isclass, ismethoddescriptor

import numpy as np
import pytest

import ppha

from ..support import BUILDS, LAYOUTS, build
from .fenced_calls import CASES, CASES_BY_LIBRARY, Given
from .fences import SIDES, Fences

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="needs fork and mprotect")

# The kernels read these layouts in place, and each touches the pages on both sides.
IN_PLACE = {name: LAYOUTS[name] for name in ("plain", "fortran", "reversed", "first axis reversed")}
IN_PLACE["every other"] = lambda x: np.repeat(x, 2, axis=-1)[..., :-1].copy()[..., ::2]
OTHERS = {name: LAYOUTS[name] for name in ("inset", "unaligned", "field", "swapped")}
EVERY_LAYOUT = IN_PLACE | OTHERS
# The number of samples, the dtype and the layout.
RUNS = [
    *itertools.product((3, 37), ("f4", "f8"), IN_PLACE),
    *itertools.product((1, 2, 16, 203), ("f4", "f8"), ["plain"]),
    *itertools.product([64], ["f4"], ["reversed", *OTHERS]),
    *itertools.product([9], ("f8", "f2", "i2", "i8", "c8", "c16"), ["reversed"]),
]
# With `--hypothesis-profile short`, as under emulation.
FEW_RUNS = [(2, "f8", "plain"), (3, "f4", "fortran"), (37, "f8", "plain"), (64, "f4", "reversed")]


def exit_code(work, *arguments):
    child = multiprocessing.get_context("fork").Process(target=work, args=arguments)
    with warnings.catch_warnings(action="ignore", category=DeprecationWarning):  # about threads
        child.start()
    child.join()
    return child.exitcode


def run(case, n, dtype, layout):
    with warnings.catch_warnings(action="ignore", category=UserWarning):  # advice on such data
        case(Given(n, np.dtype(dtype), EVERY_LAYOUT[layout]))


def assert_stays_within_fences(case, runs):
    steps = list(itertools.product(runs, SIDES))
    reached = multiprocessing.RawValue("i")

    def work():
        fences = Fences()
        for reached.value, (arguments, side) in enumerate(steps):
            with fences.on(side):
                run(case, *arguments)

    assert exit_code(work) == 0, f"{case.__name__} failed at {steps[reached.value]}"


@pytest.mark.parametrize("isa", BUILDS)
@pytest.mark.parametrize("case", CASES)
def test_arrays(case, isa, pytestconfig):
    is_short = pytestconfig.getoption("--hypothesis-profile") == "short"
    with build(isa):
        assert_stays_within_fences(case, FEW_RUNS if is_short else RUNS)


@pytest.mark.parametrize("library", CASES_BY_LIBRARY)
def test_containers(library):
    pytest.importorskip(library)
    runs = [(1, "f4", "plain"), (2, "f8", "plain"), (9, "f4", "fortran"), (70, "f8", "plain")]
    assert_stays_within_fences(CASES_BY_LIBRARY[library], runs)


@pytest.mark.parametrize(("side", "place"), [("before", -1), ("after", 12)])
def test_one_stray_byte_crashes(side, place):
    def read(offset):
        faulthandler.disable()
        with Fences().on(side):
            ctypes.string_at(np.ones(3, "f4").ctypes.data + offset, 1)

    assert exit_code(read, 0) == exit_code(read, 11) == 0
    assert -exit_code(read, place) in (signal.SIGSEGV, signal.SIGBUS)


def kernel_modules():
    yield from ppha._kernel.load(ppha.build_info()["isa"]).values()
    for each in pkgutil.iter_modules(ppha._kernel.__path__, "ppha._kernel."):
        if not each.name.endswith((*BUILDS, "cpu", "memoryviews")):
            yield import_module(each.name)


def entries_of(module):
    """Yield a module's compiled functions and methods."""
    for value in vars(module).values():
        if str(getattr(value, "__module__", "")).startswith("ppha._kernel."):
            for each in vars(value).values() if isclass(value) else [value]:
                if (isbuiltin(each) or ismethoddescriptor(each)) and "__" not in each.__name__:
                    yield each


def test_the_cases_reach_every_entry(monkeypatch):
    for library in CASES_BY_LIBRARY:
        pytest.importorskip(library)
    import_module("ppha.pandas")
    compiled = {id(each): each for module in kernel_modules() for each in entries_of(module)}
    entries, called = {each.__qualname__ for each in compiled.values()}, set()
    assert "refine_lines" in entries

    def noted(function, /, *arguments, **options):
        called.add(function.__qualname__)
        return function(*arguments, **options)

    # The profiler sees methods, but neither a fused function nor a call that C makes.
    for module in [module for name, module in sys.modules.items() if name.startswith("ppha.")]:
        for name, value in list(vars(module).items()):
            if id(value) in compiled:
                monkeypatch.setattr(module, name, partial(noted, value))
    sys.setprofile(lambda _, event, what: event == "c_call" and called.add(what.__qualname__))
    try:
        for case in [*CASES, *CASES_BY_LIBRARY.values()]:
            run(case, 3, "f4", "plain")
            run(case, 70, "f8", "plain")
    finally:
        sys.setprofile(None)
    missed = ", ".join(sorted(entries - called))
    assert not missed, f"no call in fenced_calls.py reaches {missed}"
