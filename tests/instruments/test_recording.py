from datetime import date

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from assets.models import Asset
from core.models import Change
from inspections.instruments.models import InstrumentReport, Survey
from tests.helpers import exported, load

DAY = "2020-01-01"
AT = {"site": "KEL", "asset": "W1", "date": DAY}


@pytest.fixture
def pages(inspector, browse):
    return browse(inspector)


@pytest.fixture
def enter(wharf, pages):
    def post(kind, *lines, **fields):
        cells = "\r\n".join(line.replace("|", "\t") for line in lines)
        path = f"/instruments/assets/{wharf.pk}/{kind}/new/"
        return pages.post(path, {"date": DAY, "cells": cells, **fields})

    return post


def values(kind, *names):
    return [tuple(row[name] for name in names) for row in exported(kind)]


def test_a_grid_is_saved_once_however_often_it_is_sent(enter):
    for _click in range(2):
        answer = enter("potentials", "|起點|10|20", "1|-900||", "底部|-0.91 V|−920|")
        assert answer.url == Survey.objects.get().get_absolute_url()
    assert values("potentials", "distance_m", "depth", "potential_mv") == [
        *(("0", "1", "-900"), ("0", "seabed", "-910"), ("10", "seabed", "-920"))
    ]
    assert "already has such a survey" in enter("potentials", "|0", "1|-800").text


def test_a_survey_of_thousands_of_cells_can_be_entered(enter):
    enter("levels", *(f"L{number}|{number}||4.5" for number in range(600)))
    assert Survey.objects.get().readings.count() == 600


@pytest.mark.parametrize(
    ("kind", "lines", "fields", "message"),
    [
        ("potentials", ["|0|10", "1|-900|950"], {}, "Row 2, column 3: 950: Steel in the sea"),
        ("potentials", ["|0|", "1|-900|-950"], {}, "Row 1, column 3"),
        ("potentials", ["|0|10", "|-900|-950"], {}, "Row 2, column 1: A depth is"),
        ("levels", ["L1|||4.5", "L2|ten||4.5"], {}, "Row 2, column 2: “ten” is not a number"),
        ("levels", ["L1||B09|4.5"], {}, "Row 1, column 3: W1 has no unit"),
        ("levels", ["L1|||4.5|4.6"], {}, "beyond the last column"),
        ("levels", ["L1|||4.5"], {"date": "2999-01-01"}, "in the future"),
        ("levels", ["L1|||"], {}, "at least one reading"),
        ("thickness", [], {}, "at least one reading"),
    ],
)
def test_a_refused_grid_keeps_what_was_typed(enter, kind, lines, fields, message):
    text = enter(kind, *lines, **fields).text
    assert message in text
    assert all(line.replace("|", "\t") in text for line in lines)
    assert not Survey.objects.exists()


@pytest.mark.parametrize("language", ["en", "zh-hant"])
@pytest.mark.parametrize(
    ("kind", "content"),
    [
        ("levels", "point,distance_m,unit,elevation_m\nL1,1200.5,B01,4.512"),
        ("potentials", "depth,0,1200.5\n1.5,-900,\nseabed,-1010,-920"),
        ("thickness", "unit,component,zone,required_mm,measured_mm\nB01,PL03,mud,8,11.2"),
    ],
)
def test_the_grid_reads_back_what_it_offers(wharf, inspector, browse, kind, content, language):
    load(kind, content, **AT)
    client, survey = browse(inspector, language), Survey.objects.get()
    path = f"{survey.get_absolute_url()}edit/"
    offered = client.get(path).context["form"].grid.text
    assert client.post(path, {"date": DAY, "cells": offered}).status_code == 302
    assert Survey.objects.get().version == 1
    assert client.get(survey.get_absolute_url()).status_code == 200
    new = client.get(f"{survey.history_url}new/").context["form"].grid
    assert (new.read(), new.cells[0][1].text) == ([], offered.split("\t")[1])


def test_of_two_editors_the_second_is_told(wharf, pages):
    load("levels", "point,elevation_m\nL1,4.5", **AT)
    survey = Survey.objects.get()

    def correct(elevation):
        typed = {"date": DAY, "seen_version": 1, "cells": f"L1\t\t\t{elevation}"}
        return pages.post(f"{survey.get_absolute_url()}edit/", typed, follow=True).text

    assert "<del>4.5</del> 4.6" in correct(4.6)
    assert "Someone else changed" not in correct(4.6)  # a double click
    assert "Someone else changed" in correct(4.7)
    stale = pages.post(f"{survey.get_absolute_url()}delete/", {"version": 1}, follow=True)
    assert "Someone else changed" in stale.text
    assert values("levels", "elevation_m") == [("4.6",)]


