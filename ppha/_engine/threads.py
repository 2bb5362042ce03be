"""Share short jobs between threads that end with the call, so that a later fork is safe."""

import threading
from collections import deque
from collections.abc import Callable, Iterable
from typing import TypeVar

# Below this many outputs, a thread costs more to start than it saves.
_MIN_OUTPUTS_PER_THREAD = 1 << 19
_Job = TypeVar("_Job")


def run(work: Callable[[_Job], None], jobs: Iterable[_Job], workers: int, n_outputs: int) -> None:
    """Call `work` on every job. An exception or Ctrl-C stops all threads after their job."""
    n_threads = min(workers, n_outputs // _MIN_OUTPUTS_PER_THREAD)
    if n_threads < 2:
        for job in jobs:
            work(job)
    else:
        _share(work, deque(jobs), n_threads)


class _Helper(threading.Thread):
    # A signal reaches only the main thread. So a kernel with a long loop also looks at this.
    is_cancelled = False


def _share(work: Callable[[_Job], None], pending: deque[_Job], n_threads: int) -> None:
    """Do the jobs in this thread and some helpers. The first error stops them, and is raised."""
    errors: list[BaseException] = []

    def stop(error: BaseException) -> None:
        errors.append(error)
        pending.clear()
        for helper in helpers:
            helper.is_cancelled = True

    def help_out() -> None:
        try:
            _drain(work, pending)
        except BaseException as error:
            stop(error)

    def wait() -> None:
        for helper in helpers:
            if helper.is_alive():  # it may never have started
                helper.join()

    n_helpers = min(n_threads, len(pending)) - 1
    helpers = [_Helper(target=help_out, name="ppha") for _ in range(n_helpers)]
    try:
        for helper in helpers:
            helper.start()
        _drain(work, pending)
        wait()
    except BaseException as error:
        stop(error)
        wait()
        raise
    if errors:
        raise errors[0]


def _drain(work: Callable[[_Job], None], pending: deque[_Job]) -> None:
    while True:
        try:
            job = pending.popleft()
        except IndexError:  # to look first would race with the other threads
            return
        work(job)
