"""The four schemes meet in the urgency classes of the repair list, and nowhere else."""

import pytest

from assets.models import Asset
from tests.helpers import exported, load, survey

CLASSES = ("emergency", "one_year", "three_years", "routine", None)  # None: watched, not listed
TABLE = {
    "deru": ("3334", "3333", "3332", "3331", ""),
    "harbour": ("4", "3", "", "2", ""),
    "ad": ("AA A1 A", "A2", "A3 B1 B", "B2 C1 C", "C2"),
    "mlit": ("a", "", "b", "", "c"),  # of a beam, which is of class I
}
CELLS = [
    (scheme, grade, urgency)
    for scheme, row in TABLE.items()
    for urgency, grades in zip(CLASSES, row, strict=True)
    for grade in grades.split()
]


def found(scheme, *rows, **options):
    survey("2020-01-01", "routine", *rows, scheme=scheme, **options)


@pytest.mark.parametrize(("scheme", "grade", "urgency"), CELLS)
def test_each_grade_has_its_urgency_class(wharf, scheme, grade, urgency):
    found(scheme, f"B01,beam,B1,crack,{grade},1m")
    assert wharf.defects.get().status == "open"
    listed = [(row["scheme"], row["grade"], row["urgency"]) for row in exported("repairs")]
    assert listed == ([(scheme, grade, urgency)] if urgency else [])


def test_a_japanese_a_outside_class_one_can_wait_a_year(wharf):
    found("mlit", "B01,apron,,crack,a,1m", "B01,fender,,fallen,a,1個")
    assert [row["urgency"] for row in exported("repairs")] == ["one_year", "one_year"]


@pytest.fixture
def of_every_scheme(wharf):
    load("assets", "site,code,kind,spans\nKEL,BR,bridge,2")
    found("harbour", "B01,beam,B1,crack,2,1m")
    found("mlit", "B01,beam,B2,crack,b,1m")
    found("ad", "B01,beam,B3,crack,A2,1m")
    found("deru", "S1,deck,,crack,2110,1m", "P1,bearing,,cracked,2114,1個", asset="BR")


def test_an_undetermined_urgency_comes_just_after_the_emergencies(of_every_scheme):
    assert [(row["scheme"], row["urgency"]) for row in exported("repairs")] == [
        ("deru", "emergency"),
        ("deru", "undetermined"),
        ("ad", "one_year"),
        ("mlit", "three_years"),
        ("harbour", "routine"),
    ]


def test_the_page_and_the_api_say_what_is_left_to_judge(of_every_scheme, manager, browse, api):
    assert "For an engineer's judgement: 1." in browse(manager).get("/repairs/").text
    assert api(manager).get("/api/v1/repairs/total/").json()["undetermined"] == 1


def test_an_a_to_d_grade_brings_its_response(of_every_scheme, manager, browse, api):
    response = "Stop it advancing, and repair it in full at a suitable time."
    assert [row["response"] for row in exported("repairs")] == ["", "", response, "", ""]
    [listed] = api(manager).get("/api/v1/repairs/?scheme=ad").json()["results"]
    assert (listed["scheme"], listed["response"]) == ("ad", response)
    assert response in browse(manager).get("/repairs/").text


def test_the_list_shows_the_operating_status(of_every_scheme, manager, browse, api):
    limit = {"operating_status": "restricted", "load_limit": 20, "load_limit_unit": "t"}
    Asset.objects.filter(code="BR").update(**limit)
    assert "Restricted: 20 t" in browse(manager).get("/repairs/").text
    assert api(manager).get("/api/v1/repairs/").json()["results"][0].items() >= limit.items()
    assert [exported("repairs")[0][name] for name in limit] == ["restricted", "20", "t"]


def test_a_defect_that_is_listed_under_two_schemes_is_marked(wharf, manager, browse, api):
    found("harbour", "B01,beam,B1,crack,4,1m", "B01,beam,B1,spall,3,1m2", "B01,beam,B2,crack,2,1m")
    found("mlit", "B01,beam,B1,crack,b,1m", "B01,beam,B2,crack,c,1m")  # c is not listed
    assert [row["also_under"] for row in exported("repairs")] == ["mlit", "", "harbour", ""]
    [listed] = api(manager).get("/api/v1/repairs/?scheme=mlit").json()["results"]
    assert listed["also_under"] == ["harbour"]
    assert browse(manager).get("/repairs/").text.count("Possibly the same as a repair") == 2
