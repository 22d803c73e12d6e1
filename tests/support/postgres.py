"""A throwaway PostgreSQL cluster on a free loopback port."""

import os
import secrets
import shutil
import socket
import subprocess
import tempfile
from pathlib import Path

import psycopg


def programs():
    """The folder of PostgreSQL's server programs, or None."""
    found = shutil.which("initdb") or max(Path("/usr/lib/postgresql").glob("*/bin/initdb"), default=None)
    return found and Path(found).resolve().parent


class Cluster:
    def __enter__(self):
        # PostgreSQL refuses to run as root, and its own user cannot enter pytest's folders.
        self.user = "postgres" if os.geteuid() == 0 else None
        self.folder = Path(tempfile.mkdtemp(prefix="surco-postgres-"))
        self.password = secrets.token_hex()
        (self.folder / "password").write_text(self.password)
        if self.user:
            shutil.chown(self.folder, self.user)
        self.run(
            "initdb",
            "data",
            "-Usurco",
            "--pwfile=password",
            "-Apassword",
            "-EUTF8",
            "--no-sync",
            "--no-locale",
        )
        with socket.create_server(("127.0.0.1", 0)) as probe:
            self.port = probe.getsockname()[1]
        self.start()
        return self

    def __exit__(self, *_error):
        self.crash()
        shutil.rmtree(self.folder)

    def run(self, program, *arguments):
        command = [programs() / program, *arguments]
        subprocess.run(command, cwd=self.folder, user=self.user, check=True, stdout=subprocess.DEVNULL)

    def start(self):
        options = f"-h 127.0.0.1 -p {self.port} -k '' -F"
        self.run("pg_ctl", "start", "-Ddata", "-llog", "-o", options)

    def crash(self):
        self.run("pg_ctl", "stop", "-Ddata", "-mimmediate")

    def url(self, database):
        return f"postgresql://surco:{self.password}@127.0.0.1:{self.port}/{database}"

    def create_database(self, template="template0"):
        """Make a database and return its URL."""
        name = f"test_{secrets.token_hex(6)}"
        with psycopg.connect(self.url("postgres"), autocommit=True) as connection:
            connection.execute(f"CREATE DATABASE {name} TEMPLATE {template}")
        return self.url(name)
