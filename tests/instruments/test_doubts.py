"""Implausible readings are kept, and marked wherever they count."""

import pytest

from core import parameters
from core.access import OPERATOR
from inspections.instruments import queries
from inspections.instruments.parameters import PLAUSIBLE
from tests.helpers import load

W1 = {"site": "KEL", "asset": "W1"}
MARK = "Check the readings"
TYPO = "Check L2 on 2021-01-01: 50.6 m is 45.5 m higher than the 5.1 m of 2020-01-01."


def level(year, elevation, **options):
    content = f"point,elevation_m\nL2,{elevation}"
    return [*map(str, load("levels", content, date=f"{year}-01-01", **W1, **options).warnings)]


def test_a_typed_slip_is_marked_everywhere_and_is_not_sinking(wharf, inspector, browse, api):
    level(2020, 5.1)
    pages, history = browse(inspector), f"/instruments/assets/{wharf.pk}/levels/"
    typed = {"date": "2021-01-01", "cells": "L2\t\t\t50.6\nL22\t\t\t5"}
    saved = pages.post(f"{history}new/", typed, follow=True).text
    assert TYPO in saved
    assert "start a new history: L22." in saved
    results = pages.get(history).text
    assert TYPO in results
    assert "No point is sinking" in results
    assert "sink fastest" not in results
    assert MARK in pages.get(wharf.get_absolute_url()).text
    found = api(inspector).get(f"/api/v1/instrument-results/{wharf.pk}/settlement/").json()
    assert (found["worst"], [p["doubts"] for p in found["points"]]) == (None, [[TYPO], []])
    assert "高程基準: " not in browse(inspector, "zh-hant").get(history).text

    level(2021, 5.06, replace=True)
    assert MARK not in pages.get(history).text


@pytest.mark.parametrize(("elevation", "doubts"), [(5.2, 0), (5.201, 1), (4.8, 0), (4.799, 1)])
def test_a_load_warns_beyond_the_limits(wharf, elevation, doubts):
    level(2020, 5.1)
    assert len(level(2021, elevation)) == doubts


def test_an_earlier_survey_that_is_loaded_later_is_checked_too(wharf):
    level(2021, 50.6)
    assert TYPO in level(2020, 5.1)[0]


def test_levels_on_another_datum_are_not_compared(wharf):
    level(2020, 5.1, datum="CD")
    assert not any("Check" in warning for warning in level(2021, 4.1, datum="TWVD2001"))


def test_a_great_fall_is_still_the_worst(wharf):
    level(2020, 5.1)
    level(2021, 3.1)
    worst = queries.settlement(wharf).worst
    assert (worst.settlement.total_mm, len(worst.doubts)) == (2000, 1)
    parameters.save(OPERATOR, PLAUSIBLE, PLAUSIBLE.values() | {"fall_mm": 2000})
    assert not queries.settlement(wharf).doubts


@pytest.mark.parametrize(
    ("measured", "cause"),
    [(14, ""), (14.5, "1.5 mm thicker"), (130, "more than the original"), (1.3, "11.7 mm thinner")],
)
def test_a_thickness_is_held_to_its_history(wharf, inspector, browse, measured, cause):
    load("thickness", "point,original_mm,measured_mm\nT1,16,13", date="2020-01-01", **W1)
    report = load("thickness", f"point,measured_mm\nT1,{measured}", date="2021-01-01", **W1)
    assert [cause in str(warning) for warning in report.warnings] == [True] * bool(cause)
    for path in (f"/instruments/assets/{wharf.pk}/thickness/", wharf.get_absolute_url()):
        assert (MARK in browse(inspector).get(path).text) == bool(cause)
