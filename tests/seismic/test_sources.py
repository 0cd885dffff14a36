"""Scenarios from loaded faults and from ShakeMaps."""

import json
from io import StringIO

import geopandas
import pytest
import shapely
from django.core.exceptions import ValidationError
from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.management import call_command

from core import jobs
from core.access import OPERATOR
from core.models import Job
from core.tables import geodata
from seismic import reproducing, services
from seismic.earthquakes import FAULTS, earthquake, of_shakemap
from seismic.models import Fault
from tests.events.files import grid
from tests.helpers import load, refusal
from tests.seismic.registers import LOSS, bridges, rows

# Two records of one fault, the second of which passes under the example bridge, and another fault.
LINES = [[(121, 23), (121, 23.2)], [(120.7, 23.9), (120.7, 24.1)], [(120.4, 23.5), (120.5, 23.6)]]
NAMES = {"斷層名稱": ["測試斷層", "測試斷層", "梅山斷層"], "E_NAME": ["Test Fault"] * 2 + [None]}


def frame():
    return geopandas.GeoDataFrame(NAMES, geometry=[*map(shapely.LineString, LINES)], crs=4326)


def saved(folder, name, crs=4326, **options):
    table = frame().to_crs(crs)
    if name.endswith(("shp", "kml")):
        table = table.rename(columns={"斷層名稱": "Name"})
    table.to_file(folder / name, **options)
    return folder / name


@pytest.mark.parametrize(
    ("name", "options"),
    [
        ("f.geojson", {}),
        ("f.geojson", {"crs": 3826}),
        ("f.gpkg", {"crs": 3826}),
        ("f.kml", {"driver": "KML"}),
        ("f.shp", {"crs": 3826, "encoding": "utf-8"}),
        ("f.shp", {"encoding": "cp950"}),
    ],
)
def test_every_format_gives_the_same_faults(db, tmp_path, name, options):
    path = saved(tmp_path, name, **options)
    path.with_suffix(".cpg").unlink(missing_ok=True)
    call_command("load", "faults", str(path), stderr=StringIO())
    assert Fault.objects.get(name="測試斷層").lines == [
        [[*point] for point in line] for line in LINES[:2]
    ]
    content = geodata.with_companions(path) if name.endswith("shp") else path.read_bytes()
    assert load("faults", content, name=name).totals[0]["unchanged"] == 2


def test_a_scenario_takes_the_nearest_of_a_faults_lines(site):
    load("assets", bridges("KEL,EX"))
    load("faults", frame().to_json(), name="f.json")
    for name in ("測試", "test fault", "Test"):
        job = services.run_scenario(OPERATOR, earthquake(name, 7.1, 20))
        assert float(rows(job)["EX"]["loss"]) == pytest.approx(LOSS, abs=1)
    # 1.1° north and 0.3° west is 125.6 km, and 5.08 + 1.16 log 125.6 = 7.5.
    estimated = earthquake("測試斷層")
    assert (estimated.magnitude, estimated.magnitude_estimated) == (7.5, True)
    assert earthquake("梅山斷層") == FAULTS["meishan"]
    assert earthquake("loaded:梅山").trace == [[120.4, 23.5], [120.5, 23.6]]


def test_grid_positions_need_their_system_and_twd67_goes_through_twd97(db):
    def content(x, y):
        line = {"type": "LineString", "coordinates": [[x, y], [x, y + 1000]]}
        return json.dumps({"type": "Feature", "geometry": line, "properties": {"name": "F"}})

    assert "--crs" in refusal("faults", content(250_000, 2_650_000), name="f.geojson")[0]
    load("faults", content(250_000, 2_650_000), name="f.geojson", crs="EPSG:3826")
    in_twd97 = Fault.objects.get().lines[0][0]
    assert in_twd97[0] == 121  # the central meridian
    load("faults", content(250_000 - 828, 2_650_000 + 207), name="f.geojson", crs="3828")
    assert Fault.objects.get().lines[0][0] == pytest.approx(in_twd97, abs=1e-4)


