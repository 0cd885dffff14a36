from datetime import date

import pytest
from django.core.exceptions import PermissionDenied
from django.db import connection
from django.test.utils import CaptureQueriesContext

from assets.models import Asset
from core import jobs, parameters
from core.access import OPERATOR
from core.models import Job, Site, this_year
from inspections.models import Defect
from inspections.services import repairs
from planning.budgets.models import Plan
from planning.budgets.services import plans
from planning.forecast import fitting, outlooks, queries, services
from planning.forecast.models import Forecast
from planning.forecast.parameters import GROUP
from ratings.methods.deterioration import shares
from tests.helpers import SECRET, exported, load, survey

BEAMS = 18  # nine in each of W1's two units


def crack(beam, grade, unit="B01"):
    return f"{unit},beam,B{beam},crack,{grade},1m"


def fitted(site):
    job = services.create_job(OPERATOR, [site])
    jobs.run(job.pk)
    assert Job.objects.get(pk=job.pk).status == "done"
    return Forecast.objects.get(site=site)


def passages(site, component="beam", source="pairs"):
    rows = fitted(site).passages[source]
    return {(*row[3:6],): row[6] for row in rows if row[1] == component}


def rate(site, component="beam", scheme="harbour"):
    (found,) = queries.rates([fitted(site)], scheme, component)
    return found


def outlook(site, years, component="beam", funded=None):
    (found,) = outlooks.outlooks([fitted(site)], years, component=component, funded=funded)
    return found


def repair(day, **which):
    repairs.record(OPERATOR, list(Defect.objects.filter(status="open", **which)), day, "")


@pytest.fixture
def twice(wharf):
    """In two years, of 18 beams four pass from 1 to 2, and one from 2 to 3."""
    survey("2018-06-01", "periodic", crack(1, 2))
    survey("2020-06-01", "periodic", crack(1, 3), *(crack(n, 2) for n in (2, 3, 4, 5)))


def test_sound_members_count_as_well_as_defects(site, twice):
    assert passages(site) == {(1, 1, 2): 13, (1, 2, 2): 4, (2, 3, 2): 1}
    assert passages(site, "pile") == {(1, 1, 2): 24}


def test_a_group_with_enough_records_has_its_own_rate(site, twice):
    parameters.save(OPERATOR, GROUP, {"observations": BEAMS})
    found = rate(site)
    assert (found.p, found.basis, found.exposure) == (pytest.approx(5 / 36), "pairs", "harbour")
    assert found.low < found.p < found.high


def test_a_group_with_few_takes_that_of_its_exposure(site, twice):
    # Above water each unit has 9 beams, 8 slabs, 10 kerbs, 5 fenders and 3 single members.
    found = rate(site)
    assert (found.p, found.basis, found.observations) == (pytest.approx(5 / 140), "exposure", BEAMS)
    assert rate(site, "pile").basis == "scheme"


def test_with_no_pairs_and_no_age_the_default_is_used_and_marked(site, wharf, manager, browse):
    survey("2020-06-01", "periodic", crack(1, 3))
    found = rate(site)
    assert (found.p, found.low, found.basis) == (0.05, None, "default")
    assert "For these, the forecast is an assumption." in browse(manager).get("/forecast/").text


def test_an_age_stands_for_a_first_inspection(site, wharf):
    load("assets", "site,code,kind,year_built\nKEL,W1,wharf,2000")
    survey("2020-06-01", "periodic", crack(1, 3))
    assert passages(site, source="ages") == {(1, 1, 20): 17, (1, 3, 20): 1}


@pytest.mark.parametrize(("needed", "basis", "p"), [(18, "pairs", 5 / 36), (19, "ages", 6 / 216)])
def test_ages_count_only_where_pairs_are_few(site, twice, needed, basis, p):
    load("assets", "site,code,kind,year_built\nKEL,W1,wharf,2008")
    parameters.save(OPERATOR, GROUP, {"observations": needed})
    found = rate(site)
    assert (found.basis, found.p) == (basis, pytest.approx(p))


def test_a_repaired_member_makes_no_pair(site, wharf):
    survey("2018-06-01", "periodic", crack(1, 2), crack(2, 2))
    repair(date(2019, 1, 1), latest__component__number=1)
    survey("2020-06-01", "periodic", crack(1, 2), crack(2, 2))
    assert passages(site) == {(1, 1, 2): 16, (2, 2, 2): 1}


