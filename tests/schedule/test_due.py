import re
from datetime import date, timedelta
from random import Random

import numpy as np
import pytest
from dateutil.relativedelta import relativedelta
from django.core.management import call_command
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.utils import timezone

from assets.models import Asset
from core import parameters
from core.access import OPERATOR
from core.models import Site
from inspections.instruments.models import Survey
from inspections.schedule import arrears, due
from inspections.schedule.arrears import Tally
from inspections.schedule.choices import INSPECTED, Activity
from inspections.schedule.models import Assignment, Intervals, LastInspected
from inspections.schedule.months import add_months, first_not_due_before
from inspections.schedule.parameters import GROUP
from inspections.schedule.services import assignments
from inspections.services import workflow
from tests.helpers import exported, load, survey


def schedule(asset="W1", **filters):
    rows = exported("schedule", asset=asset, **filters)
    return {row["activity"]: row["due_on"] or row["state"] for row in rows}


def test_months_are_calendar_months():
    days = [date(2023, 12, 1) + timedelta(n) for n in range(400)]
    for months in (1, 2, 6, 12, 24, 48, 60, 600):
        later = add_months(np.array([*days, None], "datetime64[D]"), np.full(401, months))
        assert later.tolist() == [*(day + relativedelta(months=months) for day in days), None]
        for day in days:
            first, gap = first_not_due_before(day, months), relativedelta(months=months)
            assert first - timedelta(1) + gap < day <= first + gap


def test_never_done_has_no_date(wharf):
    assert schedule() == {"routine": "never", "periodic": "never", "under_water": "never"}
    assert {(row["last_on"], row["days_overdue"]) for row in exported("schedule")} == {("", "")}


def test_the_shipped_intervals(wharf):
    load("assets", "site,code,kind\nKEL,B1,bridge\nKEL,N1,breakwater")
    for asset in ("W1", "B1"):
        survey("2020-02-29", "periodic", asset=asset)
    breakwater = Asset.objects.get(code="N1")
    Survey.objects.create(asset=breakwater, kind="levels", date="2023-08-31")
    Survey.objects.create(asset=breakwater, kind="thickness", date="2024-01-01")
    assert list(schedule().values()) == ["2020-03-29", "2025-02-28", "2025-02-28"]
    assert list(schedule("B1").values()) == ["2020-03-29", "2022-02-28", "2022-02-28"]
    assert schedule("N1")["levels"] == "2024-02-29"
    assert {row["provisional"] for row in exported("schedule")} == {"yes"}


def test_each_part_of_a_periodic_inspection_has_its_own_date(wharf):
    survey("2024-01-10", "periodic", scope="above_water")
    assert schedule() == {"routine": "2024-02-10", "periodic": "2029-01-10", "under_water": "never"}
    survey("2024-03-20", "periodic", scope="under_water")
    survey("2024-04-01", "special")
    assert list(schedule().values()) == ["2024-02-10", "2029-01-10", "2029-03-20"]


def test_an_upgrade_takes_in_the_earlier_inspections(wharf):
    survey("2024-01-10", "periodic", scope="above_water")
    kept = schedule()
    assert LastInspected.objects.all().delete()[0] == 1
    call_command("migrate", verbosity=0)
    assert schedule() == kept


def test_the_date_decides_and_not_the_order_of_loading(wharf):
    survey("2024-05-01", "routine")
    survey("2024-01-01", "routine")
    assert schedule(activity="routine") == {"routine": "2024-06-01"}
    assert schedule()["periodic"] == "never"


def test_a_submitted_inspection_counts_until_it_is_returned(wharf, manager):
    survey("2024-06-01", "routine", approve=False)
    [row] = exported("schedule", activity="routine")
    assert (row["due_on"], row["awaiting_approval"]) == ("2024-07-01", "yes")
    workflow.send_back(manager, wharf.inspections.get(), "No")
    assert schedule()["routine"] == "never"


