# Let Ctrl-C into a loop that runs without the GIL, and whose work cannot be told beforehand.

from cpython.exc cimport PyErr_CheckSignals

# A unit of work is some tens of nanoseconds. A look may wait 5 ms for the GIL, so they are rare.
cdef enum:
    WORK_BETWEEN_LOOKS = 1 << 19


cdef inline int look_for_interrupt() except -1 with gil:
    """Only the main thread sees signals. `_engine/threads.py` marks its helpers when it stops."""
    PyErr_CheckSignals()
    from threading import current_thread
    if getattr(current_thread(), "is_cancelled", False):
        raise KeyboardInterrupt
    return 0


cdef inline int spend(Py_ssize_t* work, Py_ssize_t amount) except -1 nogil:
    """Add to the work that a thread has done since its last look."""
    work[0] += amount
    if work[0] >= WORK_BETWEEN_LOOKS:
        work[0] = 0
        look_for_interrupt()
    return 0
