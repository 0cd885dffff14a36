"""Measurements and analyses feed the check, and its results feed the rest."""

from datetime import date
from io import StringIO

import pytest
from django.core.management import call_command
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.utils import timezone

from assets.models import Asset
from core import parameters
from core.access import OPERATOR
from core.models import Site
from inspections.instruments.services import delete_survey
from seismic import harbour_curves, standing
from seismic.wharves import queries, services, subjects
from seismic.wharves.choices import METHOD_VERSION
from seismic.wharves.models import Analysis, Result, Section
from seismic.wharves.parameters import CHECKS
from tests.helpers import exported, load
from tests.wharves.sections import store, work

AT = {"site": "KEL", "asset": "W1"}
YEAR = timezone.localdate().year
TODAY = timezone.localdate()
LOG = "borehole,water_depth_m,top_m,bottom_m,unit_weight,spt_n,fines_pct"


def register(**facts):
    row = {"site": "KEL", "code": "W1", "kind": "wharf"} | facts
    load("assets", f"{','.join(row)}\n{','.join(map(str, row.values()))}")


@pytest.fixture
def pier(wharf):
    """Two units of the example bent, built 20 years ago and protected for 200."""
    register(year_built=YEAR - 20)
    store("pier", protected_years=200)
    assert work() == 1
    return wharf


def measure(*rows, day=TODAY, header="unit,component,measured_mm"):
    load("thickness", "\n".join([header, *rows]), date=str(day), **AT)


def summary(unit="B01"):
    return Result.objects.get(unit__code=unit).summary


def grades(unit="B01"):
    design = summary(unit)["levels"][1]
    return design["grade_as_built"], design["grade"]


def subject(unit="B01"):
    return next(subjects.of(queries.UNITS.filter(code=unit)))


def level(asset):
    return queries.levels([asset.site])[asset.pk]


def curves(asset):
    return harbour_curves.of(Asset.objects.all()).get(asset.pk)


def analyse(asset, grade, day=TODAY, **facts):
    unit = asset.units.get(code="B01")
    facts = {"level": "II", "author": "A firm", "reference": "Report 1", **facts}
    return services.save_analysis(OPERATOR, Analysis(unit=unit, grade=grade, date=day, **facts))


def test_a_new_thickness_reruns_the_check_and_takes_the_pier_from_two_to_four(pier):
    assert (grades(), level(pier).level) == ((2, 2), "routine")
    measure("B01,pile,9", "B02,pile,12")
    assert queries.results().filter(is_stale=True).count() == 2
    assert work() == 1
    assert (grades(), grades("B02"), summary()["verdict"]) == ((2, 4), (2, 2), "fails")
    assert level(pier) == queries.Checked(
        "at_once", "B01: At level II it is grade IV, where III is required (Ductility demand)."
    )
    delete_survey(OPERATOR, pier.surveys.get())
    assert (work(), grades()) == (1, (2, 2))
    assert standing.refresh_stale() == []


def test_changes_share_one_waiting_job_and_other_surveys_queue_none(pier):
    load("potentials", "distance_m,depth,potential_mv\n0,1,-900", date="2020-01-01", **AT)
    assert work() == 0
    measure("B01,pile,11")
    load("soundings", "unit,seabed_m\nB01,-8", date="2020-01-01", **AT)
    assert work() == 1


def test_an_asset_with_no_section_queues_nothing(wharf):
    measure("B01,pile,9")
    assert (work(), queries.levels([wharf.site])) == (0, {})


def test_a_unit_that_was_not_measured_borrows_from_its_like_but_not_from_other_members(pier):
    measure("B01,pile,10", "B01,fender,3")
    [evidence] = subject("B02").evidence
    assert (evidence.wear.size_mm, evidence.borrowed) == (10, True)
    assert evidence.wear.rate_mm_per_year == pytest.approx(2 / 20, rel=0.03)


def test_a_thicker_part_counts_by_its_share_and_no_reading_adds_steel(pier):
    measure("B01,20,15", "B02,,12.5", header="unit,original_mm,measured_mm")
    assert [subject(unit).study.structure.steel.pile for unit in ("B01", "B02")] == [0.75, 1]


def test_unmeasured_steel_goes_by_its_unprotected_years_and_is_unknown_without_them(wharf):
    store("pier", protected_years=15)
    work()
    assert (summary()["verdict"], summary()["gaps"]) == ("undetermined", ["corrosion"])
    register(year_built=YEAR - 20)
    assert len(standing.refresh_stale()) == work() == 1
    assert 12 * subject().study.structure.steel.pile == pytest.approx(12 - 0.3 * 5, abs=0.15)
    assert summary()["corrosion_assumed"]


