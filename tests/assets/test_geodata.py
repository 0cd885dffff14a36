"""GIS files and coordinate systems, in and out. GDAL writes the files that come in."""

import json
import sqlite3
from contextlib import closing
from io import BytesIO, StringIO
from zipfile import ZipFile

import geopandas
import pyproj
import pytest
import shapely
from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.management import call_command
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from assets.methods import angles
from assets.models import Asset, Unit
from core.imports import services as imports
from core.models import Change
from core.tables import geodata
from tests.helpers import attempt, export_file, exported, load, refusal, survey

pytestmark = pytest.mark.django_db

NAMES = ["西1號碼頭", "許功蓋橋"]  # the second bytes of 許功蓋 in Big5 are backslashes
PLACES = [(121.74, 25.14), (120.7, 24.0)]
FACTS = {"編號": ["W1", "007"], "名稱": NAMES, "kind": ["碼頭", "bridge"], "spans": [None, 3]}
HEADER = "site,code,kind"


def frame(shapes=None, **more):
    shapes = shapes or [*map(shapely.Point, PLACES)]
    return geopandas.GeoDataFrame(FACTS | more, geometry=shapes, crs=4326)


def content_of(path):
    return geodata.with_companions(path) if path.suffix == ".shp" else path.read_bytes()


def places():
    return list(Asset.objects.order_by("pk").values_list("lon", "lat"))


def near(*pairs, within=2e-7):
    return [pytest.approx(pair, abs=within) for pair in pairs]


def warned(report, words):
    return any(words in message.cause for message in report.warnings)


def zipped(**members):
    content = BytesIO()
    with ZipFile(content, "w") as archive:
        for name, data in members.items():
            archive.writestr(name, data)
    return content.getvalue()


@pytest.mark.parametrize(
    ("name", "crs", "options", "without"),
    [
        ("a.geojson", 4326, {}, ""),
        ("a.geojson", 3826, {}, ""),
        ("a.gpkg", 3826, {}, ""),
        ("a.gpkg", 3857, {}, ""),
        ("a.kml", 4326, {"driver": "KML"}, ""),
        ("a.kml", 4326, {"driver": "LIBKML"}, ""),
        ("a.shp", 3826, {"encoding": "utf-8"}, ""),
        ("a.shp", 3826, {"encoding": "utf-8"}, ".cpg"),
        ("a.shp", 3826, {"encoding": "cp950"}, ""),
        ("a.shp", 3826, {"encoding": "cp950"}, ".cpg"),
        ("a.shp", 4326, {}, ".prj"),
    ],
)
def test_every_format_gives_the_same_assets(tmp_path, name, crs, options, without):
    path = tmp_path / name
    frame().to_crs(crs).to_file(path, **options)
    if without:
        path.with_suffix(without).unlink()
    call_command("load", "assets", str(path), "--site", "KEL", stderr=StringIO())
    stored = Asset.objects.order_by("pk").values_list("code", "name", "kind", "spans")
    assert list(stored) == [("W1", NAMES[0], "wharf", None), ("007", NAMES[1], "bridge", 3)]
    assert places() == near(*PLACES)
    content = content_of(path) if name == "a.shp" else zipped(**{f"d/{name}": path.read_bytes()})
    assert load("assets", content, name="a.zip", site="KEL").totals[0]["unchanged"] == 2


@pytest.mark.filterwarnings("ignore:.*(truncated|laundered)")
def test_a_shapefiles_cut_names_are_known_and_its_grid_needs_a_system(tmp_path):
    path = tmp_path / "a.shp"
    frame(structure_type=["pier", "arch"], X=[1, 2]).to_crs(3826).to_file(path)
    named = content_of(path)
    assert "EPSG:3826" in refusal("assets", named, name="a.zip", site="K", crs="3828")[0]
    path.with_suffix(".prj").unlink()
    assert "--crs" in refusal("assets", content_of(path), name="a.zip", site="K")[0]
    report = load("assets", content_of(path), name="a.zip", site="K", crs="3826")
    assert warned(report, "from the shapes, and not from: X")
    assert Asset.objects.get(code="007").structure_type == "arch"
    assert places() == near(*PLACES)


def test_lines_and_areas_are_placed_at_their_middle():
    line = shapely.LineString([(121, 24), (121.1, 24), (121.1, 24.3)])  # 0.4 long
    square = shapely.box(120, 23, 120.2, 23.2)
    report = load("assets", frame([line, square]).to_json(), name="a.json", site="K")
    assert places() == near((121.1, 24.1), (120.1, 23.1))
    assert warned(report, "placed at its middle: 2")


