"""Importing, choosing a build, threads, forks and Ctrl-C."""

import _thread
import os
import shutil
import signal
import threading
import time
from pathlib import Path

import numpy as np
import pytest

import ppha
from ppha import _kernel
from ppha._engine import threads
from ppha._refine import subdivision

from ..support import BUILDS, assert_same_bits, build, rough, run_python

SHOW_ISA = "import ppha; print(ppha.build_info()['isa'], ppha._kernel.subdivision.__name__)"


@pytest.mark.parametrize("isa", ["", *BUILDS])
def test_ppha_isa_chooses_the_build(isa):
    expected = isa or ppha.build_info()["available"][-1]
    build(expected)
    printed = run_python("-c", SHOW_ISA, env={**os.environ, "PPHA_ISA": isa}).stdout
    assert printed.split() == [expected, f"ppha._kernel.subdivision_{expected}"]


@pytest.mark.parametrize("isa", sorted({"neon", *BUILDS} - set(_kernel.AVAILABLE)))
def test_unknown_or_unsupported_isa_is_refused(isa):
    error = run_python("-c", SHOW_ISA, env={**os.environ, "PPHA_ISA": isa}).stderr
    assert f"ImportError: PPHA_ISA must be one of {', '.join(_kernel.AVAILABLE)}, or" in error
    assert f"lacks {isa!r}" in error


@pytest.mark.skipif(not Path("/proc/cpuinfo").exists(), reason="reads Linux's CPU flags")
def test_every_build_that_the_cpu_runs_is_available():
    flags = set(Path("/proc/cpuinfo").read_text().split())
    avx512 = {f"avx512{part}" for part in ("f", "dq", "cd", "bw", "vl")}
    needs = {"baseline": set(), "avx2": {"avx2", "fma", "bmi1", "bmi2"}, "avx512": avx512}
    assert ppha.build_info()["available"] == [isa for isa in needs if needs[isa] <= flags]


def test_missing_extension_says_how_to_build(tmp_path):
    unbuilt = shutil.ignore_patterns("*.so", "*.pyd")
    shutil.copytree(Path(ppha.__file__).parent, tmp_path / "ppha", ignore=unbuilt)
    # -S keeps an editable install from supplying the extension.
    environment = {**os.environ, "PYTHONPATH": str(Path(np.__file__).parent.parent)}
    error = run_python("-S", "-c", "import ppha", cwd=tmp_path, env=environment).stderr
    assert "ImportError: ppha's compiled kernel is missing. Build it with `pip install" in error


def test_extras_are_not_imported():
    script = "import ppha, sys; ppha.refine([1]); print({'shapely', 'dask'} & set(sys.modules))"
    assert run_python("-c", script).stdout == "set()\n"


@pytest.mark.parametrize("workers", [2, 3, -1, None])
def test_workers_keep_the_bits(rng, workers):
    x = rough(rng, 200_001)
    assert_same_bits(ppha.refine(x, 4, workers=workers), ppha.refine(x, 4))


@pytest.mark.skipif(not hasattr(os, "fork"), reason="needs fork")
def test_fork_after_a_threaded_call():
    script = """
import os, numpy as np, ppha
x = np.random.default_rng(0).random(200_000)
before = ppha.refine(x, 4, workers=2)
if os.fork() == 0:
    os._exit(7 if np.array_equal(ppha.refine(x, 4, workers=2), before) else 1)
print(os.waitstatus_to_exitcode(os.wait()[1]))
"""
    assert run_python("-c", script).stdout == "7\n"


@pytest.mark.parametrize("workers", [1, 2])
def test_ctrl_c_stops_the_work_and_the_threads(monkeypatch, request, workers):
    # A process started in the background inherits an ignored SIGINT.
    inherited = signal.signal(signal.SIGINT, signal.default_int_handler)
    request.addfinalizer(lambda: signal.signal(signal.SIGINT, inherited))
    sizes = []
    refine_block = subdivision.refine_block

    def interrupt_once(x, out, *rest):
        sizes.append(out.size)
        if len(sizes) == 1:
            _thread.interrupt_main()
        refine_block(x, out, *rest)

    monkeypatch.setattr(subdivision, "refine_block", interrupt_once)
    with pytest.raises(KeyboardInterrupt):
        ppha.refine(np.ones(1, "f4"), 28, workers=workers)
    assert sum(sizes) < 2**27
    assert "ppha" not in [thread.name for thread in threading.enumerate()]


def test_an_error_cancels_the_job_of_a_helper_and_is_the_one_raised():
    started = threading.Event()

    def work(_):
        thread = threading.current_thread()
        if thread.name != "ppha":
            assert started.wait(60)
            raise ZeroDivisionError
        started.set()
        for _ in range(6000):  # as a kernel's long loop does
            if thread.is_cancelled:
                cancelled.append(thread)
                raise KeyboardInterrupt
            time.sleep(0.01)

    cancelled = []
    with pytest.raises(ZeroDivisionError):
        threads.run(work, range(2), workers=2, n_outputs=1 << 30)
    assert len(cancelled) == 1
