"""The decorators that compile a hot loop, and the array type that such loops take.

Numba is imported by the first module that has a kernel, so that other commands do not pay for it.
"""

import hashlib
import re
import sys
from collections.abc import Callable
from functools import cache, wraps
from pathlib import Path
from typing import Any, TypeAlias, TypeVar

from numpy.typing import NDArray

from chunkparse.kernels.cache_guard import guard_cache
from chunkparse.kernels.compiling import watch_compiling

Array: TypeAlias = NDArray[Any]

_Function = TypeVar("_Function", bound=Callable[..., Any])
_IMPORT = re.compile(r"^from (chunkparse[\w.]*) import (.*)", re.MULTILINE)


def kernel(function: _Function) -> _Function:
    """Compile on first use, release the GIL, and cache the result where a folder is writable."""
    return _njit(function)


def fast_kernel(function: _Function) -> _Function:
    """A kernel over finite numbers, whose sums may be regrouped so that they become vector code."""
    return _njit(function, fastmath=True)


def inline_kernel(function: _Function) -> _Function:
    """A kernel that is copied into its callers."""
    return _njit(function, inline="always")


def kernel_step(function: _Function) -> _Function:
    """A part of a kernel that allocates nothing, and that Python never calls.

    Without reference counts and an entry point, it compiles and runs several times faster.
    """
    from numba.extending import register_jitable

    return register_jitable(_nrt=False, error_model="numpy")(function)


def kernel_part(function: _Function) -> _Function:
    """A part of a kernel that allocates, and that Python never calls. It needs no entry point."""
    from numba.extending import register_jitable

    return register_jitable(error_model="numpy")(function)


def kernel_method(declared: _Function) -> _Function:
    """Declare, in a protocol, a method that kernels may call on any NamedTuple that has it.

    The NamedTuple's own method is then compiled. Its parameters must have the same names.
    """
    from numba import types
    from numba.extending import overload_method

    @wraps(declared)
    def implementation(receiver: Any, *arguments: Any) -> Any:
        return getattr(receiver.instance_class, declared.__name__, None)

    options = {"jit_options": {"error_model": "numpy"}, "strict": False}
    overload_method(types.BaseNamedTuple, declared.__name__, **options)(implementation)
    return declared


def uncompiled(function: _Function) -> _Function:
    """Return a kernel's source as Python runs it, so that it can take any object."""
    return getattr(function, "py_func", function)


def _njit(function: Any, **options: Any) -> Any:
    import numba

    watch_compiling()
    options |= {"nogil": True, "error_model": "numpy"}
    # Numba names a cache file after the function, and notices edits only in that function's file.
    function.__qualname__ += f"_{source_digest(function.__module__)}"
    try:
        dispatcher = numba.njit(function, cache=True, **options)
    except RuntimeError:  # numba finds no cache folder that it can write
        return numba.njit(function, **options)
    if not numba.config.DISABLE_JIT:
        guard_cache(dispatcher)
    return dispatcher


@cache
def source_digest(module: str) -> str:
    """A hash of a module's source, and of all the array code that it imports from this package."""
    try:
        source = Path(sys.modules[module].__file__ or "").read_text("utf-8")
    except (AttributeError, KeyError, OSError):
        return ""
    if module == __name__ or not (__name__ in source or "numba" in source):
        return ""
    imported = []
    for package, names in _IMPORT.findall(source):
        imported += [package, *(f"{package}.{name}" for name in re.findall(r"\w+", names))]
    parts = [source, *map(source_digest, imported)]
    return hashlib.sha256("".join(parts).encode()).hexdigest()[:8]
