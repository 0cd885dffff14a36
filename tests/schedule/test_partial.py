"""An inspection that did not see everything moves the due date, and says what it missed."""

from datetime import date

import pytest
from django.core.management import call_command
from django.utils import timezone

from core.access import OPERATOR
from inspections.schedule.models import Assignment, LastInspected
from inspections.schedule.services import assignments
from inspections.services import workflow
from tests.helpers import exported, load, survey

# Above water, two components of B01 and one of B02: two units. Under water, piles of B02: one.
MISSED = (
    "B01,apron,,,unseen,",
    "B01,beam,B1,,unseen,",
    "B02,apron,,,unseen,",
    "B02,pile,,,unseen,",
)


def not_seen(asset="W1"):
    """By activity. The filter must list exactly those that have a count."""
    rows = exported("schedule", asset=asset)
    counts = {row["activity"]: n for row in rows if (n := int(row["units_not_seen"]))}
    listed = exported("schedule", asset=asset, state="partial")
    assert {row["activity"] for row in listed} == set(counts)
    return counts


@pytest.mark.parametrize("approve", [True, False])
def test_units_are_counted_above_and_under_water_apart(wharf, approve):
    assert not_seen() == {}
    survey("2024-03-01", "periodic", *MISSED, "B01,beam,B2,spall,3,1m2", approve=approve)
    assert not_seen() == {"routine": 2, "periodic": 2, "under_water": 1}


def test_a_bridges_item_with_e_of_0_was_not_seen(site):
    load("assets", "site,code,kind,spans\nKEL,B1,bridge,2")
    survey("2024-03-01", "periodic", "S2,girder,,,unseen,", asset="B1")
    assert not_seen("B1") == {"routine": 1, "periodic": 1}


def test_a_later_inspection_clears_only_its_own_part(wharf):
    survey("2024-03-01", "periodic", *MISSED)
    survey("2024-04-01", "routine")
    assert not_seen() == {"periodic": 2, "under_water": 1}
    survey("2024-05-01", "periodic", scope="above_water")
    assert not_seen() == {"under_water": 1}


def test_a_whole_inspection_on_the_same_day_is_enough(wharf):
    survey("2024-03-01", "periodic", *MISSED)
    survey("2024-03-01", "periodic", "B01,apron,,crack,A2,", scheme="ad")
    assert not_seen() == {}


def test_an_upgrade_works_it_out_for_the_dates_that_were_stored(wharf):
    survey("2024-03-01", "periodic", *MISSED)
    LastInspected.objects.update(
        routine_in_part=None, periodic_in_part=None, under_water_in_part=None
    )
    call_command("migrate", verbosity=0)
    assert not_seen() == {"routine": 2, "periodic": 2, "under_water": 1}


def test_a_revision_decides_once_it_is_submitted(wharf, inspector):
    survey("2024-03-01", "periodic", *MISSED)
    revision = workflow.revise(inspector, wharf.inspections.get())
    revision.findings.filter(component__unit__code="B02").delete()
    assert not_seen() == {"routine": 2, "periodic": 2, "under_water": 1}
    workflow.submit(inspector, revision)
    assert not_seen() == {"routine": 1, "periodic": 1}


def test_the_pages_and_the_api_say_so(wharf, manager, browse, api):
    asked = {"due_on": timezone.localdate(), "counts_from": date(2024, 1, 1)}
    assignments.assign(OPERATOR, [Assignment(asset=wharf, kind="periodic", **asked)])
    survey("2024-03-01", "periodic", *MISSED, approve=False)
    client, done = browse(manager), Assignment.objects.get().get_absolute_url()
    for url in ("/schedule/", "/schedule/?state=partial", wharf.get_absolute_url(), done):
        assert "Done in part</span> Units not fully seen: 2" in client.get(url).text, url
    assert "Nobody yet" not in client.get(done).text
    for url in ("/inspections/", wharf.get_absolute_url()):
        assert "4 not seen" in client.get(url).text
    rows = api(manager).get("/api/v1/schedule/?activity=under_water").json()["results"]
    assert [row["units_not_seen"] for row in rows] == [1]
