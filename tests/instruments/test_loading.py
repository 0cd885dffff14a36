import csv
from io import BytesIO, StringIO

import openpyxl
import pytest
from django.utils import translation

from assets.models import Asset
from core.models import Change
from inspections.instruments import queries
from inspections.instruments.models import LevelReading, Survey
from tests.helpers import attempt, export_file, exported, keelung, load, refusal

WEST_16 = keelung("west-16-corrosion-potential").decode()
CELLS = list(csv.reader(StringIO(WEST_16)))
AT = {"site": "KEL", "asset": "W1", "date": "2014-10-17"}
PUBLISHED = {
    ("0" if distance == "起點" else distance, "seabed" if depth == "底部" else depth, potential)
    for depth, *potentials in CELLS[1:]
    for distance, potential in zip(CELLS[0][1:], potentials, strict=True)
}


def potentials():
    return {(r["distance_m"], r["depth"], r["potential_mv"]) for r in exported("potentials")}


def as_text(rows, delimiter=","):
    return "\n".join(delimiter.join(row) for row in rows)


def as_workbook():
    """With a title, a margin, and a header of two rows that has merged cells."""
    book = openpyxl.Workbook()
    book.active.append(["西16號碼頭腐蝕電位"])
    book.active.append([None, "水深(m)", "距離(m)"])
    for row in [[None, *CELLS[0][1:]], *CELLS[1:]]:
        book.active.append([None, *(int(c) if c and c[-1].isdigit() else c for c in row)])
    book.active.merge_cells("B2:B3")
    book.active.merge_cells("C2:S2")
    book.save(content := BytesIO())
    return content.getvalue()


def test_west_16_loads_as_it_is(db):
    options = {**AT, "asset": "W16", "create": True}
    load("potentials", WEST_16, **options)
    assert potentials() == PUBLISHED
    assert list(exported("potentials")[0])[:6] == [
        *("site", "asset", "date", "distance_m", "depth", "potential_mv")
    ]
    [found] = queries.protection(Asset.objects.get(code="W16", kind="wharf"))
    assert (found.protected_count, found.strongest.value, found.weakest.value) == (85, -986, -924)
    assert (found.survey.electrode, found.limit.assumed) == ("", True)
    logged = Change.objects.count()
    assert load("potentials", WEST_16, **options).counts["potential readings", "unchanged"] == 85
    assert Change.objects.count() == logged


@pytest.mark.parametrize(
    "content",
    [
        pytest.param(WEST_16.encode("cp950"), id="big5"),
        pytest.param(as_workbook(), id="xlsx"),
        pytest.param(as_text(CELLS, ";"), id="semicolons"),
        pytest.param(as_text(zip(*CELLS, strict=True)), id="turned"),
        pytest.param(f"Wharf,16\nDate,2014-10-17\n\n{WEST_16}\n註:單位為mV", id="titles"),
        pytest.param(f"{WEST_16.strip()}\n平均{',-960' * 17}", id="row of means"),
        pytest.param(WEST_16.replace("水深(m)", ""), id="blank corner"),
        pytest.param(WEST_16.replace("水深(m)", "距離\\水深"), id="both in the corner"),
        pytest.param(WEST_16.replace("-", "−").replace(",10,", ",0K+010,"), id="typography"),
        pytest.param(WEST_16.replace("水深(m)", "電位(V)").replace("-9", "-0.9"), id="volts"),
        pytest.param(
            WEST_16.replace("水深(m),起點,10", "Depth (m),Start,10 m").replace("底部", "Sea bed"),
            id="english",
        ),
        pytest.param(
            as_text([[*CELLS[0], "平均"], *([*row, "-960"] for row in CELLS[1:])]), id="means"
        ),
    ],
)
def test_the_grid_as_people_save_it(wharf, content):
    load("potentials", content, **AT)
    assert potentials() == PUBLISHED


