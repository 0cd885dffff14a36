"""D.E.R.&U. from a file to CI and PI. The bridge has three spans, so two piers."""

import pytest

from assets.catalogue import BRIDGE_COMPONENTS
from assets.models import Component, Unit
from inspections.models import Defect, Finding, Inspection
from inspections.services import workflow
from tests.helpers import export_file, exported, load, refusal

HEADER = "unit,component,defect,d,e,r,u"
WEIGHTS = 41 + 58  # the twelve items rated per bridge, and the nine per span or pier


@pytest.fixture
def bridge(site):
    load("assets", "site,code,kind,spans\nKEL,B1,bridge,3")
    return site.assets.get()


def options(date="2020-01-01", kind="periodic", **more):
    return {"site": "KEL", "asset": "B1", "date": date, "inspection": kind, "approve": True} | more


def rate(*rows, **given):
    return load("findings", "\n".join([HEADER, *rows]), **options(**given))


def condition():
    [row] = exported("conditions")
    names = ("index", "priority_index", "share_seen")
    return row["grade"], *(float(row[name]) if row[name] else None for name in names)


def test_the_shipped_weights():
    weights = [each.weight for each in BRIDGE_COMPONENTS.values()]
    assert weights == [3, 2, 4, 3, 6, 5, 5, 3, 4, 2, 3, 1, 6, 8, 7, 5, 5, 6, 8, 6, 7]


EXAMPLE = ("S1,girder,,1,,,", "S2,girder,,1,,,", "S3,girder,crack,3,3,4,3", ",waterway,,0,,,")


def test_the_worked_example_as_a_periodic_inspection(bridge):
    others = BRIDGE_COMPONENTS.keys() - {"girder", "deck", "waterway"}
    rate(
        *EXAMPLE,
        *("S1,deck,spall,2,1,2,1", "S2,deck,,,0,,", "S3,deck,,,0,,"),
        *(f",{key},,0,,," for key in others),
    )
    assert condition() == pytest.approx(("3343", 87.0833, 67.0833, 4 / 6), abs=1e-4)


def test_components_graded_one_by_one_give_an_index_marked_as_partial(bridge, manager, browse):
    rate(*EXAMPLE, "S1,deck,spall,2,1,2,1", kind="special")
    assert condition()[1:3] == pytest.approx((87.0833, 67.0833), abs=1e-4)
    assert "no periodic inspection" in browse(manager).get(bridge.get_absolute_url()).text


def test_a_list_of_defects_alone_gives_a_grade_and_no_index(bridge):
    rate("S3,girder,crack,3,3,4,3", kind="routine")
    assert condition() == ("3343", None, None, None)


def test_what_a_periodic_inspection_does_not_list_is_sound_and_is_not_stored(bridge):
    rate("P2,橋墩墩體/帽梁,裂縫,4,4,4,4")
    ci, pi = 100 - 7 * 50 / WEIGHTS, 100 - 7 * 100 / WEIGHTS
    assert condition() == pytest.approx(("4444", ci, pi, 1))
    assert (Unit.objects.count(), Component.objects.count()) == (1, 1)
    assert bridge.conditions.get().unit_grades["P1"] == "1___"


def test_with_several_defects_the_lowest_score_stands(bridge):
    rate("S1,deck,crack,2,2,2,1", "S1,deck,spall,4,2,4,2")
    assert condition()[1] == pytest.approx(100 - 7 * (50 / 3) / WEIGHTS)


def test_an_item_rated_per_bridge_is_one_component_wherever_its_defects_lie(bridge):
    rate("A1,abutment,crack,4,2,4,2", "A2,abutment,crack,2,1,1,1")
    assert condition()[1] == pytest.approx(100 - 5 * 50 / WEIGHTS)
    grades = bridge.conditions.get().unit_grades
    assert (grades["A1"], grades["A2"], grades["ALL"]) == ("4242", "2111", "1___")


@pytest.mark.parametrize("unit", ["", "A1", "S2", "全橋"])
def test_no_such_item_leaves_the_weights_and_is_not_unseen(bridge, unit):
    rate(f"{unit},waterway,,0,,,", ",railing,crack,4,4,4,2")
    assert condition()[1::2] == pytest.approx((100 - 3 * 100 / (WEIGHTS - 4), 1))


def test_no_such_item_holds_through_later_inspections(bridge):
    rate(",restrainer,,0,,,")
    rate(",railing,crack,4,4,4,2", date="2022-01-01")
    assert condition()[1] == pytest.approx(100 - 3 * 100 / (WEIGHTS - 5))


@pytest.mark.parametrize(
    "unseen", ["P1,pier_foundation,,,0,,", ",pier_foundation,,,0,,", "A1,abutment,,,0,,"]
)
def test_what_could_not_be_seen_keeps_its_defect(bridge, unseen):
    rate("P1,pier_foundation,scour,4,4,4,4" if "pier" in unseen else ",abutment,tilt,4,4,4,4")
    rate(unseen, date="2022-01-01")
    assert Defect.objects.get().status == "open"


def test_a_survey_above_water_leaves_the_foundations_out(bridge):
    rate(",railing,crack,4,4,4,2", scope="above_water")
    members = 12 + 2 * 3 + 2 * 6 + 3 * 3
    expected = (100 - 3 * 100 / (WEIGHTS - 6 - 6 - 8), (members - 5) / members)
    assert condition()[1::2] == pytest.approx(expected)


