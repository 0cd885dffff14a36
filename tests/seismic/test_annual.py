"""Annual loss from the register, and how results stay current."""

from datetime import timedelta

import pytest
from django.utils import timezone

from assets.models import Asset
from assets.services import save_asset
from core import jobs, parameters
from core.access import OPERATOR
from core.models import Job, Site
from seismic import queries, reproducing, runs, services, standing
from seismic.earthquakes import earthquake
from seismic.models import SiteHazard
from seismic.parameters import GROUP
from tests.helpers import attempt, export_file, exported, load, refusal, survey
from tests.seismic.registers import COST, UNDERNEATH, bridges, rows

YEARLY = 0.009245 * COST


@pytest.fixture
def job(site):
    load("assets", bridges("KEL,EX", "OTHER,EX"))
    return services.run_annual(OPERATOR)


def stale():
    return [site.code for site in standing.current("annual", Site.objects.all()).stale]


def standing_loss(code="KEL"):
    return queries.annual_overview(Site.objects.filter(code=code))[1].totals[0].loss


def refresh():
    for queued in standing.refresh_stale():
        jobs.run(queued.pk)


def retrofit():
    bridge = Asset.objects.get(site__code="KEL", code="EX")
    bridge.retrofitted = True
    save_asset(OPERATOR, bridge)


def test_the_worked_example_by_file_page_and_api(job, user, api, browse):
    row, viewer = rows(job)["EX"], user("viewer")
    assert list(row)[:6] == [
        *("site", "asset", "status", "class"),
        "annual_loss",
        "annual_loss_retrofitted",
    ]
    assert float(row["annual_loss"]) == pytest.approx(YEARLY, rel=1e-4)
    assert float(row["annual_loss_retrofitted"]) == pytest.approx(0.000768 * COST, rel=1e-3)
    assert exported("annual", site="KEL") == [row]
    [listed] = api(viewer).get("/api/v1/annual-loss/").json()["results"]
    assert listed["annual_loss"] == float(row["annual_loss"])
    assert f"{listed['annual_loss']:,.0f}" in browse(viewer).get("/scenarios/annual/").text
    assert reproducing.check(job).reproduced


def test_totals_of_several_sites_add_their_spreads_both_ways(job):
    [one], [both] = (
        queries.annual_overview(sites)[1].totals
        for sites in (Site.objects.filter(code="KEL"), Site.objects.all())
    )
    assert (both.assets, both.loss) == (2, pytest.approx(2 * one.loss))
    assert both.sd_independent == pytest.approx(2**0.5 * one.sd_independent)
    assert both.sd_correlated == pytest.approx(2 * one.sd_correlated)
    assert queries.annual_overview(Site.objects.all(), "wharf")[1].totals == []


@pytest.mark.parametrize(
    "change",
    [
        retrofit,
        lambda: load("assets", bridges("KEL,NEW")),
        lambda: load("assets", "site,code,kind,skew_deg\nKEL,EX,bridge,30"),
        lambda: survey("2020-01-01", "routine", "S1,deck,,crack,2121,1m", asset="EX"),
        lambda: load("hazard", "site,pga,return_period\nKEL,0.1,30\nKEL,0.4,475"),
    ],
)
def test_a_change_makes_its_own_site_stale_until_the_refresh(job, change, manager, browse):
    assert stale() == []
    change()
    assert stale() == ["KEL"]
    assert "Stale" in browse(manager).get("/scenarios/annual/").text
    refresh()
    assert stale() == []
    assert [site.code for site in Job.objects.filter(kind="annual").first().sites.all()] == ["KEL"]


def test_an_inspection_counts_only_once_it_is_approved(job):
    survey("2020-01-01", "routine", "S1,deck,,crack,2121,1m", asset="EX", approve=False)
    assert stale() == []


def test_a_refresh_replaces_one_sites_figures_and_keeps_the_others(job):
    retrofit()
    refresh()
    assert standing_loss() == pytest.approx(0.000768 * COST, rel=1e-3)
    assert [row["class"] for row in exported("annual")] == ["2C", "2S"]


def test_a_setting_makes_every_site_stale_and_is_used(job):
    parameters.save(OPERATOR, GROUP, {"k": 0.3})
    assert stale() == ["KEL", "OTHER"]
    refresh()
    assert standing_loss() > 1.2 * YEARLY  # a steeper curve has more small earthquakes
    assert reproducing.check(job).reproduced


