import json
from datetime import UTC, datetime
from io import StringIO

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.management import call_command

from seismic.events import reading
from seismic.events.models import Event, Receipt, Report
from tests.events.files import cwa, grid, minutes_ago, report, station
from tests.events.steps import assigned
from tests.helpers import attempt, load, refusal


def test_a_cwa_report_is_in_taipei_time_and_gal():
    stations = [station("甲", 121.1, 24.2, 98.0665), {"StationName": "no PGA"}]
    found = reading.read(cwa(report(time="2024-04-03 07:58:09", stations=stations)))
    [read] = found.reports
    assert read.origin_time == datetime(2024, 4, 2, 23, 58, 9, tzinfo=UTC)
    assert (read.number, read.place, read.magnitude) == ("114001", "某縣某鄉", 7.1)
    # The larger horizontal component, though the vertical one is larger still.
    assert read.stations == [["甲", 121.1, 24.2, pytest.approx(0.1)]]
    assert found.remarks == []


@pytest.mark.parametrize(
    "respell",
    [
        lambda text: text.encode("utf-8-sig"),
        lambda text: text.encode("utf-16"),
        lambda text: text.encode("cp950"),
        lambda text: json.dumps(json.loads(text), indent=2, sort_keys=True).encode(),
        lambda text: text.replace("2024-04-03 07:58:09", "2024-04-02T23:58:09Z").encode(),
        lambda text: text.replace("7.1", '"7.1"').encode(),
    ],
)
def test_a_report_is_the_same_however_it_is_written(respell):
    content = cwa(report(time="2024-04-03 07:58:09"))
    [plain], [other] = (reading.read(c).reports for c in (content, respell(content.decode())))
    assert other.fingerprint == plain.fingerprint


def test_a_station_in_another_unit_or_with_a_sentinel_is_left_out_and_said_to_be():
    stations = [station("a", 121, 24, 0.3, unit="g"), station("b", 121, 24, -99)]
    found = reading.read(cwa(report(stations=stations)))
    assert found.reports[0].stations == []
    assert found.remarks[0].endswith("PGA in gal: 2.")


def test_unusable_reports_do_not_hide_the_others(site):
    bad = [report(114002, magnitude=3.8), "x", report(114004, at=(24, 121)), report(time="5/6")]
    outcome = load("earthquakes", cwa(*bad, report(114005)), name="a.json")
    assert [each.cause for each in outcome.errors] == [
        "Report 1 of the file (114002): MagnitudeValue must be a number from 4 to 9, and is “3.8”.",
        "Report 2 of the file: OriginTime must be like 2025-11-13 09:22:39, and is missing.",
        "Report 3 of the file (114004): EpicenterLatitude must be a number from -90 to 90, "
        "and is “121”.",
        "Report 4 of the file (114001): OriginTime must be like 2025-11-13 09:22:39, and is “5/6”.",
    ]
    assert Report.objects.get().number == "114005"


REFUSED = {
    "is empty": b" \n",
    "may be cut off": cwa(report())[:-9],
    "no list at records.Earthquake": b'{"message": "Unauthorized"}',
    "holds no report": cwa(),
    "from 4 to 9": cwa(report(magnitude=9.1)),
    "neither a ShakeMap": b"\x89PNG\xff\xff",
    "cut off at line": grid()[:-40],
    "entities": grid().replace(b"?>", b'?><!DOCTYPE a [<!ENTITY b "c">]>', 1),
}


@pytest.mark.parametrize("cause", REFUSED)
def test_a_bad_file_is_refused_and_leaves_nothing(site, cause):
    [message] = refusal("earthquakes", REFUSED[cause], name="a.json")
    assert cause in message
    assert not Event.objects.exists()


def test_checking_a_file_stores_nothing(site):
    outcome = attempt("earthquakes", cwa(report()), name="a.json", dry_run=True)
    assert outcome.totals[0]["created"] == 1
    assert not Report.objects.exists()


def test_the_page_and_the_api_take_a_file(site, manager, browse, api):
    sent = {"file": SimpleUploadedFile("a.json", cwa(report()))}
    assert "Loaded." in browse(manager).post("/files/load/earthquakes/", sent).text
    sent = {"file": SimpleUploadedFile("grid.xml", grid()), "purpose": "record"}
    assert api(manager).post("/api/v1/loads/earthquakes/", sent, format="multipart").json()["saved"]
    assert [(each.origin, each.received_by) for each in Receipt.objects.all()] == [
        ("a.json", manager),
        ("grid.xml", manager),
    ]


def test_the_command_needs_no_worker(route, tmp_path, django_capture_on_commit_callbacks):
    (tmp_path / "a.json").write_bytes(cwa(report()))
    with django_capture_on_commit_callbacks(execute=True):
        call_command("load", "earthquakes", str(tmp_path / "a.json"))
    assert assigned() == ["AT", "NEAR", "MID"]


@pytest.fixture
def command(tmp_path, transactional_db):
    """Loads a file as the operator would, and returns what the command said."""

    def run(content, *options):
        (tmp_path / "a.json").write_bytes(content)
        said = StringIO()
        call_command("load", "earthquakes", str(tmp_path / "a.json"), *options, stderr=said)
        return said.getvalue()

    return run


def test_the_command_says_how_many_inspections_it_assigned(command, route):
    time = minutes_ago(5)
    assert "inspections assigned: 3 new, 0 changed" in command(cwa(report(time=time)))
    revised = command(cwa(report(time=time, magnitude=7.2)))
    assert "inspections assigned: 0 new, 0 changed, 3 unchanged" in revised


def test_the_command_says_how_many_inspections_wait_for_a_manager(command, route):
    said = command(cwa(report()), "--purpose=drill")
    assert "inspections assigned: 0 new" in said
    assert "called for, but not assigned: 3." in said


def test_the_command_gives_no_count_while_a_worker_has_the_job(command, route, monkeypatch):
    monkeypatch.setattr("core.jobs.run", lambda pk: None)
    said = command(cwa(report()))
    assert "still being assessed" in said
    assert "inspections assigned" not in said


def test_the_cwas_own_file_is_sixteen_earthquakes(site, outside):
    content = (outside / "cwa-reports-2025.json").read_bytes()
    first, again = (load("earthquakes", content, name="a.json") for _ in range(2))
    assert (first.errors, first.totals[0]["created"], again.totals[0]["unchanged"]) == ([], 16, 16)
    newest = Report.objects.get(number="114137")
    assert str(newest) == "M 4.5 2025-11-13 09:22 宜蘭縣員山鄉"
    assert len(newest.stations) == 34  # of 37: three give no PGA
    assert ["牛鬥", 121.574, 24.638, pytest.approx(10.4 / 980.665)] in newest.stations


def test_the_usgs_two_grids_are_one_earthquake(site, outside):
    for name in ("shakemap-loma-prieta-crop.xml", "shakemap3-loma-prieta.xml"):
        load("earthquakes", (outside / name).read_bytes(), name=name)
    # Both are version 1, and the crop was made in 2020, the other in 2014.
    assert Event.objects.get().responses.get().report.issued_at.year == 2020
