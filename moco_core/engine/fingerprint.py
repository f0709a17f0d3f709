"""A digest of all that goes into a compiled function.

Numba copies the helpers that a function calls, and the constants that they read, into its machine code, but
its cache watches only the function's own file. The digest is of the code in memory, not of the files: those
may be upgraded under a running server.
"""

from collections.abc import Iterator
from hashlib import blake2b
from types import CodeType, FunctionType, ModuleType

import numpy as np


def fingerprint(*roots: object) -> str:
    return blake2b(repr(list(_parts(roots, (), set()))).encode(), digest_size=8).hexdigest()


def _parts(thing: object, names: tuple[str, ...], seen: set[object]) -> Iterator[object]:
    """``names`` are those used by the code that reads ``thing``; of a module, only they matter."""
    inner: list[object] = []
    if isinstance(thing, FunctionType | ModuleType):
        yield thing.__name__
        if (thing, names) in seen:
            return
        seen.add((thing, names))
        if isinstance(thing, FunctionType):
            names = _names(thing.__code__)
            inner = [thing.__code__, thing.__defaults__]
        scope = thing.__globals__ if isinstance(thing, FunctionType) else vars(thing)
        # Numba supplies NumPy's functions itself, and its cache knows its own version.
        inner += [scope[name] for name in names if name in scope and thing is not np]
    elif isinstance(thing, CodeType):
        yield thing.co_code, thing.co_names
        inner = list(thing.co_consts)
    elif isinstance(thing, tuple):
        yield len(thing)
        inner = list(thing)
    elif isinstance(thing, np.ndarray):
        yield thing.dtype, thing.tolist()
    else:
        yield thing, getattr(thing, "_fields", None)
    for part in inner:
        yield from _parts(part, names, seen)


def _names(code: CodeType) -> tuple[str, ...]:
    nested = (name for part in code.co_consts if isinstance(part, CodeType) for name in _names(part))
    return (*code.co_names, *nested)