def test_only_approved_periodic_inspections_are_paired(site, wharf):
    survey("2018-06-01", "periodic")
    survey("2019-06-01", "routine", crack(1, 3))
    survey("2020-06-01", "periodic", crack(2, 4), approve=False)
    assert passages(site) == {}
    assert outlook(site, [2020]).recorded == pytest.approx([17 / 18, 0, 1 / 18, 0])


def test_what_was_not_seen_is_not_taken_as_sound(site, wharf):
    survey("2016-06-01", "periodic")
    survey("2018-06-01", "periodic", "B01,pile,,,unseen,")
    survey("2020-06-01", "periodic", scope="above_water")
    assert passages(site, "pile") == {(1, 1, 2): 12}
    parameters.save(OPERATOR, GROUP, {"observations": 1000})
    expected = (shares(0.05, 4) + shares(0.05, 2)) / 2
    assert outlook(site, [2020], "pile").shares("no_work")[0] == pytest.approx(expected)


def test_after_a_patrol_alone_the_other_members_are_unknown(site, wharf):
    survey("2020-06-01", "routine", crack(1, 3))
    found = outlook(site, [2020])
    assert (found.members, found.unknown) == (1, 17)


def test_a_bridges_items_are_followed_under_their_own_scheme(site, twice):
    load("assets", "site,code,kind,spans\nKEL,BR,bridge,3")
    survey("2018-06-01", "periodic", ",,,,1___,", asset="BR")
    rows = (
        "S1,girder,,crack,2221,1m",
        "S1,surfacing,,pothole,2221,",
        "S2,surfacing,,pothole,4444,",
    )
    survey("2020-06-01", "periodic", *rows, asset="BR")
    assert passages(site, "girder") == {(1, 1, 2): 2, (1, 2, 2): 1}
    assert passages(site, "surfacing") == {(1, 4, 2): 1}
    assert rate(site).p == pytest.approx(5 / 140)  # as it was without the bridge
    assert [each.scheme for each in outlooks.outlooks([fitted(site)], [2020])] == [
        "harbour",
        "deru",
    ]


def test_synthetic_assets_and_other_sites_move_no_real_rate(site, twice):
    far = Site.objects.create(code="FAR", synthetic=True)
    load(
        "assets", "site,code,kind,structure_type,synthetic\nKEL,S,wharf,pier,1\nFAR,S,wharf,pier,1"
    )
    for code in ("KEL", "FAR"):
        load("units", f"site,asset,unit\n{code},S,B01")
        survey("2018-06-01", "periodic", asset="S", site=code)
        survey("2020-06-01", "periodic", *(crack(n, 3) for n in range(1, 9)), asset="S", site=code)
    jobs.run(services.create_job(OPERATOR).pk)
    forecasts = queries.fits([site, far]).forecasts
    real, made_up = queries.rates(forecasts, component="beam")
    assert (real.p, made_up.p) == pytest.approx((5 / 140, 16 / 70))
    apart = outlooks.outlooks(forecasts, [2020], component="beam")
    assert [(each.synthetic, each.members) for each in apart] == [(False, BEAMS), (True, 9)]


def test_members_age_from_when_they_were_last_seen_or_repaired(site, twice):
    repair(date(2024, 1, 1), latest__component__number=1)
    p = 5 / 140
    expected = 13 * shares(p, 10) + 4 * shares(p, 10, 2) + shares(p, 6)
    assert outlook(site, [2030]).counts["no_work"][0] == pytest.approx(expected)


def test_a_plan_makes_a_member_sound_in_its_year(site, twice):
    worst = Defect.objects.get(latest__component__number=1)
    found, p = outlook(site, range(2026, 2029), funded={worst.pk: 2027, 10**9: 2026}), 5 / 140
    gained = found.counts["plan"] - found.counts["no_work"]
    assert gained[0] == pytest.approx([0] * 4)
    assert gained[2] == pytest.approx(shares(p, 1) - shares(p, 8, 3))
    assert found.repairs == 1


