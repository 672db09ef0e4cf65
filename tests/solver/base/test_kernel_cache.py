"""Compiled kernels never outlive their sources, and need no folder to write to."""

import os
import subprocess
import sys

import pytest

pytestmark = pytest.mark.slow

CALLER = """
from called import factor
from solver.base.jit import kernel

@kernel
def scaled(number):
    return factor() * number

print(scaled(10), "loaded" if scaled.stats.cache_hits else "compiled")
"""
CALLED = "from solver.base.jit import step\n\n@step\ndef factor():\n    return {}\n"
# Without these capabilities, root is bound by a file's mode like anyone else.
CAPABILITIES = "-dac_override,-dac_read_search"
UNPRIVILEGED = ["setpriv", f"--bounding-set={CAPABILITIES}", f"--inh-caps={CAPABILITIES}"]


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "caller.py").write_text(CALLER)
    (tmp_path / "called.py").write_text(CALLED.format(2))
    return tmp_path


def run(folder, cache="cache", **environment):
    command = [*(UNPRIVILEGED if os.geteuid() == 0 else []), sys.executable, "-B", folder / "caller.py"]
    environment |= {
        "NUMBA_CACHE_DIR": str(folder / cache) if cache else "",
        **dict.fromkeys(["HOME", "XDG_CACHE_HOME"], str(folder / "home")),
    }
    return subprocess.check_output(
        command, env=os.environ | environment, stderr=subprocess.STDOUT, text=True
    ).strip()


def make_read_only(folder):
    for path in (folder, *folder.rglob("*")):
        path.chmod(0o555)


def test_a_change_in_a_file_that_a_kernel_only_calls_takes_effect(folder):
    assert [run(folder), run(folder)] == ["20 compiled", "20 loaded"]
    (folder / "called.py").write_text(CALLED.format(3))
    assert run(folder) == "30 compiled"


def test_a_kernel_runs_where_nothing_can_be_written(folder):
    make_read_only(folder)
    assert run(folder) == "20 compiled"
    assert not list(folder.rglob("*.nbi"))


@pytest.mark.parametrize("cache", ["cache", None], ids=["named", "beside the code"])
def test_a_read_only_cache_is_loaded(folder, cache):
    assert run(folder, cache) == "20 compiled"
    make_read_only(folder)
    assert run(folder, cache) == "20 loaded"


def test_what_a_read_only_cache_lacks_is_kept_in_the_next_folder(folder):
    run(folder)
    make_read_only(folder / "cache")
    assert run(folder) == "20 loaded"
    on_another_processor = [run(folder, NUMBA_CPU_NAME="generic") for _ in range(2)]
    assert on_another_processor == ["20 compiled", "20 loaded"]
    assert list(folder.glob("__pycache__/*.nbi"))


def test_a_named_folder_is_filled_though_the_kernel_is_cached_beside_the_code(folder):
    run(folder, cache=None)
    assert run(folder) == "20 compiled"
    assert list(folder.glob("cache/*/*.nbi"))


def test_a_cache_that_cannot_be_read_is_passed_over(folder):
    run(folder)
    next(folder.rglob("*.nbi")).chmod(0)
    assert run(folder) == "20 compiled"


def with_a_hole(data):
    """Inside the machine code, where the file still unpickles."""
    at = data.index(b"\x7fELF") + 64
    return data[:at] + bytes(64) + data[at + 64 :]


@pytest.mark.parametrize(
    ("kind", "damage"),
    [("nbi", lambda data: b""), ("nbc", lambda data: data[: len(data) // 2]), ("nbc", with_a_hole)],
    ids=["an empty index", "half of the code", "a hole in the code"],
)
def test_a_damaged_file_is_named_and_its_kernel_is_compiled_once_more(folder, kind, damage):
    run(folder)
    (file,) = folder.rglob(f"*.{kind}")
    file.write_bytes(damage(file.read_bytes()))
    warning, result = run(folder).splitlines()
    assert file.match(warning.partition(" is damaged")[0])
    assert [result, run(folder)] == ["20 compiled", "20 loaded"]
