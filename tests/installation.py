"""A whole installation in processes of its own, used as an operator would use it."""

import csv
import io
import json
import os
import re
import shutil
import signal
import subprocess
import sys
import urllib.request
import uuid
from contextlib import ExitStack, closing, contextmanager
from dataclasses import dataclass
from pathlib import Path
from urllib.parse import urlsplit

import psycopg2

from tests.servers import wait_for

ROOT = Path(__file__).parents[1]


@contextmanager
def own_database(server_url, template="template1"):
    name = f"caisson_{uuid.uuid4().hex}"
    with closing(psycopg2.connect(server_url)) as connection:
        connection.autocommit = True
        connection.cursor().execute(f"CREATE DATABASE {name} TEMPLATE {template}")
        try:
            yield urlsplit(server_url)._replace(path=f"/{name}").geturl()
        finally:
            connection.cursor().execute(f"DROP DATABASE {name} WITH (FORCE)")


@contextmanager
def new_installation(folder, copy_of=None):
    """On PostgreSQL and Redis when the tests are; else on the embedded defaults."""
    parts = {"REDIS_URL": os.environ.get("REDIS_URL", "")}
    if copy_of:
        shutil.copytree(copy_of.folder / "home", folder / "home")
    with ExitStack() as stack:
        if server := os.environ.get("DATABASE_URL"):
            template = [urlsplit(copy_of.env["DATABASE_URL"]).path[1:]] if copy_of else []
            parts["DATABASE_URL"] = stack.enter_context(own_database(server, *template))
        yield Installation(folder, **parts)


class Installation:
    def __init__(self, folder, command=(sys.executable, ROOT / "manage.py"), **settings):
        self.folder, self.command = folder, list(command)
        outside = ("DJANGO_", "CAISSON_", "PYTEST_", "PYTHONPATH", "DATABASE_URL", "REDIS_URL")
        self.env = {k: v for k, v in os.environ.items() if not k.startswith(outside)}
        self.env |= {"CAISSON_HOME": str(folder / "home"), **settings}

    def run(self, *arguments, check=True):
        done = subprocess.run(
            [*self.command, *map(str, arguments)],
            cwd=self.folder,
            env=self.env,
            capture_output=True,
            encoding="utf-8",
        )
        assert "Traceback" not in done.stderr, done.stderr
        assert done.returncode == 0 or not check, done.stderr
        return done

    def rows(self, *arguments):
        return list(csv.DictReader(io.StringIO(self.run(*arguments).stdout)))

    def python(self, code):
        return self.run("shell", "--no-imports", "-c", code).stdout.strip()

    @contextmanager
    def serving(self, *options):
        log = self.folder / f"serve-{uuid.uuid4().hex}.log"
        with log.open("w") as output:
            process = subprocess.Popen(
                [*self.command, "serve", "--port", "0", *options],
                cwd=self.folder,
                env=self.env,
                stdout=output,
                stderr=output,
            )

        def started():
            assert process.poll() is None, log.read_text()
            return "Ctrl-C" in log.read_text()

        try:
            wait_for(started, "the server")
            yield Server(process, log)
        finally:
            process.send_signal(signal.SIGINT)
            process.wait()


@dataclass
class Server:
    process: subprocess.Popen
    log: Path

    @property
    def address(self):
        return re.search(r"running at (\S+)/", self.log.read_text())[1]

    @property
    def password(self):
        return re.search(r"Password: (\S+)", self.log.read_text())[1]

    def get(self, path, data=None, **headers):
        request = urllib.request.Request(self.address + path, data, headers)
        with urllib.request.build_opener(urllib.request.ProxyHandler({})).open(request) as answer:
            return answer.read()

    def api(self, path, token, body=None):
        headers = {"Authorization": f"Bearer {token}", "Content-Type": "application/json"}
        return json.loads(
            self.get(f"/api/v1/{path}", body and json.dumps(body).encode(), **headers)
        )

    def finished(self, job, token):
        def poll():
            state = self.api(f"jobs/{job}/", token)
            return state["finished_at"] and state

        return wait_for(poll, f"job {job}")

    def children(self):
        """The ids of its own child processes, by their command: worker and beat."""
        listed = subprocess.check_output(["ps", "-A", "-ww", "-o", "pid=,ppid=,args="], text=True)
        rows = (line.split() for line in listed.splitlines())
        return {row[-1]: int(row[0]) for row in rows if int(row[1]) == self.process.pid}


def is_running(pid):
    state = subprocess.run(["ps", "-o", "stat=", "-p", str(pid)], capture_output=True, text=True)
    return bool(state.stdout.strip()) and not state.stdout.strip().startswith("Z")
