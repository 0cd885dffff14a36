from decimal import Decimal

import pytest
from django.core.exceptions import PermissionDenied, ValidationError

from assets.models import Asset, Unit
from core.models import Change, Site
from tests.helpers import attempt, exported, keelung, load, refusal, survey

pytestmark = pytest.mark.django_db


def test_a_new_site_code_creates_the_site():
    load("assets", "site,code,kind\nTXG,W1,wharf\ntxg,W2,wharf")
    assert [(site.code, site.assets.count()) for site in Site.objects.all()] == [("TXG", 2)]


def test_a_known_code_updates_the_asset_and_a_blank_changes_nothing(wharf):
    load("assets", "site,code,kind,name,length_m\nKEL,w1,wharf,,40", name="lengths.csv")
    wharf.refresh_from_db()
    assert (wharf.code, wharf.name, wharf.length_m) == ("W1", "西1號", 40)
    line = Change.objects.first()
    assert (line.before, line.after) == ({"length_m": None}, {"length_m": 40})
    assert line.source == "lengths.csv"


@pytest.mark.parametrize(
    ("lon", "lat", "expected"),
    [
        (121.7, 95, "line 3, column lat: 95: This is off the Earth"),
        (200, 25, "line 3, column lon: 200: This is off the Earth"),
        (25.1, 121.7, "line 3, column lat: 121.7: This is off the Earth"),
        (121.7, "", "line 3, column lat: A position needs"),
        (0, 0, "line 3, column lon: 0: 0, 0 is no position"),
    ],
)
def test_a_bad_position_saves_nothing(lon, lat, expected):
    content = f"site,code,kind,lon,lat\nK,A,wharf,121,25\nK,B,wharf,{lon},{lat}"
    [error] = refusal("assets", content)
    assert error.startswith(f"file.csv, {expected}")
    assert not Site.objects.exists()


BAD_LINES = "site,code,kind,length_m\nK,A,wharf,-1\nK,B,wharf,5\nX,C,boat,\nK,D,wharf,\nK,d,wharf,"


def test_every_bad_line_is_listed():
    assert [message.line for message in attempt("assets", BAD_LINES).errors] == [2, 4, 5, 6]


def test_skip_bad_loads_the_good_lines_alone():
    report = load("assets", BAD_LINES, skip_bad=True)
    assert report.verdict == "Loaded. Bad lines skipped: 4."
    assert [asset.full_code for asset in Asset.objects.all()] == ["K-B"]
    assert Site.objects.count() == 1


def test_a_dry_run_counts_and_saves_nothing():
    report = load("assets", "site,code,kind\nK,A,wharf", dry_run=True)
    assert report.counts == {("sites", "created"): 1, ("assets", "created"): 1}
    assert not Site.objects.exists()


def test_money_is_exact_and_takes_the_sites_currency_and_year(site):
    load("assets", "site,code,kind,replacement_cost\nKEL,A,wharf,1234567890123.45")
    asset = Asset.objects.get()
    assert asset.replacement_cost == Decimal("1234567890123.45")
    assert (asset.currency, asset.price_year) == ("TWD", 2020)


def test_a_manager_loads_at_their_own_sites_only(manager, inspector):
    Site.objects.create(code="TXG")
    for code in ("TXG", "NEW"):
        errors = refusal("assets", f"site,code,kind\n{code},A,wharf", actor=manager)
        assert f"There is no site “{code}”" in errors[0]
    with pytest.raises(PermissionDenied):
        attempt("assets", "site,code,kind\nKEL,A,wharf", actor=inspector)


def test_an_inspected_asset_keeps_its_kind(wharf):
    assert "keeps its kind" in refusal("assets", "site,code,kind\nKEL,W1,bridge")[-1]


def test_the_west_breakwater_loads_with_its_swapped_positions():
    report = load("units", keelung("west-breakwater-units"), site="KEL", asset="WBW", create=True)
    units = exported("units")
    assert [unit["unit"] for unit in units] == [f"B{n:02d}" for n in range(1, 19)]
    assert sum(float(unit["length_m"]) for unit in units) == 348
    assert (units[0]["lon"], units[0]["lat"]) == ("121.7495333", "25.15698333")
    assert any("read swapped" in message.cause for message in report.warnings)
    asset = Asset.objects.get()
    assert (asset.kind, asset.position_approximate) == ("breakwater", True)
    assert (asset.lon, asset.lat) == pytest.approx((121.75, 25.157), abs=0.002)


@pytest.mark.parametrize("create", [True, False])
def test_west_27_is_refused_with_both_lines_named(site, create):
    errors = refusal("units", keelung("west-27-units"), site="KEL", create=create)
    assert sum("“B5” is listed more than once, on lines 4, 6" in error for error in errors) == 2
    assert not Asset.objects.exists()


def test_west_27_loads_once_corrected_and_none_is_zero():
    load("units", keelung("west-27-units").replace(b"B5", b"B3", 1), site="KEL", create=True)
    unit = Unit.objects.get(code="B03")
    assert (unit.structure_type, unit.length_m) == ("sheet_pile", 25.1)
    assert (unit.fender_count, unit.kerb_count, unit.rail_length_m) == (6, 0, 0)


def test_one_unit_under_two_spellings_is_a_repeat(wharf):
    errors = refusal("units", "site,asset,unit\nKEL,W1,B3\nKEL,西1號,3號單元")
    assert "on lines 2, 3" in errors[0]


def test_a_name_matches_only_where_it_is_unique(site):
    load("assets", "site,code,name,kind\nKEL,A,臺北碼頭,wharf\nKEL,B,Twin,wharf\nKEL,C,Twin,wharf")
    load("units", "site,asset,unit\nKEL,台北碼頭,1")
    assert Unit.objects.get().full_code == "KEL-A-B01"
    assert "called “Twin”: B, C" in refusal("units", "site,asset,unit\nKEL,Twin,1", create=True)[0]


def test_a_unit_keeps_a_type_that_fits_its_findings(wharf):
    survey("2020-01-01", "routine", "B01,beam,B1,crack,3,1m")
    content = "site,asset,unit,structure_type\nKEL,W1,B01,gravity"
    assert "has findings on: Beam" in refusal("units", content)[0]


def test_spans_imply_units_without_storing_them():
    load("assets", "site,code,kind,spans\nF,B1,bridge,3")
    assert [u["unit"] for u in exported("units")] == ["A1", "S1", "P1", "S2", "P2", "S3", "A2"]
    load("units", "site,asset,unit,length_m\nF,B1,s02,40\nF,B1,S3,")
    assert [(unit.code, unit.length_m) for unit in Unit.objects.all()] == [("S2", 40)]


@pytest.mark.parametrize("filters", [{"site": "NOPE"}, {"asset": "W99"}])
def test_exporting_what_is_not_there_is_an_error_not_an_empty_file(wharf, filters):
    with pytest.raises(ValidationError, match="There is no"):
        exported("assets", **filters)


def test_a_new_code_that_resembles_an_old_one_is_pointed_out(wharf):
    [warning] = load("assets", "site,code,kind\nKEL,W01,wharf").warnings
    assert "resembles KEL-W1" in warning.cause


def test_an_export_of_units_follows_the_lists_search(wharf):
    assert [row["unit"] for row in exported("units", q="W1-B02")] == ["B02"]


def test_a_bad_value_is_refused_on_every_line_that_has_it():
    content = "site,code,kind,length_m\nK,A,wharf,-1\nK,B,wharf,-1"
    assert [message.line for message in attempt("assets", content).errors] == [2, 3]
