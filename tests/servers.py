"""A throwaway PostgreSQL and Redis on loopback.

`python -m tests.servers COMMAND...` runs a command with DATABASE_URL and REDIS_URL set to them.
"""

import os
import shutil
import signal
import socket
import subprocess
import sys
import tempfile
import time
from contextlib import contextmanager
from functools import partial
from pathlib import Path

import psycopg2
import redis


class MissingProgram(Exception):
    pass


def program(*names):
    """A program on PATH, or where Debian keeps PostgreSQL's."""
    debian = sorted(Path("/usr/lib/postgresql").glob("*/bin"), reverse=True)
    path = os.pathsep.join([*map(str, debian), os.environ["PATH"]])
    for name in names:
        if found := shutil.which(name, path=path):
            return found
    raise MissingProgram(f"{names[0]} is not installed")


_PORTS_GIVEN = set()


def free_port():
    """Never the same twice: an earlier one may be for a server that is not listening yet."""
    while True:
        with socket.create_server(("127.0.0.1", 0)) as listener:
            port = listener.getsockname()[1]
        if port not in _PORTS_GIVEN:
            _PORTS_GIVEN.add(port)
            return port


def wait_for(check, what, seconds=120, tolerating=()):
    """Poll until `check` gives something true, and return that."""
    deadline = time.monotonic() + seconds
    while time.monotonic() < deadline:
        try:
            if found := check():
                return found
        except tolerating:
            pass
        time.sleep(0.1)
    raise TimeoutError(f"Gave up waiting for {what}")


class Service:
    """A server that a test can stop and start again, at the same address."""

    def __init__(self, command, url=None, wait_until_up=None, stop_with=signal.SIGTERM, **options):
        self.url, self._wait_until_up, self._stop_with = url, wait_until_up, stop_with
        quiet = dict.fromkeys(("stdout", "stderr"), subprocess.DEVNULL)
        self._spawn = partial(subprocess.Popen, command, **quiet | options)

    def __enter__(self):
        self.start()
        return self

    def __exit__(self, *error):
        self.stop()

    def start(self):
        self.process = self._spawn()
        try:
            if self._wait_until_up:
                self._wait_until_up()
        except BaseException:
            self.stop()
            raise

    def stop(self, how=None):
        self.process.send_signal(how or self._stop_with)
        self.process.wait()

    @contextmanager
    def down(self, how):
        self.stop(how)
        try:
            yield
        finally:
            self.start()


@contextmanager
def postgres_service():
    binaries, port = Path(program("initdb")).parent, free_port()
    url = f"postgres://caisson@127.0.0.1:{port}/postgres"

    def wait_until_up():
        wait_for(lambda: psycopg2.connect(url), "PostgreSQL", 120, psycopg2.Error).close()

    with tempfile.TemporaryDirectory(prefix="caisson-postgres-") as folder:
        owner = {"cwd": folder}
        if os.geteuid() == 0:  # PostgreSQL refuses to run as root
            shutil.chown(folder, "nobody")
            owner["user"] = "nobody"
        create = [binaries / "initdb", "-U", "caisson", "-A", "trust", "-E", "UTF8", "--no-sync"]
        subprocess.run(
            [*create, "--locale=C.UTF-8", "data"], check=True, capture_output=True, **owner
        )
        serve = [binaries / "postgres", "-D", "data", "-h", "127.0.0.1", "-p", str(port)]
        # Tests roll back, so autovacuum would record the tables as empty. The planner would then
        # join a test's thousand rows by nested scans, for minutes.
        serve += ["-c", "autovacuum=off", "-k", folder, "-F"]
        with Service(serve, url, wait_until_up, signal.SIGINT, **owner) as service:
            yield service


def redis_service(port=None):
    """It saves nothing, so it always starts empty."""
    port = port or free_port()
    url = f"redis://127.0.0.1:{port}/0"

    def wait_until_up():
        with redis.from_url(url) as client:
            wait_for(client.ping, "Redis", 60, redis.ConnectionError)

    command = [program("redis-server"), "--bind", "127.0.0.1", "--port", str(port), "--save", ""]
    return Service(command, url, wait_until_up)


@contextmanager
def postgres_server():
    with postgres_service() as service:
        yield service.url


@contextmanager
def redis_server(port=None):
    with redis_service(port) as service:
        yield service.url


if __name__ == "__main__":
    try:
        with postgres_server() as database, redis_server() as broker:
            parts = {"DATABASE_URL": database, "REDIS_URL": broker}
            sys.exit(subprocess.call(sys.argv[1:], env=os.environ | parts))
    except MissingProgram as missing:
        sys.exit(str(missing))