def test_a_deleted_surveys_readings_stay_in_the_log(wharf, pages):
    load("levels", "point,elevation_m\nL1,4.5", **AT)
    pages.post(f"{Survey.objects.get().get_absolute_url()}delete/", {"version": 1})
    assert not Survey.objects.exists()
    assert Change.objects.get(event="deleted", label__endswith="L1").before["elevation_m"] == 4.5


def test_a_retired_asset_takes_no_later_survey(enter):
    Asset.objects.update(retired_on=date(2019, 1, 1))
    assert "retired on 2019-01-01" in enter("levels", "L1|||4.5").text


def test_a_survey_through_the_api(wharf, inspector, api):
    client, route = api(inspector), "/api/v1/potential-surveys/"
    reading = {"distance_m": 0, "depth": "seabed", "potential_mv": -900}
    body = {"asset_id": wharf.pk, "date": DAY, "readings": [reading]}
    made = client.post(route, body).json()
    assert made["readings"] == [reading]
    assert client.post(route, body).json()["id"] == made["id"]
    assert client.post(route, body | {"electrode": "ag_agcl"}).status_code == 409

    one = f"{route}{made['id']}/"
    assert client.patch(one, {"electrode": "ag_agcl"}).json()["readings"] == [reading]
    corrected = [reading | {"depth": 3}]
    assert client.patch(one, {"readings": corrected, "version": 1}).status_code == 409
    assert client.patch(one, {"readings": corrected, "version": 2}).json()["readings"] == corrected
    for bad in ({"potential_mv": 900}, {"potential_mv": "nan"}, {"depth": "deep"}, {"mv": 1}):
        assert "readings" in client.patch(one, {"readings": [reading | bad]}).json()["fields"]
    for readings in ([], [{"depth": 1}], [reading, reading]):
        assert client.patch(one, {"readings": readings}).status_code == 400
    load("assets", "site,code,kind\nKEL,W2,wharf")
    assert client.patch(one, {"asset_id": Asset.objects.get(code="W2").pk}).status_code == 400
    assert client.get(f"/api/v1/level-surveys/{made['id']}/").status_code == 404
    assert client.delete(one).status_code == 204


def test_a_survey_cannot_be_moved_onto_anothers_date(wharf, inspector, api):
    load("thickness", "date,point,measured_mm\n2019-01-01,T1,12\n2020-01-01,T1,12", **AT)
    one = f"/api/v1/thickness-surveys/{Survey.objects.first().pk}/"
    assert api(inspector).patch(one, {"date": "2019-01-01"}).status_code == 409
    assert api(inspector).patch(one, {"date": "2019-06-01"}).json()["date"] == "2019-06-01"


def test_another_instruments_report(wharf, inspector, pages, api):
    def report(field):
        file = SimpleUploadedFile("radar.pdf", b"%PDF-1.7 voids")
        return {"instrument": "透地雷達", "date": DAY, "summary": "Voids", field: file}

    listed = pages.post(f"/instruments/assets/{wharf.pk}/reports/new/", report("documents")).url
    route = "/api/v1/instrument-reports/"
    again = api(inspector).post(route, report("file") | {"asset_id": wharf.pk}, "multipart")
    stored = InstrumentReport.objects.get()
    assert again.json()["id"] == stored.pk
    assert stored.download_url in pages.get(listed).text
    assert pages.get(stored.download_url).getvalue() == b"%PDF-1.7 voids"

    correction = {"instrument": "Radar", "date": DAY, "seen_version": 1}
    assert pages.post(f"/instruments/reports/{stored.pk}/edit/", correction).url == listed
    late = api(inspector).patch(f"{route}{stored.pk}/", {"summary": "None", "version": 1})
    assert late.status_code == 409
    pages.post(f"/instruments/reports/{stored.pk}/delete/")
    assert not InstrumentReport.objects.exists()


def test_the_asset_page_offers_surveys_only_where_they_make_sense(wharf, pages, user, browse):
    load("assets", "site,code,kind\nKEL,BR,bridge")
    offer = f"/instruments/assets/{wharf.pk}/potentials/new/"
    assert offer in pages.get(wharf.get_absolute_url()).text
    assert offer not in browse(user("viewer")).get(wharf.get_absolute_url()).text
    bridge = Asset.objects.get(code="BR")
    assert "/instruments/assets/" not in pages.get(bridge.get_absolute_url()).text