def test_a_revision_counts_in_its_originals_place_once_submitted(wharf, inspector):
    survey("2024-06-01", "routine")
    revision = workflow.revise(inspector, wharf.inspections.get())
    revision.date = date(2024, 1, 6)
    workflow.save_draft(inspector, revision)
    assert schedule()["routine"] == "2024-07-01"
    workflow.submit(inspector, revision)
    assert schedule()["routine"] == "2024-02-06"


@pytest.fixture
def patrolled(site):
    """Wharves that are due the day before today, today, in 7 days and in 8, and one never seen."""
    codes = ("LATER", "SOON", "TODAY", "NEW", "LATE")
    load("assets", "site,code,kind\n" + "\n".join(f"KEL,{code},wharf" for code in codes))
    for code, day in (("LATE", 14), ("TODAY", 15), ("SOON", 22), ("LATER", 23)):
        survey(f"2024-05-{day}", "routine", asset=code)


def test_the_order_and_the_states(patrolled, manager, api):
    listed = api(manager).get("/api/v1/schedule/?activity=routine").json()["results"]
    assert [(each["asset"], each["state"], each["days_overdue"]) for each in listed] == [
        ("LATE", "overdue", 1),
        ("NEW", "never", None),
        ("TODAY", "soon", 0),
        ("SOON", "soon", 0),
        ("LATER", "later", 0),
    ]


def test_the_filter_the_rows_and_the_arrears_agree(patrolled):
    Asset.objects.filter(code="NEW").update(synthetic=True)
    # Never done: both periodic parts of all five, and the patrol of one.
    for state, count in {"overdue": 1, "never": 11, "soon": 2, "later": 1}.items():
        assert [row["state"] for row in exported("schedule", state=state)] == [state] * count
    assert arrears.of(Asset.objects.all()) == arrears.Arrears(Tally(1, 0), Tally(11, 3))


@pytest.mark.parametrize("day", ["2024-02-29", "2024-03-01", "2024-03-31", "2025-02-28"])
def test_the_arrears_are_those_of_the_rows_under_any_intervals(site, monkeypatch, day):
    random, kinds = Random(day), ("wharf", "bridge", "breakwater")
    lines = (f"{random.choice(['KEL', 'TXG'])},A{n},{random.choice(kinds)}" for n in range(150))
    load("assets", "site,code,kind\n" + "\n".join(lines))
    Site.objects.filter(code="TXG").update(synthetic=True)
    Intervals.objects.create(site=site, asset_kind="wharf", routine_months=0, levels_months=2)
    Intervals.objects.create(site=site, asset_kind="bridge", routine_months=3, periodic_months=12)
    today = date.fromisoformat(day)
    monkeypatch.setattr(timezone, "localdate", lambda: today)

    def about_due():
        back = relativedelta(months=random.choice([1, 2, 3, 6, 12, 24, 60]))
        return today - back + timedelta(random.randint(-3, 3))

    for asset in random.sample(list(Asset.objects.all()), 130):
        days = {f"{each}_on": random.choice([None, about_due(), about_due()]) for each in INSPECTED}
        LastInspected.objects.create(asset=asset, **days)
        for levelled_on in {about_due() for _n in range(random.randint(0, 2))}:
            Survey.objects.create(asset=asset, kind="levels", date=levelled_on)
    Asset.objects.filter(code__endswith="1").update(synthetic=True)
    Asset.objects.filter(code__endswith="7").update(retired_on="2020-01-01")

    found = arrears.of(Asset.objects.all())
    for state in ("overdue", "never"):
        listed = due.duties(due.rows(Asset.objects.all(), state=state))
        assert {duty.activity for duty in listed} == set(Activity)
        made_up = sum(duty.asset.is_synthetic for duty in listed)
        assert getattr(found, state) == Tally(len(listed), made_up)


def test_the_tile_leads_to_its_rows(patrolled, manager, browse):
    tile = r'href="([^"]+)">Overdue by the schedule<strong>(\d+)'
    link, count = re.search(tile, browse(manager).get("/?site=KEL").text).groups()
    [(duty, _may)] = browse(manager).get(link.replace("&amp;", "&")).context["duties"]
    assert (count, duty.asset.code) == ("1", "LATE")