def test_the_layer_is_found_by_its_attributes_or_named(tmp_path):
    path = tmp_path / "a.gpkg"
    frame().to_file(path, layer="wharves")
    frame()[["geometry"]].to_crs(3826).to_file(path, layer="coast")
    assert warned(attempt("assets", path.read_bytes(), name="a.gpkg", site="K"), "Not read: coast")
    frame(編號=["A", "B"]).to_file(path, layer="planned")
    assert "--sheet" in refusal("assets", path.read_bytes(), name="a.gpkg", site="K")[0]
    load("assets", path.read_bytes(), name="a.gpkg", site="K", sheet="planned")
    assert Asset.objects.count() == 4


def test_google_earths_placemarks_load_with_a_kind_given(wharf):
    kml = """<kml xmlns="http://www.opengis.net/kml/2.2"><Document><Folder><name>Port</name>
      <Placemark><name>B1</name><description><![CDATA[<b>Old</b> &amp; low]]></description>
        <Point><coordinates> 121.5, 25.1,0 </coordinates></Point></Placemark></Folder>
      <Placemark><name>B2</name><description><![CDATA[<table><tr><td>長度</td><td>12</td></tr>
        <tr bgcolor="#eee"><td>完工年</td><td>&lt;Null&gt;</td></tr></table>]]></description>
      </Placemark></Document></kml>"""
    assert "--asset-kind" in refusal("assets", kml, name="a.kml", site="KEL")[0]
    load("assets", zipped(**{"doc.kml": kml}), name="a.kmz", site="KEL", asset_kind="bridge")
    bridges = Asset.objects.filter(kind="bridge").values_list("code", "notes", "lon", "length_m")
    assert list(bridges) == [("B1", "Old & low", 121.5, None), ("B2", "", None, 12)]
    load("units", kml, name="a.kml", site="KEL", asset="W1")
    assert list(Unit.objects.values_list("lon", "length_m")) == [(121.5, 10), (None, 12)]


@pytest.mark.parametrize(
    ("lon", "lat"),
    [
        ("121°44'24\"E", "25°08'24\"N"),
        ("121° 44′ 24.0″", "25º8’24”"),
        ("東經121度44分24秒", "北緯２５度０８分２４秒"),
        ("E121°44.4'", "N25°08.4"),
        ("121 44 24", "25-08-24"),
        ("121.74 E", "25.14°n"),
    ],
)
def test_degrees_minutes_and_seconds(lon, lat):
    load("assets", f"site\tcode\tkind\t經度\t緯度\nK\tA\twharf\t{lon}\t{lat}")
    assert places() == [(121.74, 25.14)]


@pytest.mark.parametrize(
    "lon", ["121°61'00", "121°44'75", "121.5°30'", "-121°44'W", "25°08'N", "E121°44'E", "1214424"]
)
def test_an_angle_that_cannot_be_right_is_refused(lon):
    assert "line 2, column lon" in refusal("assets", f"{HEADER},lon,lat\nK,A,wharf,{lon},25")[0]


@given(st.integers(0, 179), st.integers(0, 59), st.integers(0, 5999), st.sampled_from("EW-"))
def test_any_angle_is_read_with_its_sign(whole, minutes, hundredths, side):
    text = f"{whole}°{minutes:02d}'{hundredths / 100}\""
    size = whole + minutes / 60 + hundredths / 360_000
    read = angles.read(f"-{text}" if side == "-" else text + side)
    assert read[0] == pytest.approx(size if side == "E" else -size, abs=1e-8)


@pytest.mark.parametrize(("x", "y"), [(324_000, 2_781_000), (176_000, 2_501_000)])
def test_twd67_lands_where_the_four_parameter_formula_puts_it(x, y):
    """That formula is in common use on the main island, and good to about 2 m."""
    a, b = 0.00001549, 0.000006521
    x97, y97 = x + 807.8 + a * x + b * y, y - 248.6 + a * y + b * x
    lon67, lat67 = pyproj.Proj(3828)(x, y, inverse=True)
    load("assets", f"{HEADER},X坐標,Y坐標\nK,A,wharf,{x97},{y97}", crs="EPSG:3826")
    load("assets", f"{HEADER},TWD67_X,TWD67_Y\nK,B,wharf,{x},{y}", crs="3828")
    load("assets", f"{HEADER},經度(TWD67),緯度(TWD67)\nK,C,wharf,{lon67},{lat67}", crs="3821")
    twd97, *twd67 = places()
    assert twd97 == pytest.approx(pyproj.Proj(3826)(x97, y97, inverse=True), abs=1e-7)
    assert twd67 == near(twd97, twd97, within=7e-5)  # 7 m, which EPSG states for its shift


