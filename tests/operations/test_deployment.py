"""The commands, settings and proxy of deploy/, on a real PostgreSQL, Redis and Caddy."""

import json
import os
import re
import shlex
import signal
import ssl
import subprocess
import sys
from contextlib import ExitStack
from urllib.parse import urlencode
from urllib.request import HTTPCookieProcessor, HTTPSHandler, ProxyHandler, build_opener

import pytest

from tests.installation import ROOT, Installation
from tests.operations.archives import rows_in
from tests.servers import Service, free_port, postgres_server, redis_server, wait_for

DEPLOY = ROOT / "deploy"
# Only so that the test leaves this machine alone: no other ports, and no change to what it trusts.
CONTAINED = "{\n admin off\n skip_install_trust\n auto_https disable_redirects\n}\n"
PASSWORD, DATABASE_PASSWORD = "tide tables 2024", "not-for-the-log"


def command_of(unit, replacements):
    line = re.search(r"^ExecStart=(.*)", (DEPLOY / "systemd" / unit).read_text(), re.M)[1]
    for old, new in (replacements | {"$$": "$", "%%": "%"}).items():
        line = line.replace(old, str(new))
    return shlex.split(line)


class Visitor:
    def __init__(self, address, root):
        https = HTTPSHandler(context=ssl.create_default_context(cafile=root))
        self.address = address
        self.opener = build_opener(ProxyHandler({}), https, HTTPCookieProcessor())
        self.opener.addheaders = [("Origin", address), ("Accept-Language", "en")]

    def open(self, path, data=None):
        with self.opener.open(self.address + path, data, timeout=120) as answer:
            return answer.read()

    def submit(self, page, action=None, **fields):
        token = re.search(rb'"csrfmiddlewaretoken" value="(\w+)"', self.open(page))[1]
        return self.open(
            action or page, urlencode(fields | {"csrfmiddlewaretoken": token}).encode()
        )


@pytest.fixture
def stack():
    with ExitStack() as entered:
        yield entered


def test_from_the_first_start_to_the_nightly_backup(stack, needs, tmp_path):
    caddy = needs("caddy")
    needs("initdb"), needs("redis-server")
    web_port, address = free_port(), f"https://localhost:{free_port()}"
    database = stack.enter_context(postgres_server()).replace("@", f":{DATABASE_PASSWORD}@")
    settings = dict(re.findall(r"^(\w+)=(.*)", (DEPLOY / "caisson.env").read_text(), re.M))
    settings |= {"CAISSON_HOME": str(tmp_path / "home"), "CAISSON_PUBLIC_URL": address}
    settings |= {"DATABASE_URL": database, "REDIS_URL": stack.enter_context(redis_server())}
    installation = Installation(tmp_path, **settings)
    here = {
        "/opt/caisson/bin/caisson": f"{sys.executable} {ROOT / 'manage.py'}",
        "/var/backups/caisson": tmp_path,
        "--port 8000": f"--port {web_port}",
    }

    # All at once on an empty database, as systemd starts them.
    journal = stack.enter_context((tmp_path / "journal").open("a"))
    wanted = re.search(r"^Wants=(.*)", (DEPLOY / "systemd/caisson.target").read_text(), re.M)[1]
    units = [
        stack.enter_context(
            Service(
                command_of(re.sub(r"@\d+", "@", unit), here),
                env=installation.env,
                stdout=journal,
                stderr=journal,
            )
        )
        for unit in wanted.split()
    ]
    site = (DEPLOY / "Caddyfile").read_text().replace(":8000", f":{web_port}")
    site = site.replace("caisson.example.org {", f"{address} {{\n bind 127.0.0.1\n tls internal")
    (tmp_path / "Caddyfile").write_text(CONTAINED + site)
    own_home = dict.fromkeys(("XDG_DATA_HOME", "XDG_CONFIG_HOME"), str(tmp_path))
    stack.enter_context(Service([caddy, "run"], cwd=tmp_path, env=os.environ | own_home))

    def healthy():
        visitor = Visitor(address, tmp_path / "caddy/pki/authorities/local/root.crt")
        parts = json.loads(visitor.open("/health/?strict"))
        return set(parts.values()) == {"ok"} and visitor

    visitor = wait_for(healthy, "every part to be working", 240, OSError)
    code = (tmp_path / "home" / "setup-code").read_text()
    chief = {"username": "chief", "password1": PASSWORD, "password2": PASSWORD}
    visitor.submit(f"/setup/?code={code}", code=code, **chief)
    visitor.submit("/accounts/login/", username="chief", password=PASSWORD)
    assert visitor.open("/system/").count(b">Working<") == 4
    (tmp_path / "downloaded").write_bytes(visitor.submit("/system/", "/system/backup/"))
    subprocess.run(command_of("caisson-backup.service", here), env=installation.env, check=True)
    [nightly] = tmp_path.glob("???.zip")
    for archive in (tmp_path / "downloaded", nightly):
        assert [user["username"] for user in rows_in(archive, "core_user")] == ["chief"]

    # One worker is enough for /health/. The other cannot stop cleanly until it has started.
    wait_for(lambda: (tmp_path / "journal").read_text().count(" ready.") == 2, "both workers")
    for unit in units:
        unit.process.send_signal(signal.SIGTERM)
    assert [unit.process.wait() for unit in units] == [0] * 4
    log = (tmp_path / "journal").read_text()
    assert re.search(r"127.0.0.1 POST /accounts/login/ 302 \d+ ms", log)
    key = (tmp_path / "home" / "secret-key").read_text()
    assert [
        each for each in (code, key, PASSWORD, DATABASE_PASSWORD, "Traceback") if each in log
    ] == []