def test_a_blank_in_the_grid_is_no_reading(wharf):
    load("potentials", "depth,0,10,20\n1,-900,,-\n3,,-910,-920", **AT)
    assert potentials() == {("0", "1", "-900"), ("10", "3", "-910"), ("20", "3", "-920")}


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("depth,0,10\n1,-900,-0.95", "line 2, column 10: -0.95: This looks like volts"),
        ("depth,0,10\n1,-900,950", "line 2, column 10: 950: Steel in the sea has a negative"),
        ("depth,0,10\n1,-9500,-900", "line 2, column 0: -9500: No steel"),
        ("depth,0,10\n1,-900,-9o0", "line 2, column 10: “-9o0”"),
        ("depth,0,10\n-1,-900,-900", "line 2, column depth: -1: A depth is from 0"),
        ("depth,0,10\n,-900,-900", "line 2, column depth: This cell must not be blank"),
        ("depth,0,1O,20\n1,-900,-900,-900", "line 1, column 1O"),
        ("depth,O,10\n1,-900,-900", "line 1, column O"),
        ("depth,0,,20\n1,-900,-900,-900", "line 1: These readings have no heading"),
        ("depth,0,0\n1,-900,-910", "both mean 0"),
        ("distance,1,3\n0,-900,-900\n10,-900,-900", "does not show which way round"),
        ("depth/distance (cm),0,1000\n1,-900,-900", "under the heading “depth”"),
        ("1,-900,-900\n3,-900,-900", "No row looks like a header"),
        ("distance_m,depth,potential_mv\n0,1,950", "column potential_mv: 950: Steel"),
    ],
)
def test_a_slip_in_potentials_is_named_and_not_misread(wharf, content, message):
    [error] = refusal("potentials", content, **AT)
    assert message in error
    assert not Survey.objects.exists()


def test_every_bad_cell_of_a_grid_is_listed(wharf):
    errors = refusal("potentials", "depth,0,10\n1,x,950\n3,-900,-900\n3,-901,", **AT)
    assert [error.split(":")[0].removeprefix("file.csv, ") for error in errors] == [
        *("line 2, column 0", "line 2, column 10", "line 3, column 0", "line 4, column 0")
    ]


def test_a_grid_needs_a_date(wharf):
    assert "--date" in refusal("potentials", WEST_16, site="KEL", asset="W1")[0]


@pytest.mark.parametrize(
    ("kind", "content", "message"),
    [
        ("levels", "point,elevation_m\nL1,4512", "Give the elevation in metres"),
        ("levels", "point,elevation_m\nL1,451", "Give the elevation in metres"),
        ("levels", "point,elevation_m\n,4.5", "Name the point"),
        ("levels", "point,elevation_m\nL1,4.5\nl1,4.6", "more than one reading at “L1”"),
        ("levels", "point,unit,elevation_m\nL1,B09,4.5", "W1 has no unit “B09”"),
        ("levels", "point,date,elevation_m\nL1,2999-01-01,4.5", "in the future"),
        ("levels", "point,elevation_m,datum\nL1,4,CD\nL2,4,MSL", "differ in this column"),
        ("thickness", "point,measured_mm\nT1,-1", "at least 0"),
        ("thickness", "point,original_mm,measured_mm\nT1,12.7,118", "decimal point"),
        ("thickness", "point,original_mm,required_mm,measured_mm\nT1,9,12,8", "more than the"),
        ("thickness", "component,measured_mm\nanchor chain locker,9", "is not one of"),
        ("thickness", "component,measured_mm\nbearing,9", "cannot have this component"),
        ("thickness", "component,member,measured_mm\nPL03,4,9", "another number"),
    ],
)
def test_bad_readings_are_refused(wharf, kind, content, message):
    assert message in refusal(kind, content, **AT)[0]


def test_chinese_headers_and_units(wharf):
    load("levels", "測量日期,測點,里程,單元,高程(m)\n103/10/17,L1,0K+012.5,1,EL.+4.512", **AT)
    assert LevelReading.objects.get().row() == {
        "point": "L1",
        "distance_m": 12.5,
        "unit": "B01",
        "elevation_m": 4.512,
    }


