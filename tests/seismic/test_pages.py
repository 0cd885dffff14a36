"""Totals, comparisons, and a structure's own curves."""

from math import sqrt

import numpy as np
import pytest
import shapely

from assets.models import Asset
from core.access import OPERATOR
from seismic import columnar, harbour_curves, services, totals
from seismic.earthquakes import earthquake
from seismic.models import Assessment, OwnCurves
from tests.helpers import load
from tests.seismic.registers import COST, LOSS, UNDERNEATH, bridges, rows

MANDER = {
    "method": "mander",
    "beta": 0.4,
    "pier_type": "single_column",
    "height_m": 6,
    "diameter_m": 1,
    "steel_ratio": 0.02,
    "axial_load_ratio": 0.64 / 12,
    "fy_mpa": 440,
    "fc_mpa": 28,
    "seismic_design": True,
    "k3d": 1.05,
}


@pytest.fixture
def bridge(site):
    load("assets", bridges("KEL,A,國道1號", "KEL,B,國道1號", "KEL,C,台61線", "OTHER,D,國道1號"))
    return Asset.objects.get(code="A")


def run(**changed):
    return services.run_scenario(OPERATOR, earthquake(**UNDERNEATH | changed))


def test_totals_by_route_with_their_spread(bridge, manager, api):
    answer = api(manager).get(f"/api/v1/scenarios/{run().pk}/totals/?by=route").json()["results"]
    assert [each["name"] for each in answer] == ["國道1號", "台61線"]
    two, one = (each["summary"]["totals"][0] for each in answer)
    shares, ratios = np.array([0.1067, 0.3972, 0.2056, 0.2264]), np.array([0.03, 0.15, 0.4, 0.5])
    sd = COST * sqrt(shares @ ratios**2 - (shares @ ratios) ** 2)
    assert (one["loss"], two["loss"]) == pytest.approx((LOSS, 2 * LOSS))
    assert (two["sd_independent"], two["sd_correlated"]) == pytest.approx(
        (sqrt(2) * sd, 2 * sd), rel=1e-3
    )


def test_the_pages_filters_narrow_its_totals_and_its_export(bridge, manager, browse):
    job, pages = run(), browse(manager)
    assert pages.get(f"/scenarios/{job.pk}/?q=台61&by=class").context["summary"].assessed == 1
    assert len(pages.get(f"/scenarios/{job.pk}/results.csv?q=國道").text.splitlines()) == 3
    assert pages.get(f"/scenarios/{job.pk}/?kind=wharf&by=x").context["summary"].totals == []


def test_the_map_shades_as_far_as_the_shaking_reaches(bridge, manager, browse):
    features = browse(manager).get(f"/scenarios/{run().pk}/map.json").json()["features"]
    area = next(f for f in features if f["properties"]["title"] == "PGA ≥ 0.16 g")
    # R = (0.0036944·e^(1.7537666 M)/0.16)^(1/2.0564446) − 0.1221955·e^(0.7831508 M), 20 km deep.
    reach_km = (0.0036944 * np.exp(1.7537666 * 7.1) / 0.16) ** (1 / 2.0564446)
    on_map_km = sqrt((reach_km - 0.1221955 * np.exp(0.7831508 * 7.1)) ** 2 - 20**2)
    north = shapely.geometry.shape(area["geometry"]).bounds[3]
    assert (north - 24) * 110.76 == pytest.approx(on_map_km, abs=1.5)


def test_two_runs_are_matched_by_asset(bridge, manager, api, browse):
    first = run()
    load("assets", "site,code,kind,retrofitted\nKEL,B,bridge,yes")
    load("assets", bridges("KEL,NEW"))
    second = run()
    pairs = api(manager).get(f"/api/v1/scenarios/{first.pk}/compare/{second.pk}/").json()["results"]
    classes = [[side and (side["asset"], side["class"]) for side in p.values()] for p in pairs]
    assert classes[:2] == [[None, ("NEW", "2C")], [("B", "2C"), ("B", "2S")]]
    assert len(classes) == 4
    assert "Not in this run" in browse(manager).get("/scenarios/compare/").text
    assert browse(manager).get("/scenarios/compare/?first=x&second=99").status_code == 200


def test_manders_curves_from_the_form_are_used_and_can_be_removed(bridge, manager, browse, api):
    pages, before = browse(manager), run()
    assert pages.post(f"/scenarios/curves/{bridge.pk}/edit/", MANDER).status_code == 302
    curves = api(manager).get(f"/api/v1/fragility/{bridge.pk}/").json()["before"]
    assert [s["median_g"] for s in curves] == pytest.approx([0.42, 0.69, 0.95, 1.13], abs=0.005)
    found = rows(run())
    assert (found["A"]["curves"], found["B"]["curves"]) == ("mander", "")
    assert float(found["A"]["loss"]) < LOSS / 5
    then = pages.get(f"/scenarios/{before.pk}/assets/{bridge.pk}/").context["structure"]
    assert then.before[0].median_g == 0.2
    pages.post(f"/scenarios/curves/{bridge.pk}/remove/")
    assert float(rows(run())["A"]["loss"]) == pytest.approx(LOSS)