def test_a_retired_asset_has_nothing_due(patrolled):
    Asset.objects.exclude(code="NEW").update(retired_on="2024-06-01")
    assert {row["asset"] for row in exported("schedule")} == {"NEW"}


def test_a_sites_own_intervals_hold_for_that_site_and_kind(wharf, site, manager, browse):
    load("assets", "site,code,kind\nKEL,S1,seawall\nTXG,W2,wharf")
    for code, asset in (("KEL", "W1"), ("KEL", "S1"), ("TXG", "W2")):
        survey("2024-01-31", "periodic", site=code, asset=asset)
    own = {"routine_months": 3, "under_water_months": 0, "seen_version": 0}
    browse(manager).post(f"/schedule/intervals/{site.pk}/wharf/", own)
    parameters.save(OPERATOR, GROUP, {"harbour_periodic": 36})
    assert schedule() == {"routine": "2024-04-30", "periodic": "2027-01-31"}
    for other in ("S1", "W2"):
        assert list(schedule(other).values()) == ["2024-02-29", "2027-01-31", "2029-01-31"]
    assert [row["provisional"] for row in exported("schedule", asset="W1")] == ["no", "yes"]


def test_the_second_editor_of_intervals_is_told(site, manager, browse):
    def save(months, version):
        typed = {"routine_months": months, "seen_version": version}
        return browse(manager).post(f"/schedule/intervals/{site.pk}/wharf/", typed)

    assert "Someone else" not in save(2, 0).text
    assert "Someone else" in save(3, 0).text
    assert "Someone else" not in save(4, 1).text
    assert "Someone else" in save(5, 1).text
    assert "at most 600" in save(601, 2).text
    assert Intervals.objects.get().routine_months == 4


def test_intervals_by_the_api(site, manager, api):
    body = {"site": "KEL", "asset_kind": "bridge", "routine_months": 0}
    made = api(manager).post("/api/v1/intervals/", body).json()
    assert made["in_force"] == {"routine": 0, "periodic": 24, "under_water": 24, "levels": 0}
    assert api(manager).post("/api/v1/intervals/", body).status_code == 400
    address = f"/api/v1/intervals/{made['id']}/"
    assert api(manager).patch(address, {"asset_kind": "wharf"}).status_code == 400
    assert api(manager).patch(address, {"routine_months": None}).json()["in_force"]["routine"] == 1


@pytest.mark.parametrize(
    "path",
    [
        *("/schedule/", "/schedule/intervals/", "/schedule/assignments/", "/schedule/mine/"),
        *("/api/v1/schedule/", "/api/v1/assignments/", "/api/v1/exports/schedule.csv"),
    ],
)
def test_no_more_queries_for_more_rows(wharf, manager, browse, today, path):
    def queries():
        asked = {"kind": "routine", "due_on": today, "inspector": manager}
        assignments.assign(manager, [Assignment(asset=a, **asked) for a in Asset.objects.all()])
        assignments.start(manager, Assignment.objects.latest("pk"))
        client = browse(manager)
        with CaptureQueriesContext(connection) as made:
            assert client.get(path).status_code == 200
        return len(made)

    few = queries()
    load("assets", "site,code,kind\nKEL,B1,bridge\nKEL,N1,breakwater\nKEL,W2,wharf")
    assert queries() == few


@pytest.mark.parametrize(
    "query", ["page=x", "q=%00", "q=W1", "state=x", "activity=x", "status=x", "mine=x", "duty=9:x"]
)
def test_a_mangled_address_is_no_server_error(wharf, manager, browse, query):
    pages = (f"/schedule/{page}" for page in ("", "assignments/", "mine/", "assign/", "intervals/"))
    for path in (*pages, "/api/v1/schedule/", "/api/v1/exports/schedule.xlsx"):
        assert browse(manager).get(f"{path}?{query}").status_code < 500
