"""The US National Bridge Inventory, InfoBridge and Ontario's bridges."""

import csv
import math
from io import BytesIO, StringIO
from statistics import NormalDist

import openpyxl
import pytest
from django.core.management import call_command
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from assets.models import Asset
from tests.helpers import attempt, load, refusal

pytestmark = pytest.mark.django_db

HEADER = (
    "STATE_CODE_001,STRUCTURE_NUMBER_008,RECORD_TYPE_005A,FEATURES_DESC_006A,FACILITY_CARRIED_007,"
    "LAT_016,LONG_017,YEAR_BUILT_027,DEGREES_SKEW_034,STRUCTURE_KIND_043A,STRUCTURE_TYPE_043B,"
    "MAIN_UNIT_SPANS_045,MAX_SPAN_LEN_MT_048,STRUCTURE_LEN_MT_049,DECK_WIDTH_MT_052,TOLL_020"
)
GOOD = (
    "06,   0012,1,'O'NEIL'S CREEK, EAST','CAÑON RD',37301800,122153600,1962,15,2,05,3,20,50.5,9.8,3"
)
STATES = ("Slight", "Moderate", "Extensive", "Complete")
FACTS = ("code", "name", "lon", "lat", "nbi_structure_code", "nbi_state_code", "length_m")
READ = ("0012", "CAÑON RD / O'NEIL'S CREEK, EAST", -122.26, 37.505, 205, 6, 50.5)


def nbi(*rows):
    return "\r\n".join([HEADER, *rows])


def warnings(report):
    return "\n".join(map(str, report.warnings))


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "cp1252", "utf-16"])
def test_a_bridge_of_the_nbi(encoding):
    report = load("assets", nbi(GOOD).encode(encoding), name="CA22.txt")
    assert Asset.objects.values_list(*FACTS).get() == READ
    bridge = Asset.objects.get()
    assert (bridge.site.code, bridge.continuity, bridge.spans) == ("CA", "continuous", 3)
    assert "line 1: These columns were not used: TOLL_020." in warnings(report)


def test_the_nbi_as_a_spreadsheet_saves_it():
    cells = [6, "0012", 1, "'O'NEIL'S CREEK, EAST'", "'CAÑON RD'", 37301800, 122153600, 1962]
    rows = [HEADER.split(","), [*cells, 15, 2, 5, 3, 20, 50.5, 9.8, 3]]
    book, workbook, text = openpyxl.Workbook(), BytesIO(), StringIO()
    for row in rows:
        book.active.append(row)
    book.save(workbook)
    csv.writer(text).writerows(rows)
    load("assets", workbook.getvalue(), name="a.xlsx", site="A")
    load("assets", text.getvalue(), site="B")
    assert list(Asset.objects.values_list(*FACTS)) == [READ, READ]


def test_its_codes_for_unknown_stay_unknown_and_routes_under_are_no_bridges():
    rows = [
        "06,1,1,'A','B',0,0,0,99,1,19,0,0,7,0,3",
        "06,1,2,'A','B',37301800,122153600,1962,15,2,05,3,20,50.5,9.8,3",
        "66,2,1,'A','B',13300000,144450000,1990,0,5,02,1,20,21,9.8,3",
    ]
    report = load("assets", nbi(*rows), site="US")
    unknown = ("lon", "lat", "year_built", "skew_deg", "spans", "max_span_m", "width_m")
    assert set(Asset.objects.values_list(*unknown).get(code="1")) == {None}
    assert Asset.objects.values_list("lon", "lat", "skew_deg").get(code="2") == (144.75, 13.5, 0)
    assert "line 2: The skew varies" in warnings(report)
    assert "line 3: Passed over" in warnings(report)


@pytest.mark.parametrize(
    ("was", "now", "expected"),
    [
        (",9.8,3", ",9.8", "15 fields and the header has 16"),
        (",9.8,3", ",9.8,3,", "17 fields"),
        ("EAST'", "EAST", "15 fields"),
        ("O'NEIL'S", "O'NEILS',", "18 fields"),
        ("37301800", "37751800", "not a position"),
        ("37301800", "373018", "not a position"),
        ("06,", "99,", "“99” is not a value of STATE_CODE_001"),
        ("50.5", "long", "“long” is not a number"),
    ],
)
def test_a_bad_line_is_never_shifted(was, now, expected):
    content = nbi(GOOD.replace(was, now).replace("0012", "13"), GOOD)
    [error] = refusal("assets", content)
    assert error.startswith("file.csv, line 2")
    assert expected in error
    load("assets", content, skip_bad=True)
    assert Asset.objects.values_list(*FACTS).get() == READ


