import pytest

from core.access import OPERATOR
from inspections.instruments import queries, services
from tests.helpers import exported, load, refusal

AT = {"site": "KEL", "asset": "W1"}
TWO_YEARS = "date,unit,seabed_m\n2020-01-01,B01,-10\n2020-01-01,B02,-10.2\n2022-01-01,B01,-10.8"


def test_each_point_keeps_its_latest_sounding(wharf):
    load("soundings", TWO_YEARS, **AT)
    found = [(p.where.label, p.seabed_m, p.scour_m) for p in queries.latest_seabed(wharf)]
    assert found == [("B01", -10.8, 0.8), ("B02", -10.2, None)]
    assert [row["seabed_m"] for row in exported("soundings")] == ["-10", "-10.2", "-10.8"]


def test_a_depth_is_not_taken_for_a_level(wharf):
    [error] = refusal("soundings", "單元,水深(m)\nB01,10.5", date="2020-01-01", **AT)
    assert "not its depth" in error


def test_another_datum_starts_anew_and_erases_nothing(wharf, inspector, browse):
    load("soundings", TWO_YEARS, datum="CD", **AT)
    load("soundings", "unit,seabed_m\nB02,-11", date="2023-01-01", datum="TWVD2001", **AT)
    found = [(p.datum, p.seabed_m, p.scour_m) for p in queries.latest_seabed(wharf)]
    assert found == [("TWVD2001", -11, None), ("CD", -10.8, 0.8), ("CD", -10.2, None)]
    page = browse(inspector).get(f"/instruments/assets/{wharf.pk}/soundings/").text
    assert page.count("<td>CD</td>") == 2


@pytest.mark.parametrize(
    ("first", "then", "left"),
    [
        (",B01,-16", "b,B01,-10", [-16, -10]),
        ("a,B01,-16", ",B01,-10", [-16, -10]),
        ("a,B01,-10", ",B01,-16", [-16]),
        ("a,B01,-16", "a,,-10", [-10]),
        (",B01,-16", ",B01,-10", [-10]),
    ],
)
def test_only_the_same_point_can_replace_a_deeper_sounding(wharf, first, then, left):
    load("soundings", f"date,point,unit,seabed_m\n2020-01-01,{first}\n2021-01-01,{then}", **AT)
    assert [point.seabed_m for point in queries.latest_seabed(wharf)] == left


def test_a_great_change_is_kept_and_doubted(wharf):
    report = load("soundings", f"{TWO_YEARS}\n2022-01-01,B02,-102", **AT)
    assert "91.8 m lower" in str(report.warnings[0])


def test_pages_and_api(wharf, inspector, browse, api):
    readings = [{"unit": "B01", "seabed_m": -10.25}]
    body = {"asset_id": wharf.pk, "date": "2020-01-01", "readings": readings}
    assert api(inspector).post("/api/v1/sounding-surveys/", body).status_code == 201
    pages, typed = browse(inspector), {"date": "2021-01-01", "cells": "\t\tB01\t-11"}
    pages.post(f"/instruments/assets/{wharf.pk}/soundings/new/", typed)
    assert "0.75" in pages.get(f"/instruments/assets/{wharf.pk}/soundings/").text
    assert "Deepest seabed: -11 m" in pages.get(wharf.get_absolute_url()).text
    [point] = api(inspector).get(f"/api/v1/instrument-results/{wharf.pk}/seabed/").json()
    assert (point["seabed_m"], point["scour_m"]) == (-11, 0.75)


@pytest.fixture
def heard():
    kinds = []

    def listen(survey, **kwargs):
        kinds.append(survey.kind)

    services.survey_changed.connect(listen)
    yield kinds
    services.survey_changed.disconnect(listen)


def test_every_change_is_announced_and_a_repeat_is_not(wharf, heard):
    for level in (-10, -10, -11):
        load("soundings", f"unit,seabed_m\nB01,{level}", date="2020-01-01", replace=True, **AT)
    services.delete_survey(OPERATOR, wharf.surveys.get())
    assert heard == ["soundings"] * 3
