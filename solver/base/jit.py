"""How kernels are compiled: cached on disk where that is possible, and free of the interpreter's lock."""

import hashlib
import inspect
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache
from pathlib import Path
from types import SimpleNamespace
from typing import Any, TypeVar, cast

import numba
from numba.extending import register_jitable

from solver.base.kernel_cache import KernelCache

Function = TypeVar("Function", bound=Callable[..., Any])

_ROOT = Path(__file__).parents[1]
# A kernel may use these, and the files in its own folder.
_SHARED_SOURCES = ("base/jit.py", "base/limits.py", "routing/trip/*.py")
# With NaN ruled out, `min` and `max` are single instructions.
_OPTIONS = {"error_model": "numpy", "fastmath": {"nnan", "nsz"}}
_may_compile = ContextVar("may_compile", default=True)


def kernel(function: Function) -> Function:
    """Compile a function that Python calls, or that allocates arrays."""
    # Numba names the cache after the function, and would miss a change in any file but the function's own.
    function.__qualname__ += f"_{_fingerprint(Path(inspect.getfile(function)).parent)}"
    dispatcher = numba.njit(nogil=True, **_OPTIONS)(function)
    dispatcher._cache = KernelCache(function)
    return cast(Function, dispatcher)


def optional_kernel(function: Function) -> Function:
    """A kernel made of `shared` functions alone, which runs as plain Python `without_kernels`."""
    compiled = kernel(function)

    def plain(*arrays: Any) -> Any:
        # Python reads an object's attribute many times faster than a record's field.
        given = [[_object(row, each.dtype) for row in each.tolist()] for each in arrays]
        result = function(*given)
        for array, rows in zip(arrays, given, strict=True):
            array[:] = list(map(_row, rows))
        return result

    return cast(Function, lambda *arrays: (compiled if _may_compile.get() else plain)(*arrays))


def _object(row: Any, kind: Any) -> Any:
    if not kind.names:
        return row
    return SimpleNamespace(**{name: _object(row[at], kind[at]) for at, name in enumerate(kind.names)})


def _row(value: Any) -> Any:
    return tuple(map(_row, vars(value).values())) if isinstance(value, SimpleNamespace) else value


@contextmanager
def without_kernels() -> Iterator[None]:
    """For work that must not wait for the compiler."""
    token = _may_compile.set(False)
    try:
        yield
    finally:
        _may_compile.reset(token)


def may_use_kernels() -> bool:
    return _may_compile.get()


def step(function: Function, **more: bool) -> Function:
    """Compile a function that only kernels call and that allocates nothing, so it counts no references."""
    options = {"_nrt": False, "no_cpython_wrapper": True, "no_cfunc_wrapper": True}
    dispatcher = numba.njit(**options, **more, **_OPTIONS)(function)
    # Left alone, Numba compiles a copy for each width of integer, and each constant, that callers pass.
    resolve = dispatcher.get_call_template
    dispatcher.get_call_template = lambda kinds, named: resolve(tuple(map(_widest, kinds)), named)
    return cast(Function, dispatcher)


def inlined(function: Function) -> Function:
    """A step in the innermost loops, whose call would cost as much as its work."""
    return step(function, forceinline=True)


def shared(function: Function) -> Function:
    """Leave a function as plain Python, and let kernels call a compiled copy."""
    return cast(Function, register_jitable(_nrt=False, forceinline=True, **_OPTIONS)(function))


def shared_routine(function: Function) -> Function:
    """The same for one that is too long to inline."""
    return cast(Function, register_jitable(_nrt=False, **_OPTIONS)(function))


def _widest(kind: Any) -> Any:
    kind = numba.types.unliteral(kind)
    return {numba.types.Integer: numba.int64, numba.types.Float: numba.float64}.get(type(kind), kind)


@cache
def _fingerprint(folder: Path) -> str:
    sources = [
        *sorted(folder.glob("*.py")),
        *(path for name in _SHARED_SOURCES for path in sorted(_ROOT.glob(name))),
    ]
    return hashlib.sha256(b"".join(path.read_bytes() for path in sources)).hexdigest()[:12]
