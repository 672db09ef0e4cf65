"""Compiled kernels never outlive their sources, and need no folder to write to."""

import os
import subprocess
import sys

CALLER = """
from called import factor
from solver.base.jit import kernel

@kernel
def scaled(number):
    return factor() * number

print(scaled(10))
"""
CALLED = "from solver.base.jit import step\n\n@step\ndef factor():\n    return {}\n"


def run(folder, factor, **environment):
    (folder / "called.py").write_text(CALLED.format(factor))
    command = [sys.executable, "-B", folder / "caller.py"]
    return int(subprocess.run(command, env=os.environ | environment, capture_output=True, check=True).stdout)


def test_a_change_in_a_file_that_a_kernel_only_calls_takes_effect(tmp_path):
    (tmp_path / "caller.py").write_text(CALLER)
    assert run(tmp_path, 2, NUMBA_CACHE_DIR=str(tmp_path / "cache")) == 20
    assert list(tmp_path.rglob("*.nbi"))
    assert run(tmp_path, 3, NUMBA_CACHE_DIR=str(tmp_path / "cache")) == 30


def test_a_kernel_runs_where_nothing_can_be_written(tmp_path):
    """A file stands where each cache folder would be, which stops even root."""
    (tmp_path / "caller.py").write_text(CALLER)
    (blocked := tmp_path / "__pycache__").touch()
    assert (
        run(tmp_path, 2, **dict.fromkeys(["NUMBA_CACHE_DIR", "HOME", "XDG_CACHE_HOME"], str(blocked))) == 20
    )
    assert not list(tmp_path.rglob("*.nbi"))
