"""The file of bad lines means the same on its own, and loads once it is mended."""

from datetime import date

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from assets.models import Asset, Unit
from core.imports import downloads, services
from tests.helpers import attempt, exported, keelung, load, refusal
from tests.tables.books import workbook


@pytest.fixture
def bad_lines(manager):
    def of(kind, content, file_format="csv", **options):
        file = SimpleUploadedFile(
            "a.csv", content.encode() if isinstance(content, str) else content
        )
        record = services.receive(manager, kind, file, {"skip_bad": True, "site": "KEL", **options})
        written = downloads.bad_rows(record, file_format).content
        return written.decode("utf-8-sig") if file_format == "csv" else written

    return of


def test_it_keeps_the_notation_the_units_the_mapping_and_the_options(bad_lines):
    content = "No;kind;length;width_m;name\n;;km;;\nA;wharf;0,5;1,5;x\n007;boat;1,250;2,125;=1+1"
    text = bad_lines("assets", content, mapping={"No": "code", "name": ""})
    assert "Line 4: kind: “boat” is not one of" in text
    load("assets", text.replace(",boat,", ",wharf,"))
    stored = Asset.objects.values_list("site__code", "code", "length_m", "width_m", "name")
    assert set(stored) == {("KEL", "A", 500, 1.5, ""), ("KEL", "007", 1250, 2.125, "")}


def test_a_blank_asset_is_written_out(bad_lines):
    load("assets", "site,code,kind\nKEL,W1,wharf\nKEL,W2,wharf")
    text = bad_lines("units", "asset,unit,length_m\nW1,B1,?1\nW2,B1,5\n,B2,?2")
    load("units", text.replace(",?", ","))
    stored = Unit.objects.values_list("asset__code", "code", "length_m")
    assert set(stored) == {("W1", "B01", 1), ("W2", "B01", 5), ("W2", "B02", 2)}


def test_a_survey_is_there_whole_so_that_replacing_it_loses_nothing(wharf, bad_lines):
    content = (
        "date,unit,component,defect,grade\n13/04/2020,B01,apron,crack,2\n"
        "03/04/2020,B01,apron,spall,3\n03/04/2020,B02,apron,spall,33"
    )
    text = bad_lines("findings", content, asset="W1", inspection="routine")
    assert "crack" not in text
    load("findings", text.replace(",33", ",4"), replace=True)
    stored = {(row["date"], row["grade"]) for row in exported("findings")}
    assert stored == {("2020-04-13", "2"), ("2020-04-03", "3"), ("2020-04-03", "4")}


def test_a_grid_stays_a_grid(wharf, bad_lines):
    content = keelung("west-16-corrosion-potential").decode().replace("-980", "-98o", 1)
    text = bad_lines("potentials", content, asset="W1", date="2014-10-17")
    load("potentials", text.replace(",'-98o", ",-980"), replace=True)
    assert len(exported("potentials")) == 85


@pytest.mark.parametrize("file_format", ["csv", "xlsx"])
@pytest.mark.parametrize(
    "content",
    [
        "code;kind;replacement_cost\nA;wharf;$1,250",
        "code,kind,length_m,width_m\nB,wharf,2,\nC,wharf,3,\nA,wharf,1,5,",
        workbook([["code", "kind", "length_m"], ["B", "wharf", 9], ["A", "wharf"]], ["C2:C3"]),
        workbook([["code", "kind", "length_m"], ["A", "wharf", "#REF!"]]),
        workbook([["code", "kind"], [date(2026, 1, 2), "wharf"]]),
    ],
    ids=["unclear", "shifted", "merged", "error", "date"],
)
def test_a_line_that_was_not_mended_is_still_refused(bad_lines, content, file_format):
    lines = bad_lines("assets", content, file_format)
    report = attempt("assets", lines)
    assert report.bad_rows == report.rows > 0


@pytest.mark.parametrize(
    ("headings", "place", "crs"),
    [
        ("lon,lat", "121.7358,25.147", "3821"),
        ("經度(TWD67),緯度(TWD67)", "121.7358,25.147", "EPSG:3821"),
        ("X坐標,Y坐標", "301000,2771000", "3828"),
        ("lon,lat", "301000,2771000", "3826"),
        ("x,y,lon,lat", ",,121.7,25.1", "3826"),
    ],
)
def test_it_keeps_the_coordinate_system(bad_lines, headings, place, crs):
    content = f"code,kind,{headings}\nA,wharf,{place}\nB,boat,{place}"
    content += "\nC,wharf,301000,2771000,," if place.startswith(",") else ""
    mended = bad_lines("assets", content, crs=crs).replace(",boat,", ",wharf,")
    assert "The file says that it is in EPSG:" in refusal("assets", mended, crs="3825")[0]
    load("assets", content, site="KEL", crs=crs, skip_bad=True)
    load("assets", mended)
    first, second = Asset.objects.filter(code__in="AB").values_list("lon", "lat")
    assert first == second != (None, None)
