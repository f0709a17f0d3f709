import os
import pkgutil
import subprocess
import sys
from importlib import import_module
from pathlib import Path

from moco_core import engine, families
from moco_core.engine import kernel
from moco_core.warm import warm

KERNEL = """
import steps
from moco_core.engine import kernel

@kernel.kernel
def twice(value):
    return 2 * steps.outer(value)

def report():
    kernel.patience_seconds = 0
    print(twice(10), "loaded" if kernel._ready[twice.__wrapped__].stats.cache_hits else "compiled")
"""
HELPERS = """
from moco_core.engine.kernel import helper
from sizes import STEP

@helper
def inner(value):
    return value {sign} STEP

@helper
def outer(value):
    return inner(value)
"""


def every_kernel():
    packages = [pkgutil.walk_packages(p.__path__, f"{p.__name__}.") for p in (engine, families)]
    members = [m for found in packages for module in found for m in vars(import_module(module.name)).values()]
    marker = kernel.kernel(len).__code__
    return {member.__wrapped__ for member in members if getattr(member, "__code__", None) is marker}


def printed(code, folder):
    """By a new process, which keeps numba's cache in the folder."""
    paths = os.pathsep.join([str(Path(engine.__file__).parents[2]), str(Path(__file__).parent)])
    environment = os.environ | {"PYTHONPATH": paths, "NUMBA_CACHE_DIR": str(folder)}
    command = [sys.executable, "-B", "-c", code]
    return subprocess.check_output(command, cwd=folder, env=environment, text=True, timeout=120).split()


def test_a_change_in_another_file_is_never_answered_from_the_cache(tmp_path):
    def upgraded(sign, step):
        (tmp_path / "steps.py").write_text(HELPERS.format(sign=sign))
        (tmp_path / "sizes.py").write_text(f"STEP = {step}")
        return printed("import loop; loop.report()", tmp_path)

    (tmp_path / "loop.py").write_text(KERNEL)
    assert upgraded("+", 1) == ["22", "compiled"]
    assert upgraded("+", 1) == ["22", "loaded"]
    assert upgraded("-", 1) == ["18", "compiled"]
    assert upgraded("-", 3) == ["14", "compiled"]
    assert len(list(tmp_path.rglob("*.nbi"))) == 1


def test_the_next_process_finds_every_kernel_under_the_same_name(tmp_path):
    code = "from test_warm_up import *; print(*sorted(map(kernel._cache_name, every_kernel())))"
    assert printed(code, tmp_path) == sorted(map(kernel._cache_name, every_kernel()))


def test_the_warm_up_compiles_every_kernel():
    kernels = every_kernel()
    earlier = dict(kernel._ready)
    kernel._ready.clear()
    try:
        warm()
        assert kernels and kernels == set(kernel._ready)
    finally:
        kernel._ready.update(earlier)
