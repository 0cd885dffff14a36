"""One running installation to do harm to, and a tablet that uses it."""

import hashlib
import json
import os
import signal
import sqlite3
import subprocess
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, closing, contextmanager
from http.client import HTTPException
from io import BytesIO
from itertools import count
from random import Random
from types import SimpleNamespace
from urllib.error import HTTPError
from uuid import uuid4

import psycopg2
import redis
from PIL import Image

from core.files import replace_file
from tests.field.sending import document, finding
from tests.installation import is_running
from tests.servers import wait_for

WHARVES, BRIDGES, UNITS, LOADED = 70, 2_000, 3, 600
UNANSWERED = (OSError, HTTPException)  # an error's status, or a connection that broke
# Statements at which to hold a process. A job has no transaction open while it reads.
READING, STORING = 'SELECT .* FROM "assets_asset"', 'INSERT INTO "seismic_assessment"'
ARRIVING, SAVING_FINDINGS = 'INSERT .*INTO "field_arrival"', 'INSERT INTO "inspections_finding"'
# Once its findings are written: PostgreSQL takes so many by COPY, which the gate does not see.
RATING_THE_LOAD = 'INSERT INTO "inspections_result"'
ATTACHING = 'INSERT INTO "inspections_photo"'
SET_UP = f"""
from core import services
from core.access import OPERATOR
from core.models import Grant, Site, User
from tests.helpers import load
wharves = [f"W{{n}}" for n in range(1, {WHARVES} + 1)]
assets = [f"KEL,{{code}},wharf,pier,121.74,25.14" for code in wharves]
assets += [f"F,B{{n}},bridge,,{{120.3 + n / 5000}},23.6" for n in range({BRIDGES})]
load("assets", "\\n".join(["site,code,kind,structure_type,lon,lat", *assets]))
units = [f"KEL,{{code}},B0{{n + 1}},10" for code in wharves for n in range({UNITS})]
load("units", "\\n".join(["site,asset,unit,length_m", *units]))
users = [User.objects.create_superuser("chief")]
for number in range(50):
    users.append(User.objects.create_user(f"inspector{{number}}"))
    Grant.objects.create(user=users[-1], site=Site.objects.get(code="KEL"), role="inspector")
print(*(services.issue_token(OPERATOR, user, "test") for user in users))
"""


class Rig(ExitStack):
    def __init__(self, installation, postgres=None, redis=None):
        super().__init__()
        self.installation, self.postgres, self.redis = installation, postgres, redis
        self.home = installation.folder / "home"
        installation.run("migrate")
        self.token, *self.inspectors = installation.python(SET_UP).split()
        self._numbers, self._children = count(1), []

    def start(self):
        """Start `caisson serve`, or start it again."""
        self.close()
        # A killed server's worker and beat outlive it for a moment, and their pulses for longer.
        # Neither may pass for the new ones.
        wait_for(lambda: not any(map(is_running, self._children)), "the old children to exit")
        for pulse in self.home.glob("*.pulse"):
            pulse.unlink()
        if self.redis:
            with redis.from_url(self.redis.url) as client:
                client.delete("caisson.pulse.worker", "caisson.pulse.beat")
        self.server = self.enter_context(self.installation.serving())
        self.wait_for_health()

    def _connect(self):
        if self.postgres:
            return psycopg2.connect(self.postgres.url)
        return sqlite3.connect(self.home / "caisson.sqlite3", timeout=60)

    def query(self, sql):
        with closing(self._connect()) as connection, connection:
            cursor = connection.cursor()
            cursor.execute(sql)
            return cursor.fetchall() if cursor.description else None

    def count(self, rows):
        return self.query(f"SELECT count(*) FROM {rows}")[0][0]

    def health(self, query=""):
        try:
            return json.loads(self.server.get(f"/health/{query}"))
        except HTTPError as error:
            return json.load(error) | {"http": error.code}

    def wait_for_health(self, **wanted):
        wanted = wanted or dict.fromkeys(("status", "database", "broker", "worker", "beat"), "ok")
        wait_for(lambda: wanted.items() <= self.health().items(), f"health to be {wanted}")

    def api(self, path, body=None):
        return self.server.api(path, self.token, body)

    def assess(self):
        return self.api("scenarios/", {"fault": "meishan"})["id"]

    def finished(self, job):
        return self.server.finished(job, self.token)

    def result_of(self, job):
        """Wait for a scenario. Give its figures, having checked that they are stored once."""
        assert self.finished(job)["status"] == "done"
        assert self.count(f"seismic_assessment WHERE job_id = {job}") == 1
        return self.server.get(
            f"/api/v1/scenarios/{job}/export/csv/", Authorization=f"Bearer {self.token}"
        )

    @contextmanager
    def holding(self, command, sql, start):
        """Call `start`, and hold the command's process just after the first statement like `sql`.

        Gives that process's `pid`, and the future of `start` as `started`.
        """
        gate, held = self.home / "gate", self.home / "held"
        self._children = self.server.children().values()  # while they are still its own
        replace_file(gate, f"{command} {sql}".encode())

        def reached():
            assert not (started.done() and started.exception()), started.exception()
            return int(held.read_text())

        with ThreadPoolExecutor() as background:
            try:
                started = background.submit(start)
                pid = wait_for(reached, sql, tolerating=(FileNotFoundError, ValueError))
                yield SimpleNamespace(pid=pid, started=started)
            finally:
                gate.unlink(missing_ok=True)
                held.unlink(missing_ok=True)

    @contextmanager
    def frozen(self, pid):
        with ExitStack() as thaw:
            with ExitStack() as meanwhile:
                if not self.postgres:  # frozen in mid-write, it would keep SQLite's one lock
                    meanwhile.enter_context(closing(self._connect())).execute("BEGIN IMMEDIATE")
                os.kill(pid, signal.SIGSTOP)
                thaw.callback(os.kill, pid, signal.SIGCONT)
                wait_for(lambda: _is_stopped(pid), "every thread to stop")  # kill does not wait
            yield

    def unused_wharf(self):
        code = f"W{next(self._numbers)}"
        [(pk,)] = self.query(f"SELECT id FROM assets_asset WHERE code = '{code}'")
        return SimpleNamespace(pk=pk, code=code)

    def findings_of(self, wharf):
        own = f"SELECT id FROM inspections_inspection WHERE asset_id = {wharf.pk}"
        return self.count(f"inspections_finding WHERE inspection_id IN ({own})")

    def loader(self, wharf):
        """A function that runs `caisson load` on `LOADED` findings, and gives what it did."""
        rows = [f"B0{n % UNITS + 1},apron,place {n},spall,3,1m2" for n in range(LOADED)]
        file = self.installation.folder / f"{wharf.code}.csv"
        file.write_text("\n".join(["unit,component,location,defect,grade,quantity", *rows]))
        options = f"--site KEL --asset {wharf.code} --date 2020-01-01 --inspection routine"

        def load():
            arguments = ("load", "findings", file, *options.split(), "--approve")
            return self.installation.run(*arguments, check=False)

        return load