def test_bad_maps_are_refused_clearly(db, tmp_path):
    shp = saved(tmp_path, "f.shp")
    assert "Zip the .shp" in refusal("faults", shp.read_bytes(), name="f.shp")[0]
    shp.with_suffix(".dbf").unlink()
    assert ".dbf is missing" in refusal("faults", geodata.with_companions(shp), name="f.zip")[0]
    for damaged in (b"", b"[1]", b"PK\3\4", b"<OGRVRTDataSource/>", b"SQLite format 3\0", b"<kml"):
        assert "damaged" in refusal("faults", damaged, name="f.kml")[0]
    unnamed = frame().rename(columns={"斷層名稱": "a", "E_NAME": "b"}).to_json()
    assert "The file has: a, b." in refusal("faults", unnamed, name="f.json")[0]
    assert refusal("faults", unnamed, name="f.json", name_field="b") == [
        "f.json, line 3, column b [name]: This record has no name."
    ]
    points = frame().set_geometry([shapely.Point(121, 24)] * 3).to_json()
    assert "not a line" in refusal("faults", points, name="f.json")[0]


def test_taiwans_fault_map_loads(db, outside):
    path = outside / "taiwan-active-faults.shp"
    call_command("load", "faults", str(path), stderr=StringIO())
    assert Fault.objects.count() == geopandas.read_file(path)["FAULT_NAME"].nunique()
    built_in, mapped = FAULTS["hsinhua"], earthquake("loaded:Hsinhua")
    ends = sorted([mapped.trace[0], mapped.trace[-1]])
    assert [*ends[0], *ends[1]] == pytest.approx(
        [*built_in.trace[0], *built_in.trace[1]], abs=0.002
    )


def test_a_shakemap_by_api_leaves_what_is_off_its_grid_unassessed(site, manager, api, browse):
    load("assets", bridges("KEL,EX"))
    load("assets", "site,code,kind,lon,lat\nKEL,FAR,bridge,119,24\nKEL,LOST,bridge,,")
    sent = {"shakemap": SimpleUploadedFile("grid.xml", grid(lambda lon, lat: 30))}
    job = api(manager).post("/api/v1/scenarios/", sent, format="multipart").json()["id"]
    jobs.run(job)
    found = rows(Job.objects.get())
    assert [
        (r["status"], r["reason"], r["loss"], r["pga"]) for r in (found["FAR"], found["LOST"])
    ] == [
        ("not_assessed", "off_grid", "", ""),
        ("not_assessed", "no_position", "", ""),
    ]
    assert float(found["EX"]["pga"]) == pytest.approx(0.3)  # with no factor for its ground
    assert reproducing.check(Job.objects.get()).reproduced
    drawn = browse(manager).get(f"/scenarios/{job}/map.json").json()["features"]
    assert [f["properties"]["title"] for f in drawn if "opacity" in f["properties"]] == [
        f"PGA ≥ {level} g" for level in (0.08, 0.16, 0.25)
    ]


def test_a_cut_off_shakemap_is_refused(db):
    with pytest.raises(ValidationError, match="cut off"):
        of_shakemap(grid(lambda lon, lat: 30)[:-60], "grid.xml")


@pytest.mark.parametrize("name", ["shakemap3-loma-prieta.xml", "shakemap-loma-prieta-crop.xml"])
def test_the_loma_prieta_grids_give_their_own_values(db, outside, name):
    text = (outside / name).read_text()
    fields = [part.split('"')[0] for part in text.split(' name="')[1:] if "units" in part[:40]]
    lines = text.split("<grid_data>")[1].split("</grid_data>")[0].strip().splitlines()
    node = dict(
        zip(fields[-len(lines[0].split()) :], lines[len(lines) // 2 + 3].split(), strict=True)
    )
    load("assets", f"site,code,kind,lon,lat\nKEL,B,bridge,{node['LON']},{node['LAT']}")
    job = services.run_scenario(OPERATOR, of_shakemap((outside / name).read_bytes(), name))
    assert float(rows(job)["B"]["sa10"]) == pytest.approx(float(node["PSA10"]) / 100, rel=5e-3)
