import importlib
import pkgutil

import solver.temporal
from solver.temporal import warming


def kernels():
    for module in pkgutil.walk_packages(solver.temporal.__path__, "solver.temporal."):
        for function in vars(importlib.import_module(module.name)).values():
            if getattr(function, "targetoptions", {}).get("nogil"):
                yield function


def test_every_kernel_is_loaded_ahead_of_time():
    """One that is left out is compiled within somebody's time limit."""
    loaded = [function for module in (*warming.MODULES, *warming.APART) for function in vars(module).values()]
    missed = {kernel.__name__ for kernel in kernels() if not any(kernel is each for each in loaded)}
    assert len(list(kernels())) > 20
    assert missed == set()


def test_the_second_process_needs_no_working_folder_and_ends_well(tmp_path, monkeypatch):
    warming.load_kernels()
    (tmp_path / "numba.py").write_text("raise SystemExit(1)", encoding="utf-8")
    monkeypatch.chdir(tmp_path)
    with warming._start_helper() as helper:
        assert helper.wait() == 0


def test_compiling_goes_on_alone_where_no_second_process_starts(monkeypatch):
    monkeypatch.setattr("sys.executable", "/no/such/python")
    told = []
    first = warming._FirstCompile(lambda: told.append(1))
    first.on_start(None)
    first.on_start(None)
    first.stop_sharing(is_waiting=True)
    assert (first.helper, told) == (None, [1])
