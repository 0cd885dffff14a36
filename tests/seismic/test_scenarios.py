from io import StringIO

import pytest
from django.core.exceptions import ValidationError
from django.core.management import call_command

from assets.models import Asset
from core import jobs, parameters
from core.access import OPERATOR
from core.models import Job, Site
from seismic import columnar, queries, reproducing, services, tables
from seismic.earthquakes import chosen, earthquake
from seismic.parameters import GROUP
from tests.events.files import grid
from tests.helpers import load, rows_of
from tests.seismic.registers import UNDERNEATH, bridges, rows

BRIDGE = "bridge,120.7,24,370,27.1,10,20,simple,single_column,1975,no,deep,medium"
REGISTER = f"""\
site,code,kind,lon,lat,length_m,width_m,spans,skew_deg,continuity,pier_type,design_year,\
retrofitted,foundation,ground,replacement_cost,price_year
KEL,EX,{BRIDGE},,
KEL,OWN,{BRIDGE},1000000000,2024
KEL,LOST,bridge,,,370,27.1,,,,,,,,,,
KEL,BARE,bridge,120.7,24,,,,,,,,,,,,
KEL,W1,wharf,120.7,24,,,,,,,,,,firm,,
OTHER,EX,{BRIDGE},,
"""


@pytest.fixture
def job(site):
    load("assets", REGISTER)
    return services.run_scenario(OPERATOR, earthquake(**UNDERNEATH))


def test_the_worked_example_comes_out_of_the_register(job):
    row = rows(job)["EX"]
    assert (row["status"], row["class"], row["price_year"]) == ("assessed", "2C", "2003")
    assert float(row["loss"]) == pytest.approx(72_371_687, abs=1)
    assert float(row["p_complete"]) == pytest.approx(0.2264, abs=5e-5)


def test_what_cannot_be_assessed_says_why_and_has_no_loss(job):
    found = rows(job)
    assert [
        (found[c]["status"], found[c]["reason"], found[c]["loss"]) for c in ("LOST", "W1", "BARE")
    ] == [
        ("not_assessed", "no_position", ""),
        ("not_assessed", "no_curves", ""),
        ("assessed", "no_rebuild_cost", ""),
    ]
    assert float(found["W1"]["sa10"]) == pytest.approx(0.30729, abs=5e-6)
    assert found["BARE"]["assumed"].startswith("ground spans continuity pier_type skew_deg")


def test_totals_keep_price_years_apart_and_other_sites_out(job, user, api):
    summary = api(user("viewer")).get(f"/api/v1/scenarios/{job.pk}/").json()["summary"]
    assert (summary["assessed"], summary["not_assessed"], summary["unpriced"]) == (3, 2, 1)
    assert [(t["price_year"], t["assets"], round(t["loss"], -3)) for t in summary["totals"]] == [
        (2003, 1, 72_372_000),
        (2024, 1, round(1e9 * 72_371_687 / 280_254_650, -3)),
    ]


def test_a_result_outlives_changes_and_can_be_reproduced_from_what_it_stored(job):
    before = rows(job)
    Asset.objects.update(spans=2, name="changed")
    assert rows(Job.objects.get()) == before
    parameters.save(OPERATOR, GROUP, {"skew_deg": 10})
    assert reproducing.check(Job.objects.get()).reproduced
    stored = columnar.unpack(job.assessment.columns)
    job.assessment.columns = columnar.pack(stored | {"loss": 1.001 * stored["loss"]})
    assert reproducing.check(job).detail.endswith("differs in: loss.")


def test_a_manager_queues_a_scenario_for_their_own_sites(site, manager, api, browse):
    load("assets", REGISTER)
    assert (
        api(manager).post("/api/v1/scenarios/", UNDERNEATH | {"sites": ["OTHER"]}).status_code
        == 400
    )
    answer = api(manager).post("/api/v1/scenarios/", UNDERNEATH)
    job = answer.json()["id"]
    assert (answer.status_code, answer.json()["status"]) == (202, "queued")
    assert "<progress" in browse(manager).get(f"/scenarios/{job}/").text
    assert api(manager).get(f"/api/v1/scenarios/{job}/results/").status_code == 409
    jobs.run(job)
    results = api(manager).get(f"/api/v1/scenarios/{job}/results/").json()["results"]
    assert [row["status"] for row in results] == ["assessed"] * 3 + ["not_assessed"] * 2
    assert list(Job.objects.get().sites.all()) == [site]


