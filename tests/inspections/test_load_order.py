"""A load that approves warns of inspections out of date order, as the approval page does."""

import re
from datetime import date
from random import Random

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from inspections.models import Defect, Inspection, Repair
from inspections.services import conditions
from tests.helpers import FINDING_HEADER, load, survey

SPALL, CRACK = "B01,beam,B1,spall,4,1m2", "B01,beam,B2,crack,3,1m"
CLOSED, WAITING = "a later inspection closes at once", "An earlier inspection is not yet approved"
MILDER, MILD_SPALL = "a later inspection grades milder", "B01,beam,B1,spall,2,1m2"


def warned(report, words):
    return [message.cause for message in report.warnings if words in message.cause]


def approved(*rows, **options):
    """Each row is a date, a kind and a finding."""
    content = "\n".join([f"date,inspection,{FINDING_HEADER}", *rows])
    return load("findings", content, site="KEL", asset="W1", approve=True, **options)


@pytest.mark.parametrize("submitted_first", [False, True])
def test_findings_that_a_later_approved_inspection_closes_are_counted(wharf, submitted_first):
    survey("2020-01-03", "periodic", CRACK)
    if submitted_first:
        assert not warned(survey("2020-01-01", "routine", SPALL, CRACK, approve=False), CLOSED)
    [warning] = warned(survey("2020-01-01", "routine", SPALL, CRACK), CLOSED)
    assert "at once: 1, in KEL-W1 2020-01-01." in warning


def test_a_finding_that_the_later_inspection_keeps_open_is_no_cause(wharf):
    survey("2020-01-03", "periodic", CRACK)
    survey("2020-01-04", "routine", "B02,beam,B1,spall,4,1m2")
    assert not warned(survey("2020-01-01", "routine", CRACK), CLOSED)


def test_a_history_in_one_file_is_in_order(wharf):
    survey("2021-01-01", "periodic", CRACK)
    report = approved(f"2020-01-03,periodic,{CRACK}", f"2020-01-01,routine,{SPALL}")
    assert not warned(report, CLOSED)


def test_an_earlier_inspection_that_still_waits_is_named(wharf):
    survey("2020-01-01", "routine", SPALL, approve=False)
    [warning] = warned(survey("2020-01-03", "periodic", CRACK), WAITING)
    assert "KEL-W1 2020-01-01" in warning
    report = approved(f"2020-01-05,periodic,{CRACK}", f"2020-01-01,routine,{SPALL}")
    assert not warned(report, WAITING)


def test_the_check_makes_no_query_for_each_inspection(wharf):
    def reads(year, count):
        rows = (f"{year}-01-{day + 1:02},routine,{SPALL}" for day in range(count))
        with CaptureQueriesContext(connection) as made:
            [warning] = warned(approved(*rows), CLOSED)
        assert f"at once: {count}," in warning
        return sum(each["sql"].startswith("SELECT") for each in made)

    survey("2020-01-03", "periodic", CRACK)
    reads(2017, 1)
    assert reads(2018, 2) == reads(2019, 20)


@pytest.mark.parametrize("dry_run", [False, True])
@pytest.mark.parametrize("submitted_first", [False, True])
def test_a_grade_that_a_later_inspection_lowers_is_counted(wharf, submitted_first, dry_run):
    survey("2020-01-03", "periodic", MILD_SPALL, CRACK)
    if submitted_first:
        survey("2020-01-01", "routine", SPALL, CRACK, approve=False)
    [warning] = warned(survey("2020-01-01", "routine", SPALL, CRACK, dry_run=dry_run), MILDER)
    assert "milder: 1, in KEL-W1 2020-01-01." in warning


def test_a_grade_that_is_as_bad_again_or_lowered_by_the_load_itself_is_no_cause(wharf):
    survey("2020-01-03", "routine", MILD_SPALL)
    own = approved(f"2019-01-01,routine,{SPALL}", f"2019-01-02,routine,{MILD_SPALL}")
    assert not warned(own, MILDER)
    survey("2020-01-04", "routine", SPALL)
    assert not warned(survey("2020-01-01", "routine", SPALL), MILDER)


def test_the_page_and_the_api_also_show_a_grade_that_is_lowered(wharf, manager, browse, api):
    survey("2020-01-03", "periodic", MILD_SPALL, CRACK)
    survey("2020-01-01", "routine", SPALL, CRACK, approve=False)
    waiting = Inspection.objects.get(status="submitted")
    assert f"{MILDER}: 1" in browse(manager).get(waiting.get_absolute_url()).text
    listed = api(manager).get(f"/api/v1/inspections/{waiting.pk}/lowered-later/").json()
    assert [(each["defect"], each["grade"]) for each in listed] == [("spall", "4")]


def test_a_dry_run_says_what_would_close_and_writes_nothing(wharf):
    survey("2020-01-01", "routine", SPALL, CRACK, "B02,apron,,crack,2,1m")
    survey("2019-01-01", "routine", SPALL, approve=False)
    with CaptureQueriesContext(connection) as made:
        report = survey("2021-01-01", "periodic", CRACK, dry_run=True)
    assert warned(report, "this load") == [
        "Open defects that this load would close: 2.",
        *warned(report, WAITING)[:1],
    ]
    assert warned(report, WAITING)
    assert all(each["sql"].startswith("SELECT") for each in made)
    unapproved = survey("2021-01-01", "periodic", CRACK, dry_run=True, approve=False)
    assert not warned(unapproved, "would close")


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("kind", ["wharf", "bridge"])
def test_a_dry_run_foretells_the_load(wharf, kind, seed):
    """Of revisions, waiting inspections, repairs, and units that are not stored yet."""
    load("assets", "site,code,kind,spans\nKEL,B1,bridge,3")
    places = [f"B0{unit},beam,B{n},spall" for unit in (1, 2, 3) for n in (1, 2)]
    asset, grades, random = "W1", "234", Random(seed)
    if kind == "bridge":
        places = [f"S{n},{key},,crack" for n in (1, 2, 3) for key in ("girder", "deck")]
        asset, grades = "B1", ("2221", "3332", "4443")
    counted = 0
    for _load in range(10):
        rows = [
            f"{year}-01-01,{'periodic' if year % 2 else 'routine'},{place},{random.choice(grades)},"
            for year in random.sample(range(2010, 2015), 2)
            for place in random.sample(places, 3)
        ]
        content = "\n".join([f"date,inspection,{FINDING_HEADER}", *rows])
        options = {"site": "KEL", "asset": asset, "create": True, "replace": True}
        if random.random() < 0.3:
            load("findings", content, **options)
        foretold = load("findings", content, approve=True, dry_run=True, **options)
        before = set(Defect.objects.filter(status="open").values_list("pk", flat=True))
        done = load("findings", content, approve=True, **options)
        closed = Defect.objects.filter(pk__in=before).exclude(status="open").count()
        said = re.findall(r"\d+", "".join(warned(foretold, "would close")))
        assert said == [str(closed)] * bool(closed)
        for words in (CLOSED, MILDER, WAITING):
            assert warned(foretold, words) == warned(done, words)
        counted += closed
        if defect := Defect.objects.filter(status="open").first():
            Repair.objects.create(
                asset=defect.asset, finding=defect.latest, done_on=date(2013, 6, 1)
            )
            conditions.refresh([defect.asset_id])
    assert counted