def test_a_plans_page_and_the_forecast_show_its_repairs(site, twice, user, browse):
    planner, year = user("planner"), this_year()
    plan = Plan(name=SECRET, start_year=year, caps=[10**6] * 15, discount_pct=5, inflation_pct=3)
    plans.run(OPERATOR, plan, [site])
    assert "Not fitted yet." in browse(planner).get(plan.get_absolute_url()).text
    fitted(site)
    assert "Level 4, with the plan" in browse(planner).get(plan.get_absolute_url()).text
    page = browse(planner).get(f"/forecast/?plan={plan.pk}")
    ((found, _chart),) = page.context["outlooks"]
    assert (found.repairs, found.years[-1]) == (5, year + 14)
    assert SECRET not in page.text
    stranger = user("planner", at=Site.objects.create(code="FAR"))
    assert browse(stranger).get(f"/api/v1/forecast/outlook/?plan={plan.pk}").status_code == 400


def test_counted_defects_never_outnumber_the_members(site, wharf):
    survey("2020-06-01", "periodic", "B01,fender,,fallen,4,4個", "B01,fender,,fallen,3,4個")
    both = dict.fromkeys(Defect.objects.values_list("pk", flat=True), 2020)
    found = outlook(site, [2020], "fender", both)
    assert found.counts["recorded"].tolist() == [5, 0, 1, 4]
    assert found.counts["plan"][0] == pytest.approx([10, 0, 0, 0])


def test_a_retired_asset_leaves_the_stock(site, twice):
    Asset.objects.update(retired_on=date(2021, 1, 1))
    assert outlooks.outlooks([fitted(site)], [2030]) == []


@pytest.mark.parametrize(
    "change",
    [
        lambda: survey("2022-06-01", "periodic"),
        lambda: repair(date(2021, 1, 1)),
        lambda: parameters.save(OPERATOR, GROUP, {"worsened": 9}),
    ],
)
def test_a_change_makes_the_fit_stale(site, twice, change):
    fitted(site)
    assert queries.fits([site]).stale == []
    change()
    assert queries.fits([site]).stale == [site]


def test_a_failed_fit_leaves_the_last_good_one(site, twice, monkeypatch):
    good = fitted(site).job_id
    monkeypatch.setattr(fitting, "fit", None)
    job = services.create_job(OPERATOR)
    jobs.run(job.pk)
    assert Job.objects.get(pk=job.pk).status == "failed"
    assert Forecast.objects.get().job_id == good


def test_a_double_click_starts_one_job_at_the_planners_own_sites(site, user, browse):
    far, planner = Site.objects.create(code="FAR"), user("planner")
    first, second = (browse(planner).post("/forecast/fit/").url for _click in range(2))
    assert first == second
    assert list(Job.objects.get().sites.all()) == [site]
    with pytest.raises(PermissionDenied):
        services.start(planner, [far])


def test_the_api_and_the_file_give_the_same_shares(site, twice, manager, api):
    fitted(site)
    (found,) = api(manager).get("/api/v1/forecast/outlook/?years=3").json()["outlooks"]
    assert [each["year"] for each in found["years"]] == list(range(this_year(), this_year() + 4))
    last = exported("forecast", years="3")[-1]
    assert [float(last[f"level_{n}"]) for n in range(1, 5)] == pytest.approx(
        found["years"][-1]["no_work"]
    )
    poor = sum(found["years"][-1]["no_work"][2:])
    assert found["years"][-1]["poor_low"] < poor < found["years"][-1]["poor_high"]


def test_another_sites_user_sees_none_of_it(site, twice, user, api, browse):
    fitted(site)
    stranger = user("planner", at=Site.objects.create(code="FAR"))
    assert api(stranger).get("/api/v1/forecast/rates/").json()["count"] == 0
    assert api(stranger).get("/api/v1/forecast/outlook/?site=KEL").status_code == 400
    assert "KEL" not in browse(stranger).get("/forecast/").text
    assert exported("forecast", stranger) == []


@pytest.mark.parametrize(
    "query", ["page=x", "site=%00", "years=0", "years=999", "plan=x", f"plan={10**30}", "scheme=?"]
)
def test_a_mangled_address_is_no_server_error(site, twice, manager, browse, query):
    fitted(site)
    for path in ("/forecast/", "/api/v1/forecast/rates/", "/api/v1/exports/forecast.csv"):
        assert browse(manager).get(f"{path}?{query}").status_code < 500


def test_more_sites_make_no_more_queries(site, twice, admin_user, browse):
    def count():
        jobs.run(services.create_job(OPERATOR).pk)
        client = browse(admin_user)
        with CaptureQueriesContext(connection) as made:
            assert client.get("/forecast/").status_code == 200
        return len(made)

    few = count()
    Site.objects.bulk_create(Site(code=f"S{n}") for n in range(3))
    assert count() == few
