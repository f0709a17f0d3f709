"""Hot loops, written once as plain Python and compiled by numba when that pays.

Small inputs are interpreted, so that a first screen never waits for the compiler. So are arrays of
Python integers, which keeps sums exact beyond 64 bits. A kernel does a bounded amount of work in one
call: its caller checks the deadline in between. Numba cannot compile `:=` in one.
"""

import os
from collections.abc import Callable
from concurrent.futures import Future, wait
from contextlib import suppress
from contextvars import ContextVar
from functools import cache, wraps
from pathlib import Path
from threading import Lock, Thread
from time import perf_counter
from types import FunctionType
from typing import Any, ParamSpec, TypeVar

import numpy as np

from moco_core.engine.fingerprint import fingerprint

Arguments = ParamSpec("Arguments")
Returned = TypeVar("Returned")
Function = Callable[..., Any]

# Kernels are loaded once they have been interpreted for this long in all, or meet a larger input.
patience_seconds = 0.3
# Compiling afresh takes far longer than loading from the cache, so it is put off by this factor.
_COLD_PATIENCE = 15
_SMALL_INPUT = 20_000

# Called while a solve waits for the compiler; it may raise to end the wait.
while_compiling: ContextVar[Callable[[], None]] = ContextVar("while_compiling", default=lambda: None)

_interpreted_seconds = 0.0
_unregistered: list[tuple[Function, dict[str, bool]]] = []
_ready: dict[Function, Function] = {}
_compiling: dict[Function, Future[Function]] = {}
_registering = Lock()


def helper(function: Callable[Arguments, Returned]) -> Callable[Arguments, Returned]:
    """Let kernels call a function that makes no array. Counting references would triple its time."""
    _unregistered.append((function, {"forceinline": True, "_nrt": False}))
    return function


def subroutine(function: Callable[Arguments, Returned]) -> Callable[Arguments, Returned]:
    """Let kernels call a function that makes arrays."""
    _unregistered.append((function, {"_nrt": True}))
    return function


def _compile(function: Function, arguments: tuple[object, ...]) -> Function:
    import numba.extending

    with _registering:
        while _unregistered:
            called, options = _unregistered.pop()
            numba.extending.register_jitable(**options)(called)
    # Numba names its cache files after the function, so under this name it finds no stale ones.
    renamed = FunctionType(function.__code__, function.__globals__, None, function.__defaults__)
    renamed.__qualname__ = _cache_name(function)
    try:
        compiled = numba.njit(cache=True, nogil=True)(renamed)
        _remove_stale(function, Path(compiled.stats.cache_path))
    except RuntimeError:  # no folder that the cache could be written to
        compiled = numba.njit(nogil=True)(renamed)
    compiled.compile(tuple(map(numba.typeof, arguments)))
    return compiled


@cache
def _cache_name(function: Function) -> str:
    """Changes with the kernel, with all that it calls or reads, and with the options of the compiler."""
    return f"{function.__name__}-{fingerprint(function, _compile.__code__)}"


def _remove_stale(function: Function, folder: Path) -> None:
    for file in folder.glob(f"{Path(function.__code__.co_filename).stem}.{function.__name__}-*.nb[ic]"):
        if _cache_name(function) not in file.name:
            with suppress(OSError):
                file.unlink()


def _has_patience(function: Function) -> bool:
    if _interpreted_seconds < patience_seconds:
        return True
    if _interpreted_seconds >= _COLD_PATIENCE * patience_seconds:
        return False
    source = Path(function.__code__.co_filename)
    folder = Path(os.environ.get("NUMBA_CACHE_DIR") or source.parent / "__pycache__")
    return not any(folder.rglob(f"{source.stem}.{_cache_name(function)}-*.nbi"))


def _start_compiling(function: Function, arguments: tuple[object, ...]) -> Future[Function]:
    future: Future[Function] = Future()

    def work() -> None:
        try:
            future.set_result(_compile(function, arguments))
        except Exception as error:
            future.set_exception(error)

    if _compiling.setdefault(function, future) is future:
        Thread(target=work, name="moco-compiler", daemon=True).start()
    return _compiling[function]


def kernel(function: Callable[Arguments, Returned]) -> Callable[Arguments, Returned]:
    @wraps(function)
    def call(*args: Arguments.args, **kwargs: Arguments.kwargs) -> Returned:
        global _interpreted_seconds
        for argument in args:
            if type(argument) is np.ndarray and argument.dtype.hasobject:
                return function(*args, **kwargs)
        if function not in _ready:
            size = sum(argument.size for argument in args if isinstance(argument, np.ndarray))
            if size <= _SMALL_INPUT and _has_patience(function):
                started = perf_counter()
                returned = function(*args, **kwargs)
                _interpreted_seconds += perf_counter() - started
                return returned
            future = _start_compiling(function, args)
            while not wait([future], timeout=0.05).done:
                while_compiling.get()()
            _ready[function] = future.result()
        return _ready[function](*args, **kwargs)

    return call


def grown(array: np.ndarray) -> np.ndarray:
    """The array with twice the rows; the new ones are not filled."""
    larger = np.empty((2 * len(array), *array.shape[1:]), dtype=array.dtype)
    larger[: len(array)] = array
    return larger
