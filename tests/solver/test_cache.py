import errno
import importlib.util
import os
import subprocess
import sys

import pytest

import railway
from solver import cache, jit


def double(number):
    return 2 * number


@pytest.fixture(autouse=True)
def _own_folder(tmp_path, monkeypatch):
    monkeypatch.setattr(jit, "cache_folder", lambda _: tmp_path)
    cache.warn_unkept.cache_clear()


def is_loaded():
    kernel = jit.kernel(double)
    assert kernel(21) == 42
    return bool(kernel.stats.cache_hits)


def test_the_same_sources_in_another_place_use_the_same_cache(tmp_path, monkeypatch):
    hits = []
    for name in ("here", "there"):
        (tmp_path / name).mkdir()
        (file := tmp_path / name / "kernels.py").write_text("def half(number):\n    return number // 2\n")
        spec = importlib.util.spec_from_file_location("solver.halving", file)
        monkeypatch.setitem(sys.modules, spec.name, module := importlib.util.module_from_spec(spec))
        spec.loader.exec_module(module)
        kernel = jit.kernel(module.half)
        assert kernel(4) == 2
        hits.append(bool(kernel.stats.cache_hits))
    assert hits == [False, True]


def flipped(content):
    middle = len(content) // 2
    return content[:middle] + bytes([content[middle] ^ 1]) + content[middle + 1 :]


@pytest.mark.parametrize("ending", ["nbi", "nbc"])
@pytest.mark.parametrize("damage", [lambda _: b"", lambda content: content[:-50], flipped])
def test_a_damaged_file_is_rebuilt(tmp_path, ending, damage):
    assert not is_loaded()
    [file] = tmp_path.rglob(f"*.{ending}")
    file.write_bytes(damage(file.read_bytes()))
    assert not is_loaded()
    assert is_loaded()


def test_a_full_disk_is_named_and_costs_only_the_cache(monkeypatch, caplog):
    def full(*_):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(os, "replace", full)
    assert not is_loaded()
    assert "No space left on device" in caplog.text


def test_loading_the_kernels_imports_nothing_that_only_compiling_needs():
    railway.warm_up()
    code = "import railway, sys; railway.warm_up(); print('numba.np.arraymath' in sys.modules)"
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "False\n"