def test_units_take_grid_positions_and_a_surveyors_axes(wharf):
    report = load("units", "site,asset,unit,x,y\nKEL,W1,B01,2650000,250000", crs="3826")
    assert warned(report, "read swapped")
    assert wharf.units.get(code="B01").lon == 121  # the central meridian


@pytest.mark.parametrize(
    ("headings", "cells", "crs", "expected"),
    [
        ("x,y", "324000,2781000", "", "need their coordinate system (--crs)"),
        ("x,y", "121.7,25.1", "", "4326 for degrees"),
        ("lon,lat", "324000,2781000", "", "--crs"),
        ("x,y", "324000,2781000", "4326", "--crs"),
        ("x,y", "121.7,25.1", "3826", "is a grid"),
        ("lon,lat", "121.7,25.1", "3828", "is a grid"),
        ("x,y", "324000,", "3826", "needs both X and Y"),
        ("x,y", "324000,278100", "3826", "outside the area of TWD97"),
        ("x,y", "307000,2606000", "3827", "outside the area of TWD67"),  # Penghu has no shift
        ("lon,lat", "121.7,25.1", "4019", "cannot be converted exactly"),
        ("X(TWD67),Y(TWD67)", "324000,2781000", "3826", "names another system"),
        ("TWD67經度,TWD67緯度", "121.7,25.1", "", "names another system"),
        ("經度,緯度\n,,,TWD67,TWD67", "121.7,25.1", "", "names another system"),
        ("x,y,lon,lat", "250000,2650000,121.01,23.95", "3826", "not where the row's longitude"),
        ("x,y", "324000,2781000", "TWD", "is no EPSG code"),
        ("x,y", "324000,2781000", "5703", "no system of positions"),
    ],
)
def test_a_position_in_doubt_is_refused(headings, cells, crs, expected):
    assert expected in refusal("assets", f"{HEADER},{headings}\nK,A,wharf,{cells}", crs=crs)[0]


def test_a_grid_beside_degrees_is_passed_over_with_a_warning():
    report = load("assets", f"{HEADER},x,y,lon,lat\nK,A,wharf,1,2,121.5,25")
    assert warned(report, "not used: x, y")
    assert places() == [(121.5, 25)]


def test_a_kml_link_is_not_followed(tmp_path):
    other = tmp_path / "other.kml"
    frame().to_file(other, driver="KML")
    link = f"<kml><Document><NetworkLink><Link><href>{other}</href></Link></NetworkLink>"
    assert "no shapes" in refusal("assets", f"{link}</Document></kml>", name="a.kml")[0]
    entity = f'<!DOCTYPE kml [<!ENTITY e SYSTEM "{other.as_uri()}">]><kml>&e;</kml>'
    assert "damaged" in refusal("assets", entity, name="a.kml")[0]


def test_a_geopackages_views_are_not_run(tmp_path):
    path = tmp_path / "a.gpkg"
    frame().to_file(path, layer="a", SPATIAL_INDEX="NO")
    with closing(sqlite3.connect(path)) as database:
        database.executescript("ALTER TABLE a RENAME TO b; CREATE VIEW a AS SELECT * FROM b")
    assert "no shapes" in refusal("assets", path.read_bytes(), name="a.gpkg", site="K")[0]


def test_a_system_that_names_a_file_is_not_used(tmp_path):
    path = tmp_path / "a.shp"
    frame().to_file(path)
    prj = path.with_suffix(".prj")
    prj.write_text(f'{prj.read_text()[:-1]},EXTENSION["PROJ4","+init={tmp_path}/other:1"]]')
    assert "--crs" in refusal("assets", content_of(path), name="a.zip", site="K")[0]


@pytest.fixture(scope="module")
def samples(tmp_path_factory):
    folder = tmp_path_factory.mktemp("maps")
    paths = [folder / f"a.{suffix}" for suffix in ("geojson", "kml", "gpkg", "shp")]
    for path in paths:
        shapes = [shapely.LineString(PLACES), shapely.box(120, 23, 121, 24)]
        frame(None if path.suffix == ".shp" else shapes).to_file(
            path, driver="KML" if path.suffix == ".kml" else None
        )
    return [*map(content_of, paths)]