def test_a_site_with_no_assets_gives_an_empty_result(site, manager, browse):
    job = services.run_scenario(manager, earthquake("梅山斷層"))
    assert job.status == "done"
    assert "M 7.0 Meishan fault" in browse(manager).get(f"/scenarios/{job.pk}/").text


def test_an_empty_register_is_refused(db):
    assert not Site.objects.exists()
    with pytest.raises(ValidationError, match="register is empty"):
        services.run_scenario(OPERATOR, earthquake("Chelungpu"))


@pytest.mark.parametrize(
    ("changed", "field"),
    [
        ({"magnitude": 9.1}, "magnitude"),
        ({"magnitude": float("nan")}, "magnitude"),
        ({"depth": -1}, "depth"),
        ({"depth": None}, "depth"),
        ({"at": "24,120.7"}, "at"),
        ({"at": "120.7 24"}, "at"),
        ({"at": "nan,24"}, "at"),
        ({"fault": "Meishan"}, "at"),
        ({"fault": "San Andreas", "at": ""}, "fault"),
    ],
)
def test_an_impossible_earthquake_is_refused(db, changed, field):
    with pytest.raises(ValidationError) as refused:
        earthquake(**UNDERNEATH | changed)
    assert list(refused.value.error_dict) == [field]


@pytest.mark.parametrize(("lon", "warned"), [(12.07, True), (120.7, False)])
def test_a_mistyped_epicentre_is_pointed_out(site, manager, browse, lon, warned):
    load("assets", bridges("KEL,EX"))
    job = services.run_scenario(OPERATOR, earthquake(magnitude=7, depth=10, at=[[lon, 24]]))
    assert ("Check its position" in browse(manager).get(f"/scenarios/{job.pk}/").text) == warned


@pytest.mark.parametrize(("lons", "warned"), [((121, 122, 123), True), ((120, 121, 122), False)])
def test_a_shakemap_that_covers_no_asset_is_pointed_out(
    site, manager, browse, tmp_path, lons, warned
):
    load("assets", bridges("KEL,EX"))  # at 120.7° E
    file, said = tmp_path / "grid.xml", StringIO()
    file.write_bytes(grid(lons=lons))
    call_command("assess", "scenario", "--shakemap", str(file), stderr=said)
    job = queries.SCENARIOS.get()
    notes = rows_of(tables.sheets(job, queries.results_of(job, OPERATOR))[-1])
    other = services.run_scenario(OPERATOR, earthquake(**UNDERNEATH))
    pages = (f"/scenarios/{job.pk}/", f"/scenarios/compare/?first={job.pk}&second={other.pk}")
    for text in (said.getvalue(), str(notes), *(browse(manager).get(each).text for each in pages)):
        assert ("The ShakeMap covers none of these assets" in text) == warned


def test_a_shakemap_that_covers_some_assets_counts_the_others(site, manager, browse):
    load("assets", "site,code,kind,lon,lat\nKEL,ON,bridge,121,24\nKEL,OFF,bridge,119,24")
    job = services.run_scenario(OPERATOR, chosen((grid(), "grid.xml")))
    page = browse(manager).get(f"/scenarios/{job.pk}/").text
    assert "Assets that the ShakeMap does not cover: 1." in page
    assert "covers none" not in page


def test_a_scenario_of_assets_with_no_position_says_so(site, manager, browse):
    load("assets", "site,code,kind\nKEL,B,bridge")
    job = services.run_scenario(OPERATOR, chosen((grid(), "grid.xml")))
    page = browse(manager).get(f"/scenarios/{job.pk}/").text
    assert "None of these assets has a position" in page
