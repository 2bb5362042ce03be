"""How much memory a call takes."""

import tracemalloc


def peak_allocation(call):
    """Return the most bytes that were allocated at once during the call."""
    tracemalloc.start()
    try:
        call()
        return tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
