import pytest

from assets.models import Asset, Component, Unit
from core.access import OPERATOR
from core.models import Change
from seismic.earthquakes import earthquake
from seismic.queries import results_at
from seismic.services import run_scenario
from tests.helpers import exported, load, photo, refusal


def relay(columns, cells):
    return f"site,code,kind,{columns}\nKEL,B1,bridge,{cells}"


def sizes():
    return Asset.objects.values_list("spans", "max_span_m", "length_m").get()


def test_a_layout_gives_the_spans_and_stores_no_units(bridge):
    assert sizes() == (4, 42.5, 147.5)
    lengths = {row["unit"]: row["length_m"] for row in exported("units") if row["length_m"]}
    assert lengths == {"S1": "25", "S2": "42.5", "S3": "40", "S4": "40"}
    assert not Unit.objects.exists()


@pytest.mark.parametrize(
    ("column", "cell", "cause"),
    [
        ("spans", 3, "has 4 spans, not 3"),
        ("max_span_m", 40, "is 42.5 m, not 40 m"),
        ("length_m", 120, "add up to 147.5 m, not 120 m"),
        ("length_m", 200, "add up to 147.5 m, not 200 m"),
        ("span_layout", "25+abc", "“abc” cannot be read"),
        ("chainage", "19121", "not a chainage"),
    ],
)
def test_a_contradiction_is_refused_in_its_column(bridge, column, cell, cause):
    [error] = refusal("assets", relay(column, cell))
    assert f"column {column}:" in error
    assert cause in error


def test_a_length_may_take_in_the_abutments(bridge):
    load("assets", relay("length_m", 152))
    assert sizes() == (4, 42.5, 152)


def test_what_followed_from_a_layout_follows_a_new_one(bridge, edit, api, manager):
    load("assets", relay("span_layout", "2@30"))
    assert sizes() == (2, 30, 60)
    edit(f"/assets/{bridge.pk}/edit/", span_layout="3@35")
    assert sizes() == (3, 35, 105)
    address = f"/api/v1/assets/{bridge.pk}/"
    assert api(manager).patch(address, {"span_layout": "50", "spans": 3}).status_code == 400
    api(manager).patch(address, {"span_layout": "50"})
    assert sizes() == (1, 50, 50)


def test_the_foundation_structure_gives_its_depth_and_cannot_contradict_it(bridge):
    load("assets", relay("foundation_type", "樁基礎"))
    assert Asset.objects.get().foundation == "deep"
    assert "contradicts" in refusal("assets", relay("foundation", "shallow"))[0]
    load("assets", relay("foundation_type", "spread"))
    assert Asset.objects.get().foundation == "shallow"


@pytest.mark.parametrize("finding", ["S4,girder,crack,2222", "P3,pier,crack,2222"])
def test_spans_with_findings_cannot_be_taken_away(bridge, rate, edit, api, manager, finding):
    rate(finding)
    cause = f"A 3-span bridge has no {finding[:2]}"
    assert cause in refusal("assets", relay("span_layout", "3@40"))[0]
    assert cause in edit(f"/assets/{bridge.pk}/edit/", span_layout="3@40").text
    patched = api(manager).patch(f"/api/v1/assets/{bridge.pk}/", {"span_layout": "", "spans": 3})
    assert cause in patched.json()["fields"]["spans"][0]
    assert sizes() == (4, 42.5, 147.5)


@pytest.mark.parametrize("by_file", [True, False])
def test_a_span_that_nothing_refers_to_goes_with_the_layout(bridge, rate, edit, by_file):
    load("units", "site,asset,unit,counts\nKEL,B1,S4,girder=5")
    rate("S1,girder,crack,2222")
    if by_file:
        assert "KEL-B1-S4" in load("assets", relay("span_layout", "3@40")).warnings[0].cause
    else:
        edit(f"/assets/{bridge.pk}/edit/", span_layout="3@40")
    assert [unit.code for unit in Unit.objects.all()] == ["S1"]
    assert "S4" not in bridge.conditions.get().unit_grades
    assert Change.objects.get(event="deleted").before["counts"] == {"girder": 5}