@settings(max_examples=150, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(st.integers(0, 3), st.floats(0, 1), st.integers(0, 9), st.binary(max_size=6))
def test_a_damaged_map_is_loaded_or_refused_and_never_crashes(samples, which, at, cut, junk):
    at = int(at * len(samples[which]))
    content = samples[which][:at] + junk + samples[which][at + cut :]
    report = attempt("assets", content, name="a.zip", site="K", dry_run=True)
    assert report.refused == bool(report.errors)


@pytest.fixture
def register(wharf, bridge):
    load(
        "assets",
        f"{HEADER},name,replacement_cost,retrofitted,year_built,zone_pga,chainage,notes\n"
        'KEL,B1,bridge,=1+1,1234567890123.45,no,民國85年,0.28,19k+121,"a\nb"\nKEL,007,seawall,,,,,,,',
    )
    load("units", "site,asset,unit,lon,lat,counts\nKEL,W1,B01,121.741,25.141,beam=5")
    Asset.objects.filter(code="W1").update(lon=121.74000000000123456)  # as the API can
    survey("2020-01-01", "periodic", "B01,beam,B1,spall,4,2m2")


@pytest.mark.parametrize("file_format", ["geojson", "gpkg", "csv", "xlsx"])
def test_an_export_loads_back_with_no_change(register, file_format):
    logged = Change.objects.count()
    for kind in ("assets", "units", *(["findings"] if file_format in ("csv", "xlsx") else [])):
        content = export_file(kind, file_format, in_words=True)
        report = load(kind, content, name=f"a.{file_format}")
        assert not [each for each in report.warnings if kind != "findings"]
        assert all(t["unchanged"] and not t["created"] + t["changed"] for t in report.totals)
    assert Change.objects.count() == logged


@pytest.mark.parametrize("file_format", ["geojson", "gpkg"])
def test_a_map_has_condition_and_risk(register, tmp_path, file_format):
    def read(kind, key):
        path = tmp_path / f"{kind}.{file_format}"
        call_command("export", kind, str(path), stderr=StringIO())
        return geopandas.read_file(path, layer=kind).set_index(key)

    assert set(read("assets", "code")["risk"]) == {"not_assessed"}
    call_command("assess", "annual", "--out", str(tmp_path / "a.csv"), stderr=StringIO())
    assets, units = read("assets", "code"), read("units", "unit")
    wharf, bridge = assets.loc["W1"], assets.loc["B1"]
    [condition] = exported("conditions", asset="W1")
    [annual] = exported("annual", asset="B1")
    assert (assets.crs, bridge.geometry.coords[0]) == (4326, (120.7, 24))
    assert assets.loc["007"].geometry is None
    assert (wharf["grade"], wharf["level"], bridge["condition"]) == ("4", 4, "not_inspected")
    assert wharf["index"] == pytest.approx(float(condition["index"]))
    assert bridge["annual_loss"] == pytest.approx(float(annual["annual_loss"]), rel=1e-5)
    assert (bridge["risk"], bridge["risk_stale"], bridge["year_built"]) == ("assessed", False, 1996)
    assert (wharf["risk"], assets["annual_loss"].count()) == ("not_assessed", 1)
    assert list(units.loc[["B01", "B02"], "grade"]) == ["4", "1"]
    load("assets", f"{HEADER},skew_deg\nKEL,B1,bridge,20")
    assert read("assets", "code").loc["B1", "risk_stale"]


def test_the_list_and_the_api_give_maps_of_the_users_own_sites(
    register, manager, browse, api, tmp_path
):
    load("assets", f"{HEADER}\nTXG,X1,bridge")
    link = "/files/export/assets.geojson?kind=bridge"
    assert link in browse(manager).get("/assets/?kind=bridge").text
    features = json.loads(browse(manager, "zh-hant").get(link).content)["features"]
    assert [(f["properties"]["code"], f["properties"]["kind"]) for f in features] == [
        ("B1", "bridge")
    ]
    for query, count in (("", 3), ("?kind=groyne", 0)):
        path = tmp_path / f"{count}.gpkg"
        path.write_bytes(api(manager).get(f"/api/v1/exports/assets.gpkg{query}").content)
        assert len(geopandas.read_file(path)) == count


def test_the_upload_page_previews_a_map_or_says_what_it_lacks(tmp_path, manager):
    path = tmp_path / "a.shp"
    frame().to_crs(3826).to_file(path)
    path.with_suffix(".prj").unlink()

    def checked(**options):
        file = SimpleUploadedFile("a.zip", content_of(path))
        return imports.receive(manager, "assets", file, {"site": "KEL", **options})

    assert "--crs" in str(checked().outcome)
    assert [tuple(each[:2]) for each in checked(crs="3826").positions] == near(*PLACES)
