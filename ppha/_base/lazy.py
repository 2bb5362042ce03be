"""What is put off until its first use, in ways that a forked child survives.

A child has no thread but the one that forked. It hangs on any lock that another thread then held.
"""

import os
import threading
from collections.abc import Callable
from typing import Any, Generic, TypeVar

_Value = TypeVar("_Value")

# Hold this round an import in a function. Python locks each module while it imports it, so a fork
# must wait until that is over.
importing = threading.RLock()
if hasattr(os, "register_at_fork"):
    os.register_at_fork(
        before=importing.acquire,
        after_in_parent=importing.release,
        after_in_child=importing.release,
    )


class lazy(Generic[_Value]):
    """As `functools.cached_property`, which before Python 3.12 holds one lock for all instances.

    Here two threads may both compute the value, so that must do no harm.
    """

    def __init__(self, compute: Callable[[Any], _Value]) -> None:
        self._compute = compute
        self.__doc__ = compute.__doc__

    def __get__(self, instance: Any, owner: type | None = None) -> _Value:
        if instance is None:
            return self  # type: ignore[return-value]
        value = instance.__dict__[self._compute.__name__] = self._compute(instance)
        return value
