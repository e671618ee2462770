"""The cache of compiled kernels never keeps a program from running, or runs old code."""

import importlib
import os
import subprocess
import sys

import numba
import pytest

from decoder.support import compiled

KERNEL = """
from decoder.support.compiled import kernel
from tiny_step import step

@kernel
def advance(number):
    return step(number)
"""
STEP = """
from decoder.support.compiled import inline
from tiny_far import sizes
from tiny_far.sizes import OFFSET, Kind

@inline
def step(number):
    return number * sizes.FACTOR + OFFSET + Kind.ONLY.value + {}
"""
SIZES = """
import enum

FACTOR = 1
OFFSET = 0

class Kind(enum.IntEnum):
    ONLY = 0
"""


@pytest.fixture
def install(tmp_path, monkeypatch):
    folder = tmp_path / "install"
    folder.mkdir()
    (folder / "tiny_kernel.py").write_text(KERNEL)
    (folder / "tiny_step.py").write_text(STEP.format(1))
    (folder / "tiny_far").mkdir()
    (folder / "tiny_far" / "sizes.py").write_text(SIZES)
    monkeypatch.syspath_prepend(folder)
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    monkeypatch.setattr(numba.config, "CACHE_DIR", "")
    monkeypatch.delenv("NUMBA_CACHE_DIR", raising=False)
    monkeypatch.delenv("XDG_CACHE_HOME", raising=False)
    monkeypatch.setenv("HOME", str(tmp_path / "home"))
    return folder


def start():
    """The kernel's answer for 1, and where its code came from, as a new process would find."""
    try:
        advance = importlib.import_module("tiny_kernel").advance
        return advance(1), "cached" if advance.stats.cache_hits else "compiled"
    finally:
        for name in ("tiny_kernel", "tiny_step", "tiny_far", "tiny_far.sizes"):
            del sys.modules[name]


def make_unwritable(folder):
    """A file in the folder's place stops root too, which permissions do not."""
    folder.touch()


def test_a_read_only_install_is_cached_in_the_home_folder(install, tmp_path):
    make_unwritable(install / "__pycache__")
    assert [start(), start()] == [(2, "compiled"), (2, "cached")]
    assert list((tmp_path / "home").rglob("*.nbc"))


def test_with_a_read_only_home_folder_too_each_run_compiles(install, tmp_path, caplog):
    compiled._warn_that_nothing_is_cached.cache_clear()
    make_unwritable(install / "__pycache__")
    make_unwritable(tmp_path / "home")
    assert [start(), start()] == [(2, "compiled"), (2, "compiled")]
    (warning,) = caplog.messages
    assert "Nothing can be cached" in warning
    assert "NUMBA_CACHE_DIR" in warning


def test_an_entry_that_can_be_neither_read_nor_replaced_is_passed_over(install):
    start()
    (index,) = install.rglob("*.nbi")
    index.unlink()
    index.mkdir()
    assert start() == (2, "compiled")


@pytest.mark.parametrize("pattern", ["*.nbi", "*.nbc"], ids=["index", "code"])
@pytest.mark.parametrize("kept", [0, 0.5])
def test_an_entry_that_was_cut_off_is_replaced(install, pattern, kept):
    start()
    (entry,) = install.rglob(pattern)
    os.truncate(entry, int(kept * entry.stat().st_size))
    assert [start(), start()] == [(2, "compiled"), (2, "cached")]


def test_a_change_in_a_neighbouring_file_is_noticed(install):
    start()
    (install / "tiny_step.py").write_text(STEP.format(5))
    assert [start(), start()] == [(6, "compiled"), (6, "cached")]


@pytest.mark.parametrize(
    ("old", "new"),
    [("FACTOR = 1", "FACTOR = 5"), ("OFFSET = 0", "OFFSET = 4"), ("ONLY = 0", "ONLY = 4")],
)
def test_a_change_to_a_constant_in_another_folder_is_noticed(install, old, new):
    start()
    (install / "tiny_far" / "sizes.py").write_text(SIZES.replace(old, new))
    assert [start(), start()] == [(6, "compiled"), (6, "cached")]


def test_two_processes_may_compile_at_once(install):
    script = "import tiny_kernel; print(flush=True); input(); print(tiny_kernel.advance(1))"
    command = [sys.executable, "-c", script]
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    processes = [subprocess.Popen(command, cwd=install, **pipes) for _ in range(2)]
    for process in processes:
        process.stdout.readline()
    for process in processes:
        print(file=process.stdin, flush=True)
    assert [process.communicate()[0] for process in processes] == ["2\n", "2\n"]
    assert start() == (2, "cached")
