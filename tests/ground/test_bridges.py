"""What a bridge takes from its boreholes."""

import pytest

from assets.models import Asset
from core import parameters
from core.access import OPERATOR
from core.models import Change
from seismic import staleness
from seismic.ground import services
from seismic.ground.models import Borehole
from seismic.ground.parameters import SITE_CLASS
from tests.ground.samples import log
from tests.helpers import load

DENSE = "0,30,50,5,21"  # 80 × 50^(1/3) = 295 m/s, and too dense to liquefy


def index_at(pga):
    """The computed example at M 7.5, from its CRR and its CSR at 0.24 g."""
    layers = ((0.12205, 0.21789, 45), (0.18331, 0.23573, 27), (0.22551, 0.20349, 9))
    msf = 10**2.24 / 7.5**2.56
    return pytest.approx(
        sum(max(0, 1 - r * msf / (s * pga / 0.24)) * w for r, s, w in layers), abs=0.015
    )


def register(**facts):
    load(
        "assets",
        f"site,code,kind,{','.join(facts)}\nKEL,B1,bridge,{','.join(map(str, facts.values()))}",
    )


def facts():
    return Asset.objects.values_list("ground", "liquefaction_index").get(code="B1")


@pytest.fixture
def bridge(site):
    register(zone_pga=0.33)
    return site.assets.get()


def test_blanks_are_filled_in_the_log_and_results_go_stale(bridge, manager):
    stamp = staleness.stamps([bridge.site])
    load("boreholes", log(asset="B1"), actor=manager)
    assert facts() == ("medium", index_at(0.33))
    line = Change.objects.filter(record=f"assets.asset:{bridge.pk}").first()
    assert (line.username, set(line.after)) == (manager.username, {"ground", "liquefaction_index"})
    assert staleness.stamps([bridge.site]) != stamp


def test_what_came_from_boreholes_follows_them_the_zone_and_the_bound(bridge):
    load("boreholes", log(asset="B1"))
    register(zone_pga=0.23)
    assert facts() == ("medium", index_at(0.23))
    load("boreholes", log(DENSE, asset="B1"))
    assert facts() == ("medium", 0)
    parameters.save(OPERATOR, SITE_CLASS, {"firm_above_m_s": 270})
    assert facts() == ("firm", 0)
    services.delete_borehole(OPERATOR, Borehole.objects.get())
    assert facts() == ("", None)


def test_the_worst_borehole_counts(bridge):
    load("boreholes", log(asset="B1"))
    load("boreholes", log(DENSE, code="BH-2", asset="B1"))
    assert facts() == ("medium", index_at(0.33))


def test_a_borehole_that_moves_takes_its_values_along(bridge):
    load("assets", "site,code,kind\nKEL,W1,wharf")
    load("boreholes", log(asset="B1"))
    load("boreholes", log(asset="W1"))
    assert set(Asset.objects.values_list("ground", "liquefaction_index")) == {("", None)}


def test_what_someone_entered_stays_until_a_manager_takes_the_boreholes(bridge, manager, browse):
    load("boreholes", log(asset="B1"))
    register(ground="firm", liquefaction_index=3)
    load("boreholes", log(asset="B1", water="2.0001"))
    assert facts() == ("firm", 3)
    client, adopt = browse(manager), f"/ground/bridges/{bridge.pk}/adopt/"
    assert "The register and the boreholes disagree" in client.get(bridge.get_absolute_url()).text
    client.post(adopt, {"version": bridge.version})  # as it was before the loads
    assert facts() == ("firm", 3)
    shown = client.post(adopt, {"version": Asset.objects.get().version}, follow=True).text
    assert facts() == ("medium", index_at(0.33))
    assert "disagree" not in shown


def test_the_basin_is_never_replaced(bridge, manager, api):
    register(ground="basin", liquefaction_index=3)
    load("boreholes", log(asset="B1"))
    route = f"/api/v1/bridge-ground/{bridge.pk}/"
    found = api(manager).get(route).json()
    assert (found["ground_disagrees"], found["index_disagrees"]) == (False, True)
    api(manager).post(f"{route}adopt/", {})
    assert facts() == ("basin", index_at(0.33))


def test_a_short_log_gives_nothing_but_can_still_contradict(bridge, manager, browse):
    load("boreholes", log("0,2,,,18", "2,8,8,10,19.5", asset="B1"))
    assert facts() == ("", None)
    register(liquefaction_index=0)
    shown = browse(manager).get(bridge.get_absolute_url()).text
    assert "disagree" in shown
    assert "adopt" not in shown


def test_the_index_waits_for_a_zone_coefficient(site):
    register(spans=2)
    load("boreholes", log(asset="B1"))
    assert facts() == ("medium", None)
    register(zone_pga=0.33)
    assert facts() == ("medium", index_at(0.33))
