"""Writing and checking archives."""

import hashlib
from io import BytesIO, StringIO
from unittest.mock import Mock
from zipfile import ZipFile

import pytest
from django.core.files.base import ContentFile
from django.core.files.storage import default_storage
from django.core.management import CommandError, call_command
from django.db import connection
from django.utils import timezone

from assets.models import Attachment
from core import uploads
from core.access import OPERATOR
from core.models import Change, Site
from core.operations.backups import restoring, writing
from core.operations.backups.archive import BackupError
from inspections.models import Finding
from tests.helpers import photo, survey
from tests.operations.archives import altered, manifest_of, rows_in

SITES = "tables/core_site.jsonl"


def attach(wharf, file):
    return Attachment.objects.create(asset=wharf, **uploads.receive(file).fields(OPERATOR))


def backup(*arguments):
    said = StringIO()
    call_command("backup", *arguments, stderr=said)
    return said.getvalue()


def test_it_holds_every_table_and_file_and_nothing_that_signs_anyone_in(
    archive, wharf, inspector, browse, settings
):
    session = browse(inspector).session.session_key
    attach(wharf, photo())
    default_storage.save("later-feature/一.bin", ContentFile(b"any file"))
    (settings.MEDIA_ROOT / ".draft.1234").write_text("half written")
    path = archive()

    manifest = manifest_of(path)
    assert {*manifest["tables"], "django_migrations"} == set(connection.introspection.table_names())
    assert [row["name"] for row in rows_in(path, "core_site")] == ["基隆港"]
    folders = sorted(name.split("/")[0] for name in manifest["files"])
    assert folders == ["later-feature", "originals", "previews", "thumbnails"]
    assert manifest["files"]["later-feature/一.bin"] == hashlib.sha256(b"any file").hexdigest()
    with ZipFile(path) as members:
        everything = b"".join(map(members.read, members.namelist())).decode("latin-1")
    assert session not in everything
    assert settings.SECRET_KEY not in everything
    assert path.stat().st_mode & 0o777 == 0o600


def test_work_goes_on_during_a_backup_and_is_wholly_outside_it(transactional_db, wharf):
    survey("2020-01-01", "routine", "B01,apron,1,spall,3,1m2")
    logged, chunks = Change.objects.count(), writing.stream()
    first = next(chunks)
    survey("2021-01-01", "routine", "B01,apron,1,spall,4,2m2")  # a lock would stop this
    made = BytesIO(first + b"".join(chunks))

    assert Finding.objects.count() == 2
    assert [row["grade"] for row in rows_in(made, "inspections_finding")] == ["3"]
    assert len(rows_in(made, "core_change")) == logged


def test_a_damaged_or_foreign_archive_is_refused_with_the_cause(archive, wharf, tmp_path):
    original = f"files/originals/{(digest := attach(wharf, photo()).digest)[:2]}/{digest}"
    path = archive()
    assert restoring.check(path).tables["assets_unit"].rows == 2

    def refused(file, cause):
        with pytest.raises(BackupError, match=cause):
            restoring.check(file)

    def holding(content):
        (tmp_path / "other.zip").write_bytes(content)
        return tmp_path / "other.zip"

    whole = path.read_bytes()
    refused(holding(b""), "not a zip archive")
    refused(holding(whole[:-30]), "cut short")
    within = whole.index(b"JFIF")
    refused(holding(whole[:within] + b"JFIG" + whole[within + 4 :]), "files/.* does not match")
    refused(altered(path, {SITES: b"[1]\n"}), f"{SITES} does not match")
    refused(altered(path, {original: None}), f"{original} is missing")
    refused(altered(path, {"files/extra": b"x"}), "files/extra is not in its manifest")
    refused(altered(path, {"manifest.json": None}), "not a Caisson backup")
    refused(altered(path, {"manifest.json": b"{}"}), "not a Caisson backup")
    refused(altered(path, {"manifest.json": b"[1"}), "manifest.json cannot be read")
    refused(altered(path, manifest=lambda m: m.update(version=2)), "later version")
    refused(altered(path, manifest=lambda m: m["migrations"].append("core.9999_x")), "core.9999_x")
    fewer = altered(path, {SITES: None}, lambda m: m["tables"].pop("core_site"))
    refused(fewer, "core_site is not as its migrations make it")
    outside = {"../x": hashlib.sha256(b"x").hexdigest()}
    leaving = altered(path, {"files/../x": b"x"}, lambda m: m["files"].update(outside))
    refused(leaving, "not a name that Caisson gives")


