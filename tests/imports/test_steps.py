"""Send, check, correct and load: from the pages, through the API, and in a job."""

import json
import re
from datetime import timedelta

import pytest
from django.core.files.storage import default_storage
from django.core.files.uploadedfile import SimpleUploadedFile
from django.utils import timezone

from assets.models import Asset
from assets.tables.assets import AssetLoader
from core import job_control, jobs
from core.errors import Conflict
from core.imports import downloads, services
from core.imports.models import ColumnMapping, Import
from core.models import Change, Job
from tests.helpers import load

FOREIGN = "清冊\nNr,Sorte,Lang,lon,lat\nW1,wharf,1250,121.74,25.14\nW2,碼頭,300,,"
MAPPING = {"Nr": "code", "Sorte": "kind", "Lang": "length_m (cm)"}
CHOSEN = {"column-0": "code", "column-1": "kind", "column-2": "length_m", "unit-2": "cm"}


def file(content=FOREIGN):
    return SimpleUploadedFile("清冊.csv", content.encode())


def lengths():
    return dict(Asset.objects.values_list("code", "length_m"))


def test_a_mapping_is_corrected_kept_and_forgotten(manager, user, browse):
    client, options = browse(manager), {"site": "KEL", "dry_run": "on"}
    page = client.post("/files/load/assets/", {"file": file(), **options})
    assert "This required column is missing" in page.text
    assert "W1 · W2" in page.text
    assert not page.context["columns"]["keep_mapping"].value()
    address = Import.objects.get().get_absolute_url()

    page = client.post(address, options | CHOSEN | {"keep_mapping": "on"}, follow=True)
    assert "<td>12.5</td>" in page.text
    assert re.search(r'name="keep_mapping"[^>]* checked', page.text)
    assert page.context["outcome"]["totals"][0]["created"] == 2
    [point] = client.get(f"{address}map.json").json()["features"]
    assert point["geometry"]["coordinates"] == [121.74, 25.14]
    assert lengths() == {}

    page = client.post(address, {"site": "KEL"} | CHOSEN, follow=True)
    assert re.search(r'href="/assets/">See what was loaded', page.text)
    assert lengths() == {"W1": 12.5, "W2": 3}

    def send(who):
        later = file("lat,lon,Lang,Sorte,Nr,more\n,,700,wharf,W3,x")
        return browse(who).post("/files/load/assets/", {"file": later, "site": "KEL"}).text

    assert "column is missing" in send(user("manager", name="other"))
    assert "The mapping that you kept" in send(manager)
    assert lengths()["W3"] == 7
    client.post(f"/files/mappings/{ColumnMapping.objects.get().pk}/forget/")
    assert "column is missing" in send(manager)


@pytest.mark.parametrize("top", ["unit: {}\ncode,kind,Lang", "code,kind,Lang\n,,{}"])
def test_a_kept_unit_does_not_overrule_that_of_a_later_file(manager, top):
    def send(unit, **options):
        sent = file(f"{top.format(unit)}\nW1,wharf,5")
        return services.receive(manager, "assets", sent, options, keep_mapping=True).outcome

    assert send("cm", site="KEL", mapping={"Lang": "length_m"})["saved"]
    assert "“cm / km” is not in a unit" in send("km", site="KEL")["problems"][0]["cause"]


def test_a_file_with_no_known_heading_can_be_mapped(manager):
    record = services.receive(manager, "assets", file("Liste\nNr;Sorte\nW1;wharf"), {})
    assert [each["heading"] for each in record.outcome["columns"]] == ["Nr", "Sorte"]


def test_the_same_steps_through_the_api(manager, api):
    client = api(manager)
    body = {"kind": "assets", "file": file(), "options": json.dumps({"site": "KEL"})}
    sent = client.post("/api/v1/imports/", body, "multipart").json()
    assert [each["column"] for each in sent["outcome"]["columns"]] == ["", "", "", "lon", "lat"]
    address = f"/api/v1/imports/{sent['uuid']}/"
    assert client.post(f"{address}check/", {"options": {"sight": "KEL"}}).status_code == 400
    step = {"options": {"site": "KEL", "mapping": MAPPING}, "keep_mapping": True}
    preview = client.post(f"{address}check/", step).json()["outcome"]["preview"]
    assert preview["rows"][1] == {
        "line": 4,
        "bad": False,
        "cells": ["KEL", "W2", "Wharf", "3", "", ""],
    }
    assert lengths() == {}
    assert client.post(f"{address}load/", {}).json()["outcome"]["saved"]
    assert lengths() == {"W1": 12.5, "W2": 3}
    assert client.get("/api/v1/mappings/").json()["results"][0]["mapping"] == MAPPING
    assert client.get("/api/v1/templates/units.csv").text.startswith("\ufeffsite,asset,unit,")


