"""`Stream`: refine samples as they arrive."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from . import _containers
from ._base import checks
from ._base.grid import HALO
from ._base.pickles import packed, require_readable, unpacked
from ._base.types import Array, Mode, Scheme
from ._engine.memory import allocate
from ._refine.subdivision import Subdivision

_VERSION = 2  # of the pickle. Version 1 held the bare attributes, and no number.


class Stream:
    """Refine a signal chunk by chunk, along axis 0.

    Joined together, the parts that `push` and `finish` return equal the result of one call of
    `refine`, bit for bit.

    Parameters
    ----------
    levels, scheme, mode
        As for `refine`, except that the mode cannot be ``"wrap"``.

    See Also
    --------
    refine : Refine samples that are all at hand.

    Notes
    -----
    An output depends on the three samples after its own, so the outputs lag by three samples.
    The stream holds only the last six samples. It can be pickled, and go on later. Use it from one
    thread at a time.

    Examples
    --------
    >>> import numpy as np
    >>> import ppha
    >>> x = np.arange(20.0) ** 2
    >>> stream = ppha.Stream(2)
    >>> parts = [stream.push(x[:5]), stream.push(x[5:]), stream.finish()]
    >>> [len(part) for part in parts]
    [8, 60, 12]
    >>> np.array_equal(np.concatenate(parts), ppha.refine(x, 2))
    True
    """

    def __init__(self, levels: int = 1, *, scheme: Scheme = "ppha", mode: Mode | None = None):
        self._settings = checks.settings(levels, scheme, mode)
        if self._settings.mode == "wrap":
            raise ValueError(
                "mode='wrap' cannot be used with a Stream: the first outputs would need the "
                "last samples"
            )
        self._settings.grid.require_indexable(2 * HALO)
        self._held: Array = np.empty(0)
        # The next output to return, numbered from the first held sample.
        valid = self._settings.mode == "valid"
        self._next = self._settings.grid.ghost_free(0).start if valid else 0
        self._finished = False

    def push(self, chunk: ArrayLike) -> Array:
        """Take more samples, and return the outputs that are now final.

        Parameters
        ----------
        chunk : array_like, shape (n, ...)
            Any number of samples. The first chunk that has any fixes the shape of the other axes,
            and the dtype of the outputs.

        Returns
        -------
        ndarray, shape (m, ...)
            The outputs that no later sample can change. There may be none.

        Examples
        --------
        >>> import ppha
        >>> ppha.Stream().push([0, 1, 2, 3, 4])
        array([-0.25,  0.25,  0.75,  1.25])
        """
        self._require_open("push")
        window = self._joined(chunk)
        grid = self._settings.grid
        n = len(window)
        grid.require_indexable(n)
        if grid.levels == 0:
            stop = n
        elif self._settings.mode == "valid":
            stop = grid.ghost_free(n).stop
        else:
            stop = (n - HALO) * grid.factor
        result = self._outputs(window, stop)

        n_dropped = max(n - 2 * HALO, 0)
        self._held = window[n_dropped:].copy()
        self._next += len(result) - n_dropped * grid.factor
        return result

    def finish(self) -> Array:
        """End the stream, and return the remaining outputs.

        Returns
        -------
        ndarray, shape (m, ...)
            The outputs that `push` has not returned.

        Examples
        --------
        >>> import ppha
        >>> stream = ppha.Stream()
        >>> stream.push([0, 1]), stream.finish()
        (array([], dtype=float64), array([-0.25,  0.25,  0.75,  1.25]))
        """
        self._require_open("finish")
        stop = self._settings.grid.outputs(len(self._held), self._settings.mode).stop
        result = self._outputs(self._held, stop)
        self._finished = True
        return result

    def __getstate__(self) -> dict[str, Any]:
        return {
            "version": _VERSION,
            "levels": self._settings.levels,
            "scheme": self._settings.scheme,
            "mode": self._settings.mode,
            "held": packed(self._held),
            "next": self._next,
            "finished": self._finished,
        }

    def __setstate__(self, state: dict[str, Any]) -> None:
        if "version" not in state:
            vars(self).update(state)
            return
        require_readable("Stream", state["version"], _VERSION)
        self._settings = checks.settings(state["levels"], state["scheme"], state["mode"])
        self._held = unpacked(state["held"])
        self._next = state["next"]
        self._finished = state["finished"]

    def _require_open(self, action: str) -> None:
        if self._finished:
            raise ValueError(f"cannot {action} after finish(); start a new Stream")

    def _joined(self, chunk: ArrayLike) -> Array:
        """Return the held samples followed by those of `chunk`."""
        data, dtype = _containers.unmasked_samples(chunk, "chunk")
        held = self._held
        if data.shape == (0,) and (len(held) or held.ndim > 1):
            return held  # as from an empty list, which can state no channels or dtype
        if not len(held):
            return data.astype(dtype)
        if data.shape[1:] != held.shape[1:]:
            raise ValueError(
                f"chunk must have the stream's channel shape {held.shape[1:]}; got {data.shape[1:]}"
            )
        if dtype != held.dtype and len(data):
            raise TypeError(
                f"chunk must refine to the stream's dtype {held.dtype}; got dtype {data.dtype}, "
                f"which refines to {dtype}"
            )
        return np.concatenate([held, data], dtype=held.dtype) if len(data) else held

    def _outputs(self, window: Array, stop: int) -> Array:
        """Return the outputs of `window` from the next one up to number `stop`."""
        result = allocate((max(stop - self._next, 0), *window.shape[1:]), window.dtype)
        if result.size:
            outputs = range(self._next, stop)
            subdivision = Subdivision(0, len(window), outputs, self._settings)
            subdivision.apply(window, None, result)
        return result