def test_a_change_made_during_a_run_leaves_it_stale(job, monkeypatch):
    compute = runs.in_a_year
    monkeypatch.setattr(runs, "in_a_year", lambda *given: retrofit() or compute(*given))
    services.run_annual(OPERATOR)
    assert stale() == ["KEL"]


def test_a_failed_job_says_why_and_leaves_the_last_good_result(job, monkeypatch, manager, browse):
    retrofit()
    monkeypatch.setattr(runs, "in_a_year", lambda *given: 1 / 0)
    refresh()
    page = browse(manager).get("/scenarios/annual/").text
    assert "ZeroDivisionError" in page
    assert f"{standing_loss():,.0f}" in page
    assert standing_loss() == pytest.approx(YEARLY, rel=1e-4)
    assert standing.refresh_stale() == []  # it does not fail again every five minutes


def test_a_slow_run_does_not_replace_a_later_one(job, monkeypatch):
    compute = runs.in_a_year

    def overtaken(*given):
        monkeypatch.undo()
        retrofit()
        services.run_annual(OPERATOR)
        return compute(*given)

    monkeypatch.setattr(runs, "in_a_year", overtaken)
    assert services.run_annual(OPERATOR).status == "done"
    assert (stale(), standing_loss() < YEARLY / 10) == ([], True)


def test_only_old_replaced_refreshes_are_discarded(job):
    for code in ("A", "B"):
        load("assets", bridges(f"KEL,{code}"))
        refresh()
    replaced, stands = Job.objects.exclude(pk=job.pk).order_by("pk")
    standing.discard_old_refreshes()
    assert Job.objects.filter(pk=replaced.pk).exists()
    Job.objects.update(finished_at=timezone.now() - timedelta(days=31))
    standing.discard_old_refreshes()
    assert set(Job.objects.all()) == {job, stands}


def test_a_scenario_shows_what_changed_and_is_not_refreshed(job, manager, browse, api):
    scenario = services.run_scenario(OPERATOR, earthquake(**UNDERNEATH))
    retrofit()
    assert [queued.kind for queued in standing.refresh_stale()] == ["annual"]
    assert "Changed since" in browse(manager).get(f"/scenarios/{scenario.pk}/").text
    assert api(manager).get(f"/api/v1/scenarios/{scenario.pk}/").json()["stale_sites"] == ["KEL"]


def test_an_owners_curve_is_used_exported_and_removed(job, manager, api):
    # The default shape, for a zone coefficient of 0.165: 2^(1/0.375) times rarer than at 0.33.
    points = [(gal, 475 * (gal / 980.665 / 0.198) ** (1 / 0.375)) for gal in (400, 50, 150)]
    lines = "\n".join(f"KEL,{gal},{years},否" for gal, years in points)
    load("hazard", f"site,PGA (gal),回歸期,scaled\n{lines}")
    refresh()
    assert standing_loss() == pytest.approx(YEARLY / 2 ** (1 / 0.375), rel=1e-4)
    assert standing_loss("OTHER") == pytest.approx(YEARLY, rel=1e-4)
    assert load("hazard", export_file("hazard", "csv")).totals[0]["unchanged"] == 1
    api(manager).delete(f"/api/v1/hazard-curves/{SiteHazard.objects.get().pk}/")
    refresh()
    assert standing_loss() == pytest.approx(YEARLY, rel=1e-4)


@pytest.mark.parametrize(
    ("lines", "cause"),
    [
        ("KEL,0.1,0.01", "two points"),
        ("KEL,0.1,0.01\nKEL,0.2,0.02", "line 3, column pga: A higher PGA must be rarer"),
        ("KEL,0.1,0.01\nKEL,0.1,0.001", "rarer"),
        ("KEL,100,0.01\nKEL,200,0.001", "in gal?"),
        ("KEL,0.1,0.01\nKEL,0.2,0", "above 0"),
        ("KEL,0.1,0.01\nKEL,0.2,", "above 0"),
    ],
)
def test_an_impossible_curve_is_refused(site, lines, cause):
    assert cause in refusal("hazard", f"site,pga,exceedance\n{lines}")[0]


def test_a_curve_is_never_loaded_with_a_point_left_out(site):
    attempt("hazard", "site,pga,exceedance\nKEL,0.1,0.01\nKEL,x,1\nKEL,1,0.001", skip_bad=True)
    assert not SiteHazard.objects.exists()