def test_a_photo_that_the_storage_has_spoiled_is_reported(
    transactional_db, wharf, settings, tmp_path
):
    attach(wharf, photo())
    spoiled = attach(wharf, photo(colour="red")).digest
    next(settings.MEDIA_ROOT.rglob(spoiled)).write_bytes(b"rot")
    assert "1 photos or documents are missing or damaged" in backup(tmp_path / "b.zip")
    assert manifest_of(tmp_path / "b.zip")["missing"] == [spoiled]


@pytest.mark.parametrize("has_links", [True, False])
def test_the_last_copy_of_a_lost_photo_outlives_the_nightly_backups(
    transactional_db, wharf, settings, tmp_path, monkeypatch, has_links
):
    lost, nights = attach(wharf, photo()).digest, [tmp_path / "Mon.zip", tmp_path / "Tue.zip"]
    for night in nights * 2:
        backup(night, "--strict")
    assert sorted(tmp_path.glob("*.zip")) == nights

    next(settings.MEDIA_ROOT.rglob(lost)).unlink()
    if not has_links:
        monkeypatch.setattr("os.link", Mock(side_effect=PermissionError))
    assert "has files that are now lost" in backup(nights[0])
    for night in nights * 2:
        with pytest.raises(CommandError, match="is written, but"):
            backup(night, "--strict")
        assert manifest_of(night)["missing"] == [lost]
    [kept] = tmp_path.glob("kept-*.zip")
    assert lost in restoring.check(kept).files.values()


def test_an_empty_installation_does_not_replace_an_archive_of_records(transactional_db, tmp_path):
    """As when a volume is not mounted, or sudo drops DATABASE_URL."""
    path = tmp_path / "b.zip"
    path.write_text("no archive")
    for _night in range(2):
        assert "has no records" in backup(path)
    with pytest.raises(CommandError, match="is written, but"):
        backup(path, "--strict")

    Site.objects.create(code="KEL")
    backup(path)
    Site.objects.all().delete()
    with pytest.raises(CommandError, match="so it is not replaced"):
        backup(path)
    assert [row["code"] for row in rows_in(path, "core_site")] == ["KEL"]
    assert not list(tmp_path.glob(".*"))


def test_two_safeguards_in_one_second_are_both_kept(transactional_db, monkeypatch):
    monkeypatch.setattr(timezone, "now", Mock(return_value=timezone.now()))
    assert writing.safeguard("restore") != writing.safeguard("restore")


def test_a_folder_that_cannot_be_written_in_is_named(db, tmp_path, monkeypatch):
    monkeypatch.setattr("os.access", lambda *_: False)  # root can write anywhere
    with pytest.raises(CommandError, match=f"cannot write in {tmp_path}"):
        backup(tmp_path / "b.zip")


def test_a_backup_that_fails_leaves_the_last_one(archive, site, monkeypatch):
    last = (path := archive()).read_bytes()

    def failing(name):
        raise OSError("Input/output error")

    default_storage.save("a", ContentFile(b"a"))
    monkeypatch.setattr(default_storage, "open", failing)
    with pytest.raises(CommandError, match="Input/output error"):
        backup(path)
    assert path.read_bytes() == last
    assert not list(path.parent.glob(".*"))


def test_places_that_an_archive_must_not_go(db, home):
    (home / "files").mkdir()
    (home / "caisson.sqlite3").write_text("records")
    places = {
        home: "name a file",
        home / "no" / "b.zip": "there is no folder",
        home / "files" / "b.zip": "among the files",
        home / "caisson.sqlite3": "only a .zip file is replaced",
    }
    for place, cause in places.items():
        with pytest.raises(CommandError, match=cause):
            backup(place)


def test_an_administrator_downloads_one_from_the_page_and_the_api(
    transactional_db, wharf, admin_user, browse, api, tmp_path
):
    client = browse(admin_user)
    assert 'href="/system/"' in client.get("/settings/").text
    by_api = api(admin_user).post("/api/v1/backups/", headers={"Accept": "application/zip"})
    for answer in (client.post("/system/backup/"), by_api):
        assert answer["Content-Disposition"].startswith('attachment; filename="caisson-')
        (tmp_path / "b.zip").write_bytes(answer.getvalue())
        assert restoring.check(tmp_path / "b.zip").tables["assets_asset"].rows == 1
    assert [each.username for each in client.get("/system/").context["downloads"]] == ["admin"] * 2
    assert "caisson backup" in client.get("/changes/").text