def test_a_changed_survey_needs_replace_and_each_change_is_logged(wharf):
    load("levels", "point,elevation_m\nL1,4.5\nL2,4.6\nL3,4.7", datum="CD", **AT)
    changed = "point,elevation_m\nL1,4.5\nL2,4.65\nL4,4.8"
    assert "--replace" in refusal("levels", changed, **AT)[0]
    attempt("levels", changed, replace=True, dry_run=True, **AT)
    assert Survey.objects.get().version == 1
    report = load("levels", changed, replace=True, **AT)
    assert "that are dropped: 1" in str(report.warnings[0])
    rows = [(row["point"], row["elevation_m"], row["datum"]) for row in exported("levels")]
    assert rows == [("L1", "4.5", "CD"), ("L2", "4.65", "CD"), ("L4", "4.8", "CD")]
    log = queries.log_of(Survey.objects.get()).filter(record__contains="reading")
    assert {(c.event, c.before.get("elevation_m"), c.after.get("elevation_m")) for c in log} == {
        *(("changed", 4.6, 4.65), ("deleted", 4.7, None), ("created", None, 4.8))
    }


@pytest.mark.parametrize("bad", ["W1,L2,2014-10-17,x", "W1,L2,x,4.6", "W9,L2,2014-10-17,4.6"])
def test_skipping_bad_lines_never_drops_a_stored_reading(wharf, bad):
    load("levels", "point,elevation_m\nL1,4.5\nL2,4.6", **AT)
    content = f"asset,point,date,elevation_m\nW1,L1,2014-10-17,4.4\n{bad}\nW1,L1,2015-10-17,4.3"
    load("levels", content, site="KEL", replace=True, skip_bad=True)
    assert [row["elevation_m"] for row in exported("levels")] == ["4.5", "4.6", "4.3"]


def test_only_a_manager_creates_assets_and_units(wharf, inspector, manager):
    content = "asset,unit,elevation_m\nX1,3,4.5\nW1,9,4.5"
    options = {"site": "KEL", "date": "2014-10-17", "create": True}
    assert len(refusal("levels", content, actor=inspector, **options)) == 2
    load("levels", content, actor=manager, **options)
    assert {(r.unit.full_code, r.unit.asset.kind) for r in LevelReading.objects.all()} == {
        *(("KEL-X1-B03", "breakwater"), ("KEL-W1-B09", "wharf"))
    }


def test_a_bridges_implied_pier_needs_no_creating(site, inspector):
    load("assets", "site,code,kind,spans\nKEL,W1,bridge,3")
    load("levels", "point,unit,elevation_m\nN,P1,812.5\nS,P1,812.6", actor=inspector, **AT)
    assert [row["unit"] for row in exported("levels")] == ["P1", "P1"]


def test_a_new_point_and_a_new_datum_are_pointed_out(wharf):
    load("levels", "point,elevation_m\nL1,4.5", datum="CD", **AT)
    report = load("levels", "point,elevation_m\nL01,3.5", **AT | {"date": "2015-01-01"})
    assert [message.cause for message in report.warnings] == [
        "No earlier survey has these points, so they start a new history: L01.",
        "Surveys on different datums are not compared: CD / unknown.",
    ]


@pytest.mark.parametrize("file_format", ["csv", "xlsx"])
@pytest.mark.parametrize("language", [None, "en", "zh-hant"])
def test_an_export_loads_back_unchanged(wharf, file_format, language):
    load("levels", "point,distance_m,elevation_m,datum\n=1+1,3ft,-0.123,CD\n,9,1,", **AT)
    load("potentials", WEST_16, electrode="Ag/AgCl", **AT)
    load(
        "thickness",
        "point,unit,component,elevation_m,zone,original_mm,required_mm,measured_mm,survey_notes\n"
        'T1,B01,PL03,-1.5,潮汐帶,12,8,11.2,"two\nlines"\n007,,,,,,,0,',
        **AT,
    )
    for kind in ("levels", "potentials", "thickness"):
        with translation.override(language or "en"):
            content = export_file(kind, file_format, in_words=bool(language))
        before = exported(kind)
        report = load(kind, content, name=f"export.{file_format}")
        assert {outcome for _records, outcome in report.counts} == {"unchanged"}
        Survey.objects.filter(kind=kind).delete()
        load(kind, content, name=f"export.{file_format}")
        assert exported(kind) == before