def test_a_failure_that_rests_on_age_alone_says_so_until_it_is_measured(wharf, manager, browse):
    register(year_built=YEAR - 20)
    store("pier")
    work()
    assert level(wharf).reason.endswith("Measure the steel that is estimated from its age: Piles.")
    sheet = browse(manager).get(f"/wharf-checks/units/{wharf.units.first().pk}/").text
    assert "estimated from its age at provisional rates: Piles." in sheet
    assert "the seabed is taken as built" in sheet
    assert "Steel estimated" in browse(manager).get("/wharf-checks/").text
    measure("B01,pile,9")
    work()
    assert (summary()["verdict"], summary()["steel_estimated"]) == ("fails", False)


def test_a_walls_readings_go_to_their_zones_and_members(wharf):
    register(structure_type="sheet_pile", year_built=1990)
    store("sheet_pile")
    header = "unit,component,elevation_m,zone,original_mm,measured_mm"
    rows = ("B01,sheet_pile,2.5,,,12.15", "B01,sheet_pile,,submerged,,21.87")
    measure(*rows, "B01,tie_rod,,,,60", "B01,wale,,,10,9", header=header)
    steel = subject().study.structure.steel
    # No reading is in the tidal zone, so it takes the thinnest.
    assert (steel.splash, steel.tidal, steel.submerged) == pytest.approx((0.5, 0.5, 0.9))
    assert (steel.tie, steel.wale) == pytest.approx((0.8, 0.9))


def test_corrosion_that_is_near_makes_it_soon(pier):
    measure("B01,pile,11.5", day=date(YEAR - 5, 1, 1))
    measure("B01,pile,10.5", day=date(YEAR, 1, 1))
    work()
    # At 0.2 mm a year. It is grade III with 10.5 mm, and IV with 9.
    year = Result.objects.get(unit__code="B01").falls_below_in
    assert (grades(), YEAR < year <= YEAR + 7) == ((2, 3), True)
    assert level(pier) == queries.Checked(
        "soon", f"B01: Corrosion takes it below its required grade in {year}."
    )
    parameters.save(OPERATOR, CHECKS, {"soon_years": 0})
    assert level(pier).level == "routine"


def test_scour_counts_and_silt_does_not(wharf):
    register(structure_type="sheet_pile")
    store("sheet_pile", datum="CD")
    load("soundings", "unit,seabed_m\nB01,-9\nB02,-7", date="2020-01-01", **AT)
    work()
    assert summary()["kt"] < summary()["kt_as_built"] == summary("B02")["kt"]
    load("soundings", "unit,seabed_m\nB01,-24", date="2021-01-01", **AT)
    work()
    assert (summary()["unstable"], summary()["governing"]) == (True, "embedment")
    load("soundings", "unit,seabed_m\nB01,-9", date="2022-01-01", datum="TWVD2001", **AT)
    work()
    assert (summary()["unstable"], subject().study.unknowns) == (True, ["corrosion", "datum"])


def test_a_gravity_wall_that_is_undermined_is_not_passed(wharf):
    register(structure_type="gravity")
    store("gravity")
    load("soundings", "unit,seabed_m\nB01,-10.5", date="2020-01-01", **AT)
    work()
    assert (summary()["gaps"], summary("B02")["verdict"]) == (["scour"], "screening")


def test_the_assets_only_borehole_is_used_and_followed(pier):
    store("pier", protected_years=200, no_liquefaction=None, site_class=None)
    work()
    assert summary()["gaps"] == ["site_coefficients"]
    load("boreholes", f"{LOG}\nBH-1,2,0,30,20,45,10", **AT)
    assert work() == 1
    assert (summary()["verdict"], summary()["levels"][1]["liquefies"]) == ("meets", False)


def test_a_site_class_that_comes_from_blow_counts_changes_with_them(pier):
    """80·∛12 = 183 m/s is medium ground, and 80·∛9.6 = 170 is soft: Fa is 1.1, then 1.2."""
    store("pier", protected_years=200, site_class=None)
    load("boreholes", f"{LOG}\nBH-1,0,0,30,20,12,10", **AT)
    reruns = subject().study.by_blow_count
    assert [reruns[n].levels[1].spectrum.pga for n in (0.8, 1.2)] == pytest.approx([0.288, 0.264])
    assert subject().site.log_top_m == -7  # under water, and of no stated level


def test_an_analysis_wins_until_it_is_flagged_by_a_later_measurement(pier):
    store("pier", units=["B01"], protected_years=200, thickness_mm=9)
    work()
    screened = curves(pier)
    assert level(pier).level == "at_once"
    analyse(pier, 4, date(YEAR - 2, 1, 1))
    analyse(pier, 2, date(YEAR - 1, 1, 1))
    work()
    assert (grades(), summary()["levels"][1]["method"]) == ((4, 2), "analysis")
    assert level(pier).level == "routine"
    assert screened.medians_g[2] < 0.264 <= curves(pier).medians_g[1] < curves(pier).medians_g[2]
    assert curves(pier).basis == "analysis"
    measure("B01,pile,9", "B02,pile,12")
    work()
    assert (grades(), summary()["analysis_outdated"]) == ((4, 2), True)
    assert (
        level(pier).reason == "B01: The engineer's analysis is older than the latest measurement."
    )