def test_one_request_can_carry_a_mapping(manager, api):
    body = {"file": file(), "site": "KEL", "mapping": json.dumps(MAPPING)}
    assert api(manager).post("/api/v1/loads/assets/", body, "multipart").json()["saved"]
    assert lengths() == {"W1": 12.5, "W2": 3}


def test_no_site_means_all_of_them_for_an_earthquake(manager, browse):
    page = browse(manager).get("/files/load/earthquakes/").text
    assert '<option value="" selected>All my sites</option>' in page


def test_too_large_a_file_is_not_kept(manager, browse, settings):
    settings.MAX_TABLE_BYTES = 10
    assert "larger than" in browse(manager).post("/files/load/assets/", {"file": file()}).text
    assert not Import.objects.exists()


def test_a_file_is_kept_for_a_week(manager, browse):
    old = services.receive(manager, "assets", file(), {})
    Import.objects.update(created_at=timezone.now() - timedelta(days=8))
    assert browse(manager).get(old.get_absolute_url()).status_code == 404
    new = services.receive(manager, "assets", file(), {})
    assert [default_storage.exists(each.path) for each in (old, new)] == [False, True]


@pytest.fixture
def queued(manager, monkeypatch):
    monkeypatch.setattr(services, "LARGE_BYTES", 10)
    return services.receive(manager, "assets", file(), {"site": "KEL", "mapping": MAPPING})


def during_the_check(monkeypatch, happening):
    """Have something happen once, after the rows were checked and before they are saved."""
    check = AssetLoader.check

    def interrupted(loader):
        monkeypatch.setattr(AssetLoader, "check", check)
        check(loader)
        happening()

    monkeypatch.setattr(AssetLoader, "check", interrupted)


def outcome():
    return Import.objects.get().outcome


def test_a_large_file_waits_for_a_worker_and_shows_progress(queued, manager, browse, monkeypatch):
    assert "<progress" in browse(manager).get(f"/files/jobs/{queued.job_id}/", follow=True).text
    with pytest.raises(Conflict):
        services.start(manager, queued, queued.options)
    seen = []
    during_the_check(monkeypatch, lambda: seen.append(Job.objects.get().progress))
    jobs.run(queued.job_id)
    jobs.run(queued.job_id)  # the message is delivered twice
    assert 0 < seen[0] < Job.objects.get().progress == 100
    assert (outcome()["totals"][0]["created"], Change.objects.count()) == (2, 2)


def test_of_two_workers_only_the_later_saves(queued, monkeypatch):
    def hand_on():
        Job.objects.update(status=Job.Status.QUEUED)  # as when its worker is given up for lost
        jobs.run(queued.job_id)

    during_the_check(monkeypatch, hand_on)
    jobs.run(queued.job_id)
    assert (outcome()["saved"], outcome()["problems"], Change.objects.count()) == (True, [], 2)


def test_a_cancelled_load_saves_nothing(queued, manager, monkeypatch):
    during_the_check(monkeypatch, lambda: job_control.cancel(manager, Job.objects.get()))
    jobs.run(queued.job_id)
    assert (outcome(), lengths()) == (None, {})


def test_a_record_made_meanwhile_is_reported(queued, monkeypatch):
    during_the_check(monkeypatch, lambda: load("assets", "site,code,kind\nKEL,W2,wharf"))
    jobs.run(queued.job_id)
    assert "Someone changed" in outcome()["problems"][0]["cause"]
    assert lengths() == {"W2": None}


def test_a_role_that_was_taken_away_stops_the_job(queued, manager):
    manager.grants.all().delete()
    jobs.run(queued.job_id)
    assert (Job.objects.get().error, lengths()) == ("None of your roles allows that.", {})


def test_a_map_is_mapped_previewed_and_mended_as_a_table_is(manager):
    features = [
        {
            "type": "Feature",
            "geometry": {"type": "Point", "coordinates": [lon, 25.1]},
            "properties": {"code": code, "Sorte": kind},
        }
        for code, kind, lon in (("W1", "wharf", 121.7), ("W2", "boat", 121.8))
    ]
    content = json.dumps({"type": "FeatureCollection", "features": features}).encode()
    options = {"site": "KEL", "skip_bad": True, "mapping": {"Sorte": "kind"}}
    record = services.receive(manager, "assets", SimpleUploadedFile("a.geojson", content), options)
    assert record.positions == [[121.7, 25.1, "W1"]]
    load("assets", downloads.bad_rows(record, "csv").content.replace(b",boat", b",wharf"))
    assert dict(Asset.objects.values_list("code", "lon")) == {"W1": 121.7, "W2": 121.8}


def test_a_foreign_inventory_is_previewed(manager, outside):
    sent = SimpleUploadedFile("nbi.txt", (outside / "nbi-pennsylvania-2022.txt").read_bytes())
    record = services.receive(manager, "assets", sent, {"site": "KEL", "dry_run": True})
    assert "code" in [each["column"] for each in record.outcome["columns"]]
    assert {lon < 0 for lon, _lat, _label in record.positions} == {True}