class Tablet:
    """One finished survey of its own wharf, with a finding on each unit, and a photo."""

    def __init__(self, rig, inspector=0, photo_pixels=64):
        self.rig, self.token, self.wharf = rig, rig.inspectors[inspector], rig.unused_wharf()
        findings = [finding(unit=f"B0{n + 1}") for n in range(UNITS)]
        self.photo_id, self.photo = str(uuid4()), _noise(photo_pixels, seed=self.wharf.pk)
        self.survey = document(self.wharf, *findings, photos=[{"id": self.photo_id}])

    def send_survey(self):
        return self.rig.server.api("field/surveys/", self.token, self.survey)["status"]

    def send_photo(self):
        boundary, body = uuid4().hex, b""
        parts = {'"id"': self.photo_id.encode(), '"size"': str(len(self.photo)).encode()}
        for name, content in (parts | {'"file"; filename="a.png"': self.photo}).items():
            head = f"--{boundary}\r\nContent-Disposition: form-data; name={name}\r\n\r\n"
            body += head.encode() + content + b"\r\n"
        headers = {"Content-Type": f"multipart/form-data; boundary={boundary}"}
        headers |= {"Authorization": f"Bearer {self.token}", "Accept-Language": "en"}
        path = f"/api/v1/field/surveys/{self.survey['id']}/photos/"
        answer = self.rig.server.get(path, body + f"--{boundary}--\r\n".encode(), **headers)
        return json.loads(answer)["status"]

    def photo_status(self):
        """The field app sends a photo again only if the receipt says that it is missing."""
        receipt = self.rig.server.api(f"field/surveys/{self.survey['id']}/", self.token)
        return receipt["photos"][0]["status"]

    def sync(self):
        assert (self.send_survey(), self.send_photo()) == ("applied", "received")

    def check_all_is_there_once(self):
        rig, asset = self.rig, f"asset_id = {self.wharf.pk}"
        assert rig.count(f"field_arrival WHERE {asset}") == 1
        [(inspection,)] = rig.query(f"SELECT id FROM inspections_inspection WHERE {asset}")
        assert rig.findings_of(self.wharf) == UNITS
        [(digest,)] = rig.query(
            f"SELECT digest FROM inspections_photo WHERE inspection_id = {inspection}"
        )
        assert digest == hashlib.sha256(self.photo).hexdigest()
        assert (rig.home / "files/originals" / digest[:2] / digest).read_bytes() == self.photo


def _is_stopped(pid):
    states = subprocess.check_output(["ps", "-L", "-o", "state=", "-p", str(pid)], text=True)
    return set(states.split()) == {"T"}


def _noise(pixels, seed):
    """A square PNG of about three bytes to the pixel."""
    content = BytesIO()
    Image.frombytes("RGB", (pixels, pixels), Random(seed).randbytes(3 * pixels**2)).save(
        content, "PNG"
    )
    return content.getvalue()