def test_an_analysis_is_held_to_its_own_figures_and_to_its_levels_shaking(pier):
    analyse(pier, 1, step_cm=25)
    analyse(pier, 1, level="III", pga=0.2)
    assert subject().study.analysed == {"II": 2}


def test_analyses_alone_can_grade_a_unit_with_no_section(wharf):
    register(importance="B")
    analyse(wharf, 3)
    work()
    assert (summary()["verdict"], summary()["gaps"]) == ("undetermined", ["section"])
    analyse(wharf, 1, level="I")
    assert level(wharf) == queries.Checked("soon", "Units that have no cross-section: 1.")


def test_curves_are_never_from_inputs_that_have_changed(pier):
    sound = curves(pier)
    assert (sound.basis, sound.medians_g[0]) == (
        "section",
        pytest.approx(0.264 * 756.37 / 1148, rel=0.001),
    )
    assert sound.retrofitted_g == sound.medians_g
    measure("B01,pile,12", "B02,pile,9")
    before_the_run = curves(pier)
    assert before_the_run.medians_g[0] == pytest.approx(0.264 * 571.67 / 1024, rel=0.001)
    assert before_the_run.retrofitted_g[2] == pytest.approx(0.264)
    work()
    assert curves(pier) == before_the_run
    for section in Section.objects.all():
        services.delete(OPERATOR, section)
    assert curves(pier) is None


def test_a_change_of_settings_makes_every_result_stale(pier):
    parameters.save(OPERATOR, CHECKS, {"splash": 0.2})
    assert all(result.is_stale for result in queries.results())


@pytest.mark.parametrize(
    ("facts", "first"),
    [
        ({"structure_type": "gravity", "design_coefficient": 0.15}, 0.15),
        ({"structure_type": "sheet_pile", "design_coefficient": 0.1}, 0.1),
        ({"structure_type": "pier", "design_coefficient": 0.15}, None),
        ({"structure_type": "gravity"}, None),
    ],
)
def test_a_wall_with_no_section_goes_by_its_design_coefficient(site, facts, first):
    register(**facts)
    found = curves(site.assets.get())
    assert (found and (found.basis, round(found.medians_g[0], 3))) == (
        first and ("coefficient", first)
    )


def test_a_run_keeps_its_inputs_and_shows_each_reader_their_own_sites(pier, manager, user, api):
    other = Site.objects.create(code="OTHER")
    job = services.run_checks(OPERATOR)
    work()
    route = f"/api/v1/wharf-check-runs/{job.pk}/record/"
    record = api(manager).get(route).json()
    assert (record["method_version"], record["parameters"]["splash"]) == (METHOD_VERSION, 0.3)
    assert [unit["inputs"]["section"]["thickness_mm"] for unit in record["units"]] == [12, 12]
    assert api(user("viewer", at=other)).get(route).json()["units"] == []


def test_the_command_and_the_export_give_the_same_rows(pier, settings):
    measure("B01,pile,9", "B02,pile,12")
    call_command(
        "assess",
        "wharves",
        "--site",
        "KEL",
        "--out",
        "-",
        stdout=(out := StringIO()),
        stderr=StringIO(),
    )
    first, second = exported("wharf-checks")
    assert (first["verdict"], first["grade_as_built_ii"], first["grade_ii"]) == (
        "fails",
        "II",
        "IV",
    )
    assert "pile_shear" in first["not_made"]
    assert out.getvalue().splitlines()[2].split(",") == list(second.values())
    assert exported("wharf-checks", verdict="fails") == [first]


def test_no_reader_makes_more_queries_for_more_units(pier, manager, browse):
    def counts():
        client, made = browse(manager), []
        reads = [lambda: curves(pier), lambda: level(pier), lambda: exported("wharf-checks")]
        for path in (
            "/wharf-checks/",
            "/api/v1/wharf-checks/",
            "/api/v1/wharf-sections/",
            pier.get_absolute_url(),
        ):
            reads.append(lambda path=path: client.get(path))
        for read in reads:
            with CaptureQueriesContext(connection) as queries_made:
                read()
            made.append(len(queries_made))
        return made

    counts()
    few = counts()
    register(code="W2", year_built=2000)
    load("units", "site,asset,unit\nKEL,W1,B03\nKEL,W2,B01\nKEL,W2,B02")
    store("pier", protected_years=200)
    store("pier", asset="W2")
    work()
    assert counts() == few
