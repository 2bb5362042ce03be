"""Share the work on a batch between threads. The kernel itself lets Ctrl-C through."""

from collections.abc import Callable, Sequence
from typing import TypeVar

from .._engine import threads
from .._engine.blocks import cut

# Fitting a point, or answering a question, takes about as long as so many outputs of `refine`.
_OUTPUTS_PER_ROW = 64
_ROWS_PER_JOB = 1 << 13

_Job = TypeVar("_Job")
_Result = TypeVar("_Result")


def results_of(
    work: Callable[[_Job], _Result], jobs: Sequence[_Job], workers: int, n_rows: int
) -> list[_Result]:
    """Return the result of each job, in their order. All of them have so many rows together."""
    results: dict[int, _Result] = {}

    def do(number: int) -> None:
        results[number] = work(jobs[number])

    threads.run(do, range(len(jobs)), workers, n_rows * _OUTPUTS_PER_ROW)
    return [results[number] for number in range(len(jobs))]


def fill_rows(
    fill: Callable[..., None], arguments: tuple[object, ...], n_rows: int, workers: int
) -> None:
    """Call a kernel that takes, after these arguments, the first row to fill and the stop."""
    if workers == 1:
        fill(*arguments, 0, n_rows)
    else:
        jobs = cut(n_rows, _ROWS_PER_JOB)
        results_of(lambda rows: fill(*arguments, rows.start, rows.stop), jobs, workers, n_rows)
