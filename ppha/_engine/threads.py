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
        return

    jobs = list(jobs)
    pending = deque([*jobs, *[None] * n_threads])  # each thread ends at a None
    errors: list[BaseException] = []

    def drain(*to_start: threading.Thread) -> None:
        try:
            for helper in to_start:
                helper.start()
            while not errors and (job := pending.popleft()) is not None:
                work(job)
        except BaseException as error:
            errors.append(error)

    helpers = [threading.Thread(target=drain, name="ppha") for _ in jobs[1:n_threads]]
    drain(*helpers)
    for helper in filter(threading.Thread.is_alive, helpers):
        helper.join()
    if errors:
        raise errors[0]
