import datetime as dt
import re
from itertools import pairwise
from xml.etree import ElementTree

import pytest

from assets import history
from assets.maps import Mark
from tests.helpers import SECRET, load, survey


@pytest.fixture
def page(manager, browse):
    return lambda asset: browse(manager).get(asset.get_absolute_url())


def widths(drawing, letter):
    return [part.right - part.left for part in drawing.parts if part.unit.code[0] == letter]


def test_a_bridge_is_drawn_to_scale_with_each_parts_grade(bridge, rate, page):
    rate("S2,girder,crack,3342")
    answer = page(bridge)
    [drawing] = answer.context["drawings"]
    spans = widths(drawing, "S")
    assert [147.5 * each / sum(spans) for each in spans] == pytest.approx(
        [25, 42.5, 40, 40], abs=0.1
    )
    svg = ElementTree.fromstring(re.search(r'<svg class="schematic.*?</svg>', answer.text, re.S)[0])
    marks = {a.find("title").text.split()[0]: a.find("text").text for a in svg.iter("a")}
    sound = dict.fromkeys(("ALL", "A1", "S1", "P1", "P2", "S3", "P3", "S4", "A2"), "1")
    assert marks == sound | {"S2": "3342"}


def test_what_was_never_inspected_is_not_drawn_as_sound(bridge, page):
    [drawing] = page(bridge).context["drawings"]
    assert drawing.marks == [None]


def test_two_hundred_spans_stay_wide_enough_to_touch_and_the_worst_is_named(bridge, rate, page):
    load("assets", "site,code,kind,span_layout\nKEL,B1,bridge,2+150@35+300+48@30")
    rate("S170,girder,crack,4444")
    [drawing] = page(bridge).context["drawings"]
    piers = [part for part in drawing.parts if part.unit.code[0] == "P"]
    assert min(widths(drawing, "S")) >= 44
    assert all(one.right <= other.left for one, other in pairwise(piers))
    assert [part.unit.code for part in drawing.worst] == ["S170"]
    assert "but for the shortest" in drawing.caveat


def test_a_wharf_shows_its_types_and_a_drawing_for_each_scheme(wharf, page):
    load("units", f"site,asset,unit,structure_type\nKEL,W1,B02,gravity\nKEL,W1,{SECRET},")
    survey("2020-01-01", "routine", "B01,beam,B1,crack,3,1m")
    survey("2020-02-01", "routine", "B02,wall,,crack,A2,1m", scheme="ad")
    answer = page(wharf)
    drawings = answer.context["drawings"]
    assert sorted([p.mark.text for p in each.parts if p.mark] for each in drawings) == [
        ["3"],
        ["A2"],
    ]
    assert [run.label for run in drawings[0].runs] == ["Open pier", "Gravity wall"]
    assert drawings[0].caveat.startswith("Not to scale")
    assert SECRET.upper() not in answer.text


def test_the_timeline_joins_the_registers_events_with_other_apps(
    wharf, edit, manager, api, monkeypatch
):
    def surveys(asset):
        return [history.Event(dt.date(2001, 2, 3), "Survey", "/x/", Mark("AA", 4, "Worst"))]

    monkeypatch.setattr(history, "_sources", {**history._sources})
    history.supply(surveys)
    edit(f"/assets/{wharf.pk}/edit/", year_built=1988)
    edit(f"/assets/{wharf.pk}/status/", status="closed", reason="Typhoon")
    events = api(manager).get(f"/api/v1/assets/{wharf.pk}/history/").json()["results"]
    assert [event["text"] for event in events] == [
        "Closed · Typhoon",
        "Facts changed: year built",
        "Added to the register: KEL-W1-B01, KEL-W1-B02",
        "Registered as KEL-W1 西1號",
        "Survey",
        "Built",
    ]
    assert events[0]["by"] == manager.username
    assert [(e["date"], e["grade"]) for e in events[-2:]] == [("2001-02-03", "AA"), ("1988", None)]