def test_an_undetermined_u_ranks_under_emergencies_and_goes_to_an_engineer(
    bridge, manager, user, browse, api
):
    rate("S1,deck,crack,4,4,4,3", "S2,deck,crack,2,1,0,0", "S3,deck,crack,2,1,1,4")
    assert [row["unit"] for row in exported("repairs")] == ["S3", "S2", "S1"]
    assert "counts as 4: 1" in browse(manager).get(bridge.get_absolute_url()).text
    [defect] = api(manager).get("/api/v1/defects/?judgement=true").json()["results"]

    judged = {"r": 2, "u": 1, "reason": "Shrinkage only."}
    browse(manager).post(f"/inspections/defects/{defect['id']}/judge/", judged)
    assert Defect.objects.get(pk=defect["id"]).urgency == "undetermined"  # until it is approved
    workflow.approve(user("manager", name="second"), Inspection.objects.get(status="submitted"))
    settled = Defect.objects.get(pk=defect["id"])
    assert (settled.latest.grade, settled.urgency) == ("2121", "routine")
    assert api(manager).get("/api/v1/defects/?judgement=true").json()["count"] == 0


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("S1,deck,crack,5,1,1,1", "column d: 5: D, E, R and U are each from 0 to 4"),
        ("S1,deck,crack,3,0,1,1", "column e: 0: E = 0"),
        ("S1,deck,crack,3,2,,1", "column r: A defect needs"),
        ("S1,pier_foundation,scour,2,1,1,1", "Unit S1 (Span) cannot have"),
        ("S1,fender,fallen,2,1,1,1", "cannot have this component"),
        (",girder,crack,2,1,1,1", "needs its span"),
        ("S4,deck,crack,2,1,1,1", "has no unit “S4”"),
    ],
)
def test_bad_rows(bridge, row, cause):
    [error] = refusal("findings", f"{HEADER}\n{row}", **options())
    assert cause in error


def test_a_span_beyond_the_bridges_spans_is_never_created(bridge):
    [error] = refusal("findings", f"{HEADER}\nS4,deck,crack,2,1,1,1", **options(create=True))
    assert "3 spans" in error


def test_a_bridge_is_not_rated_on_a_harbour_scale(bridge):
    [error] = refusal("findings", "unit,component,grade\nS1,deck,3", **options(scheme="harbour"))
    assert "rated by: deru" in error


@pytest.mark.parametrize(("file_format", "in_words"), [("csv", False), ("xlsx", True)])
def test_an_export_loads_back_unchanged(bridge, file_format, in_words):
    rate(*EXAMPLE, "P1,bearing,,,0,,", "A2,wing_wall,crack,2,1,0,0", ",restrainer,,0,,,")
    content = export_file("findings", file_format, in_words=in_words)
    load("findings", content, name=f"again.{file_format}")
    assert (Inspection.objects.count(), Finding.objects.count()) == (1, 7)


def test_digits_by_the_api(bridge, inspector, api):
    client, girder = api(inspector), {"unit": "S2", "component": "girder", "defect": "crack"}
    finding = girder | {"d": 3, "e": 2, "r": 2, "u": 2, "extent_pct": 45}
    draft = {"asset_id": bridge.pk, "date": "2020-01-01", "kind": "routine", "findings": [finding]}
    [made] = client.post("/api/v1/inspections/", draft).json()["findings"]
    assert (made["grade"], made["e"], made["suggested_grade"]) == ("3222", 2, "E3")
    address = f"/api/v1/findings/{made['id']}/"
    assert client.patch(address, {"u": 4}).json()["grade"] == "3224"
    assert "e" in client.patch(address, {"e": 7}).json()["fields"]
    assert client.patch(address, {"d": 1}).json()["grade"] == "1___"


def test_an_impossible_combination_stays_on_the_form(bridge, inspector, browse):
    draft = Inspection(asset=bridge, date="2020-01-01", kind="routine")
    workflow.save_draft(inspector, draft)
    typed = {"unit": "S1", "component": "deck", "defect": "crack", "notes": "by the drain"}
    answer = browse(inspector).post(f"/inspections/{draft.pk}/findings/", typed | {"d": 3, "e": 0})
    assert "could not be seen, so it has no D" in answer.text
    assert "by the drain" in answer.text
    assert not Finding.objects.exists()


def test_a_sound_grade_with_no_span_clears_no_span(bridge):
    rate("S2,deck,spall,3,2,2,2")
    [error] = refusal("findings", f"{HEADER}\n,deck,,1,,,", **options("2021-01-01", "routine"))
    assert "needs its span" in error


def test_a_file_as_an_office_writes_it(site):
    header = "橋梁名稱,檢查日期,檢測類別,橋孔,位置,構件,劣化類型,D,E,R,U,數量,單位"
    rows = "一號橋,109/1/1,定期檢測,第2跨,,主梁,鋼筋鏽蝕,2,1,1,1,0.5,m2\n"
    rows += ",109/1/1,定期檢測,,P1,支承,破損,2,1,1,1,2,個"
    load("findings", f"{header}\n{rows}", site="KEL", create=True)
    found = [(r["unit"], r["defect"], r["area_m2"], r["count"]) for r in exported("findings")]
    assert found == [("S2", "corrosion", "0.5", ""), ("P1", "cracked", "", "2")]


def test_what_is_missed_this_time_keeps_its_score_and_leaves_the_share_seen(bridge):
    rate(",railing,crack,4,4,4,2")
    rate(",railing,,,0,,", "P1,bearing,,,0,,", date="2022-01-01")
    assert condition()[1::2] == pytest.approx((100 - 3 * 100 / WEIGHTS, 37 / 39))
    rate(",railing,crack,4,4,4,2", date="2024-01-01")
    assert condition()[3] == 1
