"""The CPUs and the memory that count are those that the process may use."""

import os
import sys
import threading

import numpy as np
import pytest

import ppha
from ppha._base import checks, limits
from specimens.memory import peak_allocation

MB = 1 << 20
VERSION_1 = "5:memory:/pod/box\n4:cpu,cpuacct:/pod/box\n1:name=systemd:/pod/box\n0::/"
VERSION_2 = "0::/pod/box"


@pytest.fixture
def confine(tmp_path, monkeypatch):
    """Return a function that puts the process in control groups, on a machine of 16 CPUs."""

    def forget():
        limits.memory_bytes.cache_clear()
        limits._cpu_quotas.cache_clear()

    def write(membership, files):
        for name, text in {"cgroup": membership, **files}.items():
            (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
            (tmp_path / name).write_bytes(os.fsencode(f"{text}\n"))
        forget()

    monkeypatch.setattr(limits, "_MEMBERSHIP", tmp_path / "cgroup")
    monkeypatch.setattr(limits, "_GROUPS", tmp_path)
    monkeypatch.delenv("PYTHON_CPU_COUNT", raising=False)
    monkeypatch.setattr(os, "cpu_count", lambda: 16)
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: set(range(16)), raising=False)
    forget()
    yield write
    forget()


@pytest.mark.skipif(not hasattr(os, "sched_setaffinity"), reason="needs CPU affinity")
def test_one_cpu_starts_no_thread(monkeypatch, request):
    monkeypatch.delenv("PYTHON_CPU_COUNT", raising=False)
    allowed = os.sched_getaffinity(0)
    request.addfinalizer(lambda: os.sched_setaffinity(0, allowed))
    os.sched_setaffinity(0, {min(allowed)})
    monkeypatch.setattr(threading.Thread, "start", lambda _: pytest.fail("a thread started"))
    assert (ppha.refine(np.ones(MB), 2, workers=-1) == 1).all()
    assert (ppha.resize(np.ones(MB), 4 * MB, workers=-1) == 1).all()


@pytest.mark.parametrize(
    ("membership", "files", "count"),
    [
        (VERSION_2, {"pod/box/cpu.max": "max 100000"}, 16),
        (VERSION_2, {"pod/box/cpu.max": "250000 100000"}, 3),
        (VERSION_2, {"pod/box/cpu.max": "800000 100000", "pod/cpu.max": "20000 100000"}, 1),
        *(
            (
                membership,
                {"cpu,cpuacct/cpu.cfs_quota_us": quota, "cpu,cpuacct/cpu.cfs_period_us": 100000},
                count,
            )
            for quota, count in ((-1, 16), (400000, 4))
            for membership in (VERSION_1, VERSION_1.replace("cpu,cpuacct", "cpuacct,cpu"))
        ),
        ("", {}, 16),
    ],
)
def test_a_cpu_quota(confine, membership, files, count):
    confine(membership, files)
    assert checks.worker_count(-1) == count
    assert checks.worker_count(-2) == max(count - 1, 1)
    assert checks.worker_count(5) == 5


@pytest.mark.parametrize(
    ("stated", "count"), [("3", 3), ("40", 40), ("default", 8), ("", 8), ("0", 8), ("-2", 8)]
)
def test_pythons_own_cpu_count_is_honoured(confine, monkeypatch, stated, count):
    confine(VERSION_2, {"pod/box/cpu.max": "800000 100000"})
    monkeypatch.setenv("PYTHON_CPU_COUNT", stated)
    assert checks.worker_count(-1) == count
    monkeypatch.setitem(sys._xoptions, "cpu_count", "5")  # as `python -X cpu_count=5` does
    assert checks.worker_count(-1) == 5


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux allows such names")
@pytest.mark.parametrize("name", [b"caf\xe9", b"a:b", b"a\rb", "a\u2028b".encode()])
def test_a_group_may_have_any_name(confine, name):
    name = os.fsdecode(name)
    confine(f"0::/{name}", {f"{name}/cpu.max": "200000 100000", f"{name}/memory.max": MB})
    assert limits.cpu_count() == 2
    assert limits.memory_bytes() == MB


@pytest.mark.parametrize(
    ("membership", "files"),
    [
        (VERSION_2, {"pod/box/memory.max": MB}),
        (VERSION_2, {"pod/box/memory.max": "max", "pod/memory.max": MB}),
        ("0::/", {"memory.max": MB}),
        (VERSION_1, {"memory/pod/box/memory.limit_in_bytes": MB}),
        # Docker mounts the container's own group at the top.
        (VERSION_1, {"memory/memory.limit_in_bytes": MB}),
    ],
)
def test_a_result_over_the_memory_limit_is_refused(confine, membership, files):
    confine(membership, files)
    assert ppha.refine([1, 2], 16).nbytes == MB
    for call in (
        lambda: ppha.refine([1, 2], 17),
        lambda: ppha.resize([1, 2], MB),
        lambda: ppha.interp(np.zeros(MB), [0, 1], [1, 2]),
        lambda: ppha.Interpolator([0, 1], [1, 2])(np.zeros(MB)),
        lambda: ppha.positions(2, 17),
        lambda: ppha.Stream(17).push(range(9)),
        lambda: ppha.refine_curve([(0, 0), (1, 1)], 17),
    ):
        with pytest.raises(MemoryError, match=f"more than the {MB} bytes"):
            call()


def test_with_no_limit_the_memory_is_the_machines(confine):
    machine = limits.memory_bytes()
    confine(VERSION_1, {"memory/memory.limit_in_bytes": 2**63 - 4096})
    assert limits.memory_bytes() == machine > MB


def test_the_machines_memory_is_known_on_every_system(confine):
    # Were it not, the call below would fill the memory on a system that grants any size.
    assert 100 * MB < limits.memory_bytes() < 8 * 10**13
    with pytest.raises(MemoryError, match="bytes of memory that this process may use"):
        ppha.resize([1, 2], 10**13)


def test_positions_needs_no_more_than_it_checks():
    assert peak_allocation(lambda: ppha.positions(MB, 1, start=3, step=2)) < 1.01 * 16 * MB
