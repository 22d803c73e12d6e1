"""Real `surco` processes for tests and benchmarks."""

import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import httpx

ROOT = Path(__file__).parents[2]
PATIENCE = 240  # Seconds. A loaded machine may have to compile the kernels first.


def environment(**settings):
    """This process's environment, with only the given `SURCO_*` settings and the kernel cache."""
    kept = {k: v for k, v in os.environ.items() if not k.startswith("SURCO_") or k == "SURCO_CACHE_DIR"}
    kept.pop("PYTHONDONTWRITEBYTECODE", None)  # Or each of many processes would compile the sources.
    given = {f"SURCO_{name.upper()}": str(value) for name, value in settings.items()}
    return kept | given | {"PYTHONPATH": str(ROOT)}


def surco(*arguments, cwd=None, stdin=None, **settings):
    """Run a command to its end."""
    command = [sys.executable, "-m", "app", *map(str, arguments)]
    options = {"capture_output": True, "encoding": "utf-8", "timeout": PATIENCE}
    return subprocess.run(command, cwd=cwd, input=stdin, env=environment(**settings), **options)


def until(condition, seconds=PATIENCE):
    """Wait for `condition()` to give something true, and return that."""
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < deadline, "gave up waiting"
        time.sleep(0.05)
    return value


class Process:
    """A command that runs until it is stopped. Keywords are settings: `api_keys="secret"`."""

    def __init__(self, folder, *arguments, **settings):
        descriptor, name = tempfile.mkstemp(".log", dir=folder)
        self.log_file = Path(name)
        command = [sys.executable, "-m", "app", *arguments]
        self.process = subprocess.Popen(command, cwd=folder, env=environment(**settings), stderr=descriptor)
        os.close(descriptor)

    def __enter__(self):
        return self

    def __exit__(self, *_error):
        self.stop()

    def logged(self, start=""):
        """The log's entries whose message starts so."""
        lines = self.log_file.read_text().split("\n")[:-1]
        entries = (json.loads(line) for line in lines if line.startswith("{"))
        return [entry for entry in entries if entry["message"].startswith(start)]

    def wait_for(self, condition):
        """As `until`, but fail with the log if the process ends."""

        def checked():
            assert self.process.poll() is None, self.log_file.read_text()
            return condition()

        try:
            return until(checked)
        except BaseException:
            self.process.kill()
            raise

    def stop(self):
        self.process.terminate()
        try:
            return self.process.wait(30)
        finally:
            self.process.kill()


class Server(Process):
    """`surco serve` on a free port, ready to solve. Its SQLite file is in `folder`."""

    def __init__(self, folder, *flags, **settings):
        super().__init__(folder, "serve", "--port", "0", *flags, **{"workers": 1, **settings})
        self.url = self.wait_for(lambda: self.logged("Surco is at"))[0]["message"].split()[-1]
        key = settings.get("api_keys", "").partition(",")[0]
        headers = {"Authorization": f"Bearer {key}"} if key else {}
        self.client = httpx.Client(base_url=self.url, headers=headers, timeout=PATIENCE, trust_env=False)
        self.wait_for(lambda: self.client.get("/readyz").is_success)

    def solve(self, request):
        """Post a request and return its result."""
        response = self.client.post("/v1/timetables", params={"wait": 120}, json=request)
        assert response.status_code == 201, response.text
        return response.json()

    def stop(self):
        self.client.close()
        return super().stop()
