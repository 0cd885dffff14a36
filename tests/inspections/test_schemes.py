"""Harbour structures under the other three schemes."""

import pytest

from inspections.models import Defect
from tests.helpers import exported, load, refusal, survey


def grades():
    return {row["scheme"]: (row["grade"], row["index"]) for row in exported("conditions")}


def test_schemes_never_mix(wharf):
    survey("2015-01-01", "periodic", "B01,beam,B1,spall,A2,", scheme="ad")
    survey("2020-01-01", "periodic")
    assert grades() == {"ad": ("A2", ""), "harbour": ("1", "100")}
    assert [row["urgency"] for row in exported("repairs")] == ["one_year"]


def test_one_file_may_hold_several_schemes(wharf):
    rows = "B01,apron,spall,ad,B1\nB01,apron,spall,mlit,c\nB01,apron,spall,,3"
    when = {"site": "KEL", "asset": "W1", "date": "2020-01-01", "inspection": "routine"}
    load("findings", f"unit,component,defect,scheme,grade\n{rows}", approve=True, **when)
    assert grades() == {"ad": ("B1", ""), "mlit": ("C", ""), "harbour": ("3", "")}


def test_a_letter_with_no_scheme_is_refused_since_two_schemes_have_it(wharf):
    when = {"site": "KEL", "asset": "W1", "date": "2020-01-01", "inspection": "routine"}
    [error] = refusal("findings", "unit,component,defect,grade\nB01,apron,spall,A", **when)
    assert "--scheme" in error


def test_a_c2_is_watched_and_not_repaired(wharf, manager, browse):
    survey("2020-01-01", "routine", "B01,apron,,crack,C2,", scheme="ad")
    assert (Defect.objects.get().status, exported("repairs")) == ("open", [])
    assert "each periodic inspection" in browse(manager).get("/inspections/defects/").text


def test_deru_on_a_wharf_takes_each_item_over_all_its_units(wharf):
    survey("2020-01-01", "periodic", "B01,beam,B1,spall,4444,", scheme="deru")
    # 18 beams, of weight 3 in 18.
    assert float(grades()["deru"][1]) == pytest.approx(100 - 3 * (100 / 18) / 18)


@pytest.mark.parametrize(
    ("rows", "grade"),
    [
        ([], "D"),
        (["B01,pile,P1,spall,a,"], "A"),
        (["B01,apron,,spall,a,"], "A"),  # class II, in one unit of two
        (["B01,apron,,spall,b,"], "B"),
        (["B01,fender,F1,fallen,a,", "B02,fender,F1,fallen,a,"], "C"),
    ],
)
def test_the_japanese_facility_grade(wharf, rows, grade):
    survey("2020-01-01", "periodic", *(rows or [",,,,d,"]), scheme="mlit")
    assert grades() == {"mlit": (grade, "")}


def test_several_findings_in_one_unit_count_once(wharf):
    load("units", "site,asset,unit\nKEL,W1,B03")
    survey(
        "2020-01-01", "periodic", *(f"B01,apron,X={n};Y=1,spall,a," for n in "123"), scheme="mlit"
    )
    assert grades() == {"mlit": ("B", "")}


def test_an_override_needs_a_reason_and_lapses_with_new_evidence(wharf, manager, api, browse):
    survey("2020-01-01", "periodic", "B01,pile,P1,spall,a,", scheme="mlit")
    client, address = api(manager), f"/api/v1/conditions/{wharf.pk}/override/"
    assert client.post(address, {"grade": "B", "reason": " "}).status_code == 400
    assert client.post(address, {"grade": "E", "reason": "Why not."}).status_code == 400
    client.post(address, {"grade": "C", "reason": "The pile is redundant."})
    client.post(address, {"grade": "B", "reason": "The pile is redundant."})
    assert grades()["mlit"][0] == "B"
    assert (
        "The rule gives A. The pile is redundant."
        in browse(manager).get(f"/assets/{wharf.pk}/").text
    )

    survey("2021-01-01", "routine", "B02,pile,P1,spall,a,", scheme="mlit")
    assert grades()["mlit"][0] == "A"
    assert "has lapsed" in browse(manager).get(f"/inspections/conditions/{wharf.pk}/mlit/").text


def test_only_the_japanese_grade_can_be_overridden(wharf, manager, api):
    survey("2020-01-01", "periodic", "B01,pile,P1,spall,4,")
    sent = {"scheme": "harbour", "grade": "", "reason": "It looks fine."}
    assert api(manager).post(f"/api/v1/conditions/{wharf.pk}/override/", sent).status_code == 400


@pytest.mark.parametrize("language", ["en", "zh-hant"])
@pytest.mark.parametrize(
    ("scheme", "grade"), [("harbour", "4"), ("deru", "4340"), ("ad", "AA"), ("mlit", "a")]
)
def test_every_scheme_opens_into_its_findings(wharf, manager, browse, scheme, grade, language):
    survey("2020-01-01", "periodic", f"B01,beam,B3,spall,{grade},", scheme=scheme)
    pages, defect = browse(manager, language), Defect.objects.get()
    assert "KEL-W1-B01-BM03" in pages.get(wharf.conditions.get().get_absolute_url()).text
    for record in (wharf, defect, defect.latest.inspection, defect.latest.component.unit):
        assert f">{grade}</span>" in pages.get(record.get_absolute_url()).text
    link = f"/inspections/conditions/?scheme={scheme}&amp;level=4"
    assert link in pages.get("/").text
    assert list(pages.get(link.replace("&amp;", "&")).context["object_list"]) == [wharf]


def test_a_departure_from_the_suggested_grade_is_kept(wharf):
    when = {"site": "KEL", "asset": "W1", "date": "2020-01-01", "inspection": "routine"}
    content = "unit,component,defect,grade,area_m2,width_cm,depth_cm\nB01,apron,spall,2,1,20,30mm"
    report = load("findings", content, **when)
    assert "suggest 4" in str(report.warnings[0])
    [row] = exported("findings")
    assert (row["grade"], row["suggested_grade"], row["depth_cm"]) == ("2", "4", "3")


@pytest.mark.parametrize("kind", ["channel", "seawall", "navigation_aid", "crane_foundation"])
def test_the_other_kinds_of_facility_can_be_inspected(site, kind):
    load("assets", f"site,code,kind\nKEL,W1,{kind}")
    survey("2020-01-01", "periodic", "B01,other,,decay,3,1個", create=True)
    grade, index = grades()["harbour"]
    assert grade == "3"
    assert 33 < float(index) < 100