@settings(suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(st.integers(0, len(GOOD)), st.integers(0, 5), st.text("',\" -.09x²\n", max_size=4))
def test_a_damaged_line_never_crashes_or_spoils_the_next(at, cut, junk):
    damaged = GOOD[:at] + junk + GOOD[at + cut :]
    content = nbi(damaged, GOOD.replace("0012", "LAST"))
    report = attempt("assets", content, dry_run=True, skip_bad=True)
    assert not report.refused
    assert all(error.line < 3 + junk.count("\n") for error in report.errors)


def test_infobridge_has_feet_and_words():
    header = (
        "1 - State Name,8 - Structure Number,43A - Main Span Material,43B - Main Span Design,"
        "49 - Structure Length (ft.),CAT29 - Deck Area (sq. ft.),16 - Latitude (decimal),"
        "17 - Longitude (decimal)\n"
    )
    row = 'Oregon,A 1,"Aluminum, Wrought Iron or Cast Iron",Truss - Thru,100,1000,43.5,-117.25'
    load("assets", header + row)
    stored = Asset.objects.values_list(*FACTS, "deck_area_m2", "structure_type").get()
    assert stored == ("A 1", "", -117.25, 43.5, 910, 41, 30.48, 92.90304, "truss")
    report = load("assets", header + row.replace("Truss - Thru", "Pontoon"))
    assert "line 2: “Pontoon” is not a known value of item 43B" in warnings(report)
    assert Asset.objects.get().nbi_structure_code == 900
    assert "unit" in refusal("assets", header.replace("(ft.)", "(yd.)") + row)[0]


def test_ontarios_format():
    rows = [
        ",,LOCATION INFORMATION,,,,,",
        "ID,STRUCTURE,HWY NAME,LATITUDE,LONGITUDE,# OF SPANS,SPAN DETAILS,DECK LENGTH",
        *["1 -  2/,Mill Creek,7,44.5,-80.5,2,Total=30  (1)=12;(2)=18;,31"] * 2,
        "1 -  3/,Pine Creek,7,44.5,80.25,1,Total=12  (1)=12;,60",
    ]
    report = load("assets", "\n".join(rows))
    assert list(Asset.objects.values_list("code", "lon", "span_layout", "length_m")) == [
        ("1 - 2/", -80.5, "12+18", 31),
        ("1 - 3/", -80.25, "", 60),
    ]
    for words in ("4: Passed over", "5: The longitude has no minus", "5: The spans listed"):
        assert f"line {words}" in warnings(report)


def test_pennsylvania(outside):
    load("assets", (outside / "nbi-pennsylvania-2022.txt").read_bytes(), name="PA22.txt")
    assert Asset.objects.filter(site__code="PA", nbi_structure_code__gt=0).count() == 24
    first = Asset.objects.get(code="1PA0099")
    expected = (-(76 + 59 / 60 + 59 / 3600), 40 + 14 / 60 + 30.1 / 3600, 7.1, 12.5)
    assert (first.lon, first.lat, first.length_m, first.width_m) == pytest.approx(expected)
    assert Asset.objects.filter(width_m=None).count() == 2


def test_ontario(outside):
    content = (outside / "ontario-bridges.csv").read_bytes()
    load("assets", content)
    assert Asset.objects.filter(lon__lt=-74).count() == 2780  # of 2,781 lines, one is a repeat
    assert Asset.objects.get(code="1 - 32/").span_layout == "12+19+21+12"


def test_oregons_bridges_get_the_classes_and_medians_of_an_independent_study(outside, tmp_path):
    load("assets", (outside / "infobridge-oregon-400.csv").read_bytes())
    out = tmp_path / "out.csv"
    fault = "-120.4,43 -119,45.5 -117,45.5 -117.2,42.5"
    options = ("--magnitude", "7.5", "--depth", "10", f"--at={fault}", "--out", str(out))
    call_command("assess", "scenario", *options, stderr=StringIO())
    ours = {row["asset"]: row for row in csv.DictReader(out.read_text("utf-8-sig").splitlines())}
    theirs = csv.DictReader((outside / "infobridge-oregon-400-hazus.csv").read_text().splitlines())
    bridges, compared = {each.code: each for each in Asset.objects.all()}, 0
    for row in theirs:
        code = " ".join(row["Structure Number"].split())
        bridge, result = bridges[code], ours[code]
        if bridge.nbi_structure_code % 100 == 3:
            continue  # they code a girder-and-floorbeam bridge as type 0
        assert result["class"] == row["HWB Class"]
        if bridge.spans > 1 and bridge.skew_deg is not None:  # else their factors differ
            shares = [float(result[f"p_{state.lower()}"]) for state in STATES]
            for at, state in enumerate(STATES[1:], 1):
                beyond = math.log(float(result["sa10"]) / float(row[state])) / 0.6
                # Where a skew takes a curve across that of slight damage, it is capped.
                expected = min(NormalDist().cdf(beyond), sum(shares))
                assert sum(shares[at:]) == pytest.approx(expected, rel=1e-3, abs=1e-12)
            compared += 1
    assert (len(ours), compared > 200) == (400, True)
