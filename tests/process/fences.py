"""Make numpy put each new array right against an unreadable page, so that a stray access crashes.

This goes through numpy's own hook for allocators. So it holds for the caller's arrays, and for all
that ppha makes on the way to a kernel or within one. Nothing is freed: use it in a child process.
"""

import ctypes
import mmap
from contextlib import contextmanager
from ctypes import CFUNCTYPE, PYFUNCTYPE, c_char_p, c_int, c_size_t, c_void_p, py_object

import numpy as np

SIDES = ["before", "after"]
_ARENA_BYTES = 1 << 31  # of addresses; only the pages that arrays touch take memory
_SET_HANDLER = 304  # the place of PyDataMem_SetHandler in numpy's table of C functions
_HANDLER_NAME = b"mem_handler"


class _Handler(ctypes.Structure):
    """numpy's PyDataMem_Handler."""

    _fields_ = (
        ("name", ctypes.c_char * 127),
        ("version", ctypes.c_uint8),
        ("context", c_void_p),
        ("malloc", CFUNCTYPE(c_void_p, c_void_p, c_size_t)),
        ("calloc", CFUNCTYPE(c_void_p, c_void_p, c_size_t, c_size_t)),
        ("realloc", CFUNCTYPE(c_void_p, c_void_p, c_void_p, c_size_t)),
        ("free", c_void_p),
    )


def _python(name, *types):
    return PYFUNCTYPE(*types)((name, ctypes.pythonapi))


def _set_handler(capsule):
    """Give numpy another allocator, and return the one that it had."""
    core = np._core if np.lib.NumpyVersion(np.__version__).major >= 2 else np.core
    pointer_of = _python("PyCapsule_GetPointer", ctypes.POINTER(c_void_p), py_object, c_char_p)
    functions = pointer_of(core._multiarray_umath._ARRAY_API, None)
    return PYFUNCTYPE(py_object, py_object)(functions[_SET_HANDLER])(capsule)


class Fences:
    """Hands out readable pages from a range of unreadable ones, and leaves one between arrays."""

    def __init__(self):
        libc = ctypes.CDLL(None)
        self._mprotect = CFUNCTYPE(c_int, c_void_p, c_size_t, c_int)(("mprotect", libc))
        self._arena = mmap.mmap(-1, _ARENA_BYTES, flags=mmap.MAP_PRIVATE)
        self._start = self._next = ctypes.addressof(ctypes.c_char.from_buffer(self._arena))
        self._arena[0] = 0  # Linux joins ranges again only if they were cut from one in use
        assert self._mprotect(self._start, _ARENA_BYTES, 0) == 0
        self._sizes = {}
        self._side = None

        types = dict(_Handler._fields_)
        self._handler = _Handler(
            name=b"fences",
            version=1,
            malloc=types["malloc"](lambda _, size: self._allocate(size)),
            calloc=types["calloc"](lambda _, count, size: self._allocate(count * size)),
            realloc=types["realloc"](lambda _, old, size: self._reallocate(old, size)),
            # Arrays are also freed while an exception is under way, when no Python may run.
            free=ctypes.cast(libc.getpid, c_void_p),
        )
        new_capsule = _python("PyCapsule_New", py_object, c_void_p, c_char_p, c_void_p)
        self._capsule = new_capsule(ctypes.addressof(self._handler), _HANDLER_NAME, None)

    @contextmanager
    def on(self, side):
        """Put the unreadable page just "before" or "after" each array that this thread makes."""
        self._side, first = side, self._next
        usual = _set_handler(self._capsule)
        try:
            yield
        finally:
            _set_handler(usual)
            self._open(first, self._next)  # a process may have only so many separate ranges

    def _allocate(self, size):
        first = self._next + mmap.PAGESIZE
        self._next = first + size + -size % mmap.PAGESIZE
        assert self._next < self._start + _ARENA_BYTES
        self._open(first, self._next)
        address = first if self._side == "before" else self._next - size
        self._sizes[address] = size
        return address

    def _reallocate(self, old, size):
        new = self._allocate(size)
        ctypes.memmove(new, old, min(size, self._sizes.get(old, 0)))
        return new

    def _open(self, first, stop):
        assert self._mprotect(first, stop - first, mmap.PROT_READ | mmap.PROT_WRITE) == 0