def test_a_unit_cannot_contradict_the_layout(bridge):
    units = "site,asset,unit,length_m\nKEL,B1,"
    assert "makes S2 42.5 m long" in refusal("units", units + "S2,40")[0]
    assert "column unit: A 4-span bridge has no P4" in refusal("units", units + "P4,")[0]


def test_a_layout_cannot_contradict_a_units_own_length(site):
    load("assets", relay("spans", 2))
    load("units", "site,asset,unit,length_m\nKEL,B1,S2,35")
    assert "length of their own: S2" in refusal("assets", relay("span_layout", "2@30"))[0]


@pytest.mark.parametrize(
    ("code", "member"), [("ALL", "WW01"), ("A2", "EJ01"), ("P3", "PC01"), ("S4", "GD01")]
)
def test_looking_at_an_implied_part_stores_nothing(bridge, manager, browse, code, member):
    pages, page = browse(manager), f"/assets/{bridge.pk}/parts/{code}/"
    assert f'href="{page}"' in pages.get(bridge.get_absolute_url()).text
    assert member in pages.get(page).text
    assert {pages.get(f"{page}{to}/").status_code for to in ("edit", "add", "attach")} == {200}
    assert (Unit.objects.count(), Component.objects.count()) == (0, 0)


def test_a_part_that_the_bridge_lacks_has_no_page(bridge, manager, browse):
    assert browse(manager).get(f"/assets/{bridge.pk}/parts/S5/").status_code == 404


def test_an_implied_part_is_stored_by_an_edit_a_note_or_a_file(bridge, edit, manager, browse):
    parts = f"/assets/{bridge.pk}/parts"
    edit(f"{parts}/S1/edit/", count_girder=5)
    edit(f"{parts}/P1/add/", type="bearing", number=2, notes="Replaced")
    browse(manager).post(f"{parts}/ALL/attach/", {"received": photo()})
    assert {u.code: u.counts for u in Unit.objects.all()} == {
        "S1": {"girder": 5},
        "P1": {},
        "ALL": {},
    }


def test_the_second_editor_of_an_implied_part_is_told(bridge, edit):
    page = f"/assets/{bridge.pk}/parts/S1/edit/"
    edit(page, count_girder=5, seen_version=1)
    assert "Someone else changed" in edit(page, count_girder=6, seen_version=1).text
    assert Unit.objects.get().counts == {"girder": 5}


def test_the_api_lists_implied_parts_with_their_members(bridge, manager, api):
    parts = api(manager).get(f"/api/v1/assets/{bridge.pk}/units/").json()["results"]
    assert [part["code"] for part in parts[:4]] == ["ALL", "A1", "S1", "P1"]
    assert (parts[2]["id"], parts[2]["effective_length_m"], parts[2]["members"]["deck"]) == (
        None,
        25,
        1,
    )


@pytest.mark.parametrize("code", ["S2", "P1", "ALL", "RAMP"])
def test_a_part_keeps_its_place(bridge, rate, manager, api, code):
    rate("S1,bearing,cracked,2222")
    answer = api(manager).patch(f"/api/v1/units/{Unit.objects.get().pk}/", {"code": code})
    assert "keeps its code" in answer.json()["fields"]["code"][0]


@pytest.mark.parametrize(("code", "status"), [("P1", 400), ("ALL", 400), ("S9", 400), ("S1", 200)])
def test_a_unit_of_the_owners_own_becomes_only_a_part_that_fits(
    bridge, rate, manager, api, code, status
):
    load("units", "site,asset,unit\nKEL,B1,RAMP")
    rate("RAMP,girder,crack,2222")
    answer = api(manager).patch(f"/api/v1/units/{Unit.objects.get().pk}/", {"code": code})
    assert answer.status_code == status


def test_a_scenario_prices_the_deck_area_where_one_is_stated(site):
    rows = ["A,100,10,", "B,100,10,1500", "C,,,2000"]
    header = "code,length_m,width_m,deck_area_m2,kind,spans,lon,lat"
    load("assets", "\n".join([header, *(f"{r},bridge,3,120.5,23.6" for r in rows)]), site="KEL")
    job = run_scenario(OPERATOR, earthquake("meishan"))
    losses = [row["loss"] for row in results_at(job, [site])]
    assert [loss / losses[0] for loss in losses] == pytest.approx([1, 1.5, 2])
