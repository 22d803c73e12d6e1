import subprocess
import sys
import zipfile

from tests.support.server import ROOT, environment


def test_the_wheel_holds_every_file_and_runs_from_any_folder(tmp_path):
    subprocess.run(
        [sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", tmp_path], cwd=ROOT, check=True
    )
    with zipfile.ZipFile(next(tmp_path.glob("*.whl"))) as wheel:
        wheel.extractall(tmp_path / "site")
        packed = set(wheel.namelist())
    sources = (
        path for name in ("app", "migrations", "railway", "solver") for path in (ROOT / name).rglob("*.*")
    )
    assert {
        path.relative_to(ROOT).as_posix() for path in sources if "__pycache__" not in path.parts
    } <= packed

    installed = environment() | {"PYTHONPATH": str(tmp_path / "site")}
    subprocess.run([sys.executable, "-m", "app", "migrate"], cwd=tmp_path, env=installed, check=True)
    assert (tmp_path / "surco.db").exists()
