"""Keelung's surveys, as the study printed them, give the study's figures."""

from collections import Counter

import pytest

from assets.models import Asset, Unit
from core.models import Change
from inspections.models import Finding
from tests.helpers import exported, keelung, load, refusal

pytestmark = pytest.mark.django_db
PATROL = {"site": "KEL", "date": "2014-08-29", "inspection": "routine", "approve": True}
WEST_14 = PATROL | {"asset": "W14", "date": "103/10/17", "inspection": "periodic", "create": True}


def total(rows, defect, column):
    return sum(float(row[column] or 0) for row in rows if row["defect"] == defect)


def test_the_routine_patrol_has_28_findings_on_20_wharves_and_9_emergencies():
    load("findings", keelung("wharves-routine-2014"), create=True, **PATROL)
    rows = exported("findings")
    assert (len(rows), len({row["asset"] for row in rows})) == (28, 20)
    assert [row["unit"] for row in rows if row["asset"] == "E10"] == ["B03", "B04", "B05"]
    repairs = exported("repairs")
    assert [row["urgency"] == "emergency" for row in repairs] == [True] * 9 + [False] * 19
    assert {(row["component"], row["grade"]) for row in repairs[:9]} == {("fender", "4")}
    conditions = exported("conditions")
    assert all(row["grade"] and not row["index"] for row in conditions)


def test_the_patrol_finds_wharves_that_are_registered_by_code(site):
    load("assets", "site,code,name,kind\nKEL,W07,,wharf\nKEL,X,東10號碼頭,wharf")
    load("findings", keelung("wharves-routine-2014"), create=True, **PATROL)
    assert Asset.objects.count() == 20
    assert Counter(row["asset"] for row in exported("findings"))["X"] == 3


def test_without_create_the_wharves_are_unknown(site):
    errors = refusal("findings", keelung("wharves-routine-2014"), name="patrol.csv", **PATROL)
    assert len(errors) == 28
    assert errors[0].startswith(
        "patrol.csv, line 2, column 碼頭名稱 [asset]: Site KEL has no asset “西 7號”"
    )


def test_west_14_gives_the_published_totals():
    load("findings", keelung("west-14-periodic-2014"), **WEST_14)
    rows = exported("findings")
    assert (len(rows), sum(row["grade"] == "4" for row in rows)) == (261, 25)
    assert total(rows, "spall", "area_m2") == pytest.approx(144.857, abs=1e-9)
    assert total(rows, "crack", "length_m") == pytest.approx(59.292, abs=1e-9)
    assert len(exported("repairs")) == 261  # findings of one inspection are never merged
    types = {unit.code: unit.structure_type for unit in Unit.objects.all()}
    assert [code for code in types if types[code] == "gravity"] == ["B07", "B15"]
    assert Counter(types.values())["pier"] == 21


def test_west_14s_slips_are_kept_and_warned_about():
    report = load("findings", keelung("west-14-periodic-2014"), **WEST_14)
    warned = {message.line: message.cause for message in report.warnings}
    assert "same as line 2" in warned[12]
    assert "X=5.0,Y==5.9" in warned[13]
    assert "“B9” names a member of type Beam" in warned[171]
    slab = Finding.objects.get(component__unit__code="B22", location="B9")
    assert slab.component.full_code == "KEL-W14-B22-SL"
    assert Finding.objects.filter(area_m2=None, length_m=None, count=None).count() == 2
    assert (
        Finding.objects.filter(component__unit__code="B03", location="B3").get().component.code
        == "BM03"
    )


def test_unit_b16_of_west_14_scores_as_worked_by_hand():
    load("findings", keelung("west-14-periodic-2014"), **WEST_14)
    beams = (100 + 7 * 67 + 33) / 9  # B1 sound, B2 to B8 grade 2, B9 grade 3
    slabs = (67 + 7 * 100) / 8  # S1 grade 2
    # Sound: piles (3); crown wall, apron and revetment (2 each); fenders, bollard, kerbs (1 each).
    expected = (3 * beams + 3 * slabs + (3 + 6 + 3) * 100) / 18
    rating = Unit.objects.get(code="B16").conditions.get()
    assert (rating.grade, rating.index) == ("3", pytest.approx(expected))


def test_the_east_breakwater_has_17_m_of_defects():
    load("findings", keelung("east-breakwater-routine-2014"), create=True, **PATROL)
    rows = exported("findings")
    assert [(row["defect"], row["length_m"]) for row in rows] == [
        ("crack", "12"),
        ("joint_shift", "5"),
    ]
    assert Asset.objects.get().kind == "breakwater"


def test_a_file_loaded_again_changes_nothing_however_it_is_saved():
    content = keelung("west-14-periodic-2014").decode()
    load("findings", content, **WEST_14)
    before = exported("findings"), Change.objects.count()
    header, *lines = content.splitlines()
    respelled = "\r\n".join([header, *reversed(lines)]).replace("面版", "面板")
    load("findings", respelled.encode("cp950"), **WEST_14)
    assert (exported("findings"), Change.objects.count()) == before
