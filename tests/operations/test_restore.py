"""`caisson restore`, in installations of their own."""

import json
import sqlite3
from contextlib import ExitStack, closing
from datetime import UTC, datetime
from decimal import Decimal
from io import StringIO

import pytest
from django.core.management import call_command
from django.db import connection
from django.db.models import JSONField, Value

from assets.models import Asset, Attachment
from core import uploads
from core.access import OPERATOR
from core.models import Change, Site
from seismic.earthquakes import earthquake
from seismic.services import run_scenario
from tests.helpers import exported, load, photo, survey
from tests.installation import ROOT, Installation
from tests.operations.archives import manifest_of, rows_in, with_rows
from tests.servers import postgres_server

AWKWARD = 'tab\t line\n return\r \\N \\. "quoted" 100% \u2028 𠮷 🌊'
AT = datetime(2020, 2, 29, 23, 59, 59, 123456, UTC)
STATE = """
from django.db import connection
from core.models import Change, Site
print(Site.objects.create(code="NEW").pk, Change.objects.get(record="x").at.isoformat())
known = "sqlite_stat1 WHERE tbl" if connection.vendor == "sqlite" else "pg_stats WHERE tablename"
with connection.cursor() as cursor:
    cursor.execute(f"SELECT 1 FROM {known} = 'assets_unit'")
    print("analysed" if cursor.fetchone() else "not analysed")
"""


@pytest.fixture
def elsewhere(tmp_path, needs):
    """An installation on the kind of database that the tests are not on."""
    with ExitStack() as stack:
        parts = {}
        if connection.vendor == "sqlite":
            needs("initdb")
            parts["DATABASE_URL"] = stack.enter_context(postgres_server())
        yield Installation(tmp_path, **parts)


def by_record(dump):
    return {(each["model"], each["pk"]): each["fields"] for each in json.loads(dump)}


def files_in(folder):
    return {p.relative_to(folder): p.read_bytes() for p in folder.rglob("*") if p.is_file()}


def test_an_installation_moves_to_the_other_database_and_is_replaced_only_when_told(
    archive, wharf, inspector, elsewhere, home, tmp_path
):
    load("assets", "site,code,kind,lon,lat\nKEL,B1,bridge,120.5,23.6")
    survey("2020-01-01", "periodic", "B01,apron,1,spall,4,0.1m2")
    run_scenario(OPERATOR, earthquake("meishan"))  # its figures are stored as bytes
    Attachment.objects.create(asset=wharf, **uploads.receive(photo()).fields(inspector))
    odd = {"notes": AWKWARD, "replacement_cost": Decimal("1234567890.12"), "length_m": 0.1 + 0.2}
    Asset.objects.filter(code="B1").update(**odd, width_m=float("inf"))
    Change.objects.create(at=AT, record="x", before=Value(None, JSONField()), after={"": AWKWARD})
    deleted = Site.objects.create(code="GONE").pk
    Site.objects.filter(pk=deleted).delete()
    path, dump = archive(), StringIO()
    call_command("dumpdata", all=True, stdout=dump)

    elsewhere.run("restore", path)
    assert by_record(elsewhere.run("dumpdata", "--all").stdout) == by_record(dump.getvalue())
    assert files_in(tmp_path / "home" / "files") == files_in(home / "files") != {}
    assert elsewhere.python(STATE).split() == [str(deleted + 1), AT.isoformat(), "analysed"]

    refused = elsewhere.run("restore", path, check=False)
    assert (refused.returncode, "--replace" in refused.stderr) == (1, True)
    with elsewhere.serving("--web-only"):
        assert "Stop its server" in elsewhere.run("restore", path, "--replace", check=False).stderr

    # It fails only once the old tables are dropped and the new ones filled. Nothing may change.
    orphans = [row | {"asset_id": 999_999} for row in rows_in(path, "assets_unit")]
    broken = with_rows(path, "assets_unit", orphans)
    failed = elsewhere.run("restore", broken, "--replace", check=False)
    assert (failed.returncode, "assets_unit" in failed.stderr) == (1, True)

    assert "revoke again" in elsewhere.run("restore", path, "--replace").stderr
    replaced = max((tmp_path / "home" / "backups").glob("before-restore-*.zip"))
    assert [row["code"] for row in rows_in(replaced, "core_site")] == ["KEL", "NEW"]
    assert len(rows_in(replaced, "assets_unit")) == 2
    assert elsewhere.rows("export", "conditions", "-") == exported("conditions")
    assert elsewhere.python("from core.models import Site; print(Site.objects.count())") == "1"


def test_an_upgrade_takes_a_backup_that_restores_after_all_later_migrations(installation, tmp_path):
    home = tmp_path / "old" / "home"
    home.mkdir(parents=True)
    with closing(sqlite3.connect(home / "caisson.sqlite3")) as database:
        database.executescript((ROOT / "tests/stored/first-schema.sql").read_text("utf-8"))
        applied = sorted(map(".".join, database.execute("SELECT app, name FROM django_migrations")))
    old = Installation(home.parent)

    (home / "backups").write_text("in the way")
    assert "was not upgraded" in old.run("export", "repairs", "-", check=False).stderr
    (home / "backups").unlink()
    repairs = old.rows("export", "repairs", "-")
    old.run("migrate")  # there is nothing to do, and so nothing more to keep
    [kept] = (home / "backups").iterdir()
    assert manifest_of(kept)["migrations"] == applied

    installation.run("restore", kept)
    assert installation.rows("export", "repairs", "-") == repairs
    assert [repair["component_code"] for repair in repairs] == ["KEL-W1-B01-BM01"]


def test_a_damaged_database_is_restored_by_doing_as_the_message_says(tmp_path):
    here, database = Installation(tmp_path), tmp_path / "home" / "caisson.sqlite3"
    database.parent.mkdir()
    database.write_bytes(b"rot" * 2_000)
    line = ("restore", ROOT / "tests/stored/backup-1.zip", "--replace")
    assert f"move {database}* to another folder" in here.run(*line, check=False).stderr
    database.rename(tmp_path / "damaged")
    here.run(*line)