@pytest.mark.parametrize(
    ("sent", "field"),
    [
        (MANDER | {"steel_ratio": 2}, "steel_ratio"),
        (MANDER | {"diameter_m": None}, "diameter_m"),
        (MANDER | {"pier_type": "wall"}, "pier_type"),
        ({"slight_g": 0.5, "moderate_g": 0.4, "extensive_g": 1, "complete_g": 2}, "moderate_g"),
        ({"slight_g": 0.5, "moderate_g": 0.6, "extensive_g": 1}, "complete_g"),
    ],
)
def test_impossible_curves_are_refused(bridge, manager, api, sent, field):
    sent = {"asset_id": bridge.pk, "method": "entered"} | sent
    assert list(api(manager).post("/api/v1/own-curves/", sent).json()["fields"]) == [field]
    assert not OwnCurves.objects.exists()


def test_a_bridge_has_one_set_of_curves(bridge, manager, api):
    sent = {"asset_id": bridge.pk, **MANDER}
    assert [api(manager).post("/api/v1/own-curves/", sent).status_code for _ in "ab"] == [201, 409]


def test_a_harbour_structure_that_skips_a_grade_still_collapses(site, manager, browse, monkeypatch):
    load("assets", "site,code,kind,lon,lat,ground,replacement_cost\nKEL,W,wharf,120.7,24,firm,1000")
    wharf = Asset.objects.get()
    curves = harbour_curves.HarbourCurves("section", [np.inf, np.inf, 0.01])
    monkeypatch.setattr(harbour_curves, "_sources", [lambda assets: {wharf.pk: curves}])
    job = run()
    row = rows(job)["W"]
    assert (row["class"], row["curves"]) == ("harbour", "section")
    assert (float(row["p_complete"]), float(row["loss"])) == pytest.approx((1, 800))
    assert "Screening only" in browse(manager).get(f"/scenarios/{job.pk}/assets/{wharf.pk}/").text


def test_a_run_of_the_first_method_version_still_opens(bridge, manager, browse, api):
    job = run()
    first = (
        "id site_id site_code code name currency price_year position_approximate made_up kind lon "
        "lat distance_km pga sa03 sa10 ground_used bridge_class outside_method assessed shares "
        "loss_ratio rebuild_cost loss loss_retrofitted assumed"
    )
    columns = columnar.unpack(job.assessment.columns, first.split())
    columns["assumed"] = columns["assumed"][:, :8]
    Assessment.objects.update(
        columns=columnar.pack(columns),
        method_version=1,
        parameters={"assumable": job.assessment.parameters["assumable"][:8]},
        stamps={},
    )
    total = api(manager).get(f"/api/v1/scenarios/{job.pk}/").json()["summary"]["totals"][0]
    assert (total["loss"], total["sd_independent"]) == (pytest.approx(3 * LOSS), None)
    for path in ("", "map.json", "results.xlsx", "reproduce/", f"assets/{bridge.pk}/"):
        assert browse(manager).get(f"/scenarios/{job.pk}/{path}", follow=True).status_code == 200


@pytest.mark.parametrize(
    ("share", "shown"),
    [
        *[(0, "0.0%"), (0.0096, "0.9%"), (0.01, "1.0%"), (0.0996, "9.9%"), (0.10, "10.0%")],
        *[(0.2496, "24.9%"), (0.25, "25.0%"), (0.4996, "49.9%"), (0.50, "50.0%"), (1, "100.0%")],
        *[(0.0526, "5.3%"), (np.nextafter(0.10, 0), "9.9%"), (None, "—")],
    ],
)
def test_a_chance_is_never_rounded_up_into_the_next_band(share, shown):
    assert totals.chance(share) == shown


def test_a_chance_just_under_a_band_is_shown_in_its_own(bridge, manager, browse):
    first, second = (services.run_scenario(OPERATOR, earthquake(**UNDERNEATH)) for _ in "AB")
    columns = columnar.unpack(first.assessment.columns)
    columns["shares"][:] = [0.2, 0.2, 0.05, 0.0496]
    Assessment.objects.filter(job=first).update(columns=columnar.pack(columns))
    pages = browse(manager)
    for address in (f"{first.pk}/", f"compare/?first={first.pk}&second={second.pk}"):
        assert 'level-band2">9.9%<' in pages.get(f"/scenarios/{address}").text
    assert "Extensive or worse: 9.9%" in pages.get(f"/scenarios/{first.pk}/map.json").text
