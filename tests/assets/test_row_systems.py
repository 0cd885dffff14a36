"""A column that names each row's coordinate system is used, and a disagreement is refused."""

import pyproj
import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from assets.models import Asset
from core.imports.models import Import
from seismic.ground.models import Borehole
from tests.helpers import attempt, load, refusal

pytestmark = pytest.mark.django_db

PLACE = (121.74, 25.14)
X, Y = pyproj.Proj(3826)(*PLACE)
OLD = (X - 828.589, Y + 206.915)  # EPSG's shift between the two grids
DEGREES_97, DEGREES_67 = (
    "{},{}".format(*pair) for pair in (PLACE, pyproj.Proj(3828)(*OLD, inverse=True))
)
GRID_97, GRID_67, ZONE_119 = (
    "{},{}".format(*pair) for pair in ((X, Y), OLD, pyproj.Proj(3825)(*PLACE))
)
HERE = pytest.approx(PLACE, abs=1e-5)  # a metre


def table(header, *rows):
    lines = (f"K,W{number},wharf,{row}" for number, row in enumerate(rows))
    return "\n".join([f"site,code,kind,{header}", *lines])


@pytest.mark.parametrize(
    ("header", "rows", "crs"),
    [
        ("經度,緯度,坐標系統", [f"{DEGREES_67},TWD67", f"{DEGREES_97},WGS 84", ",,?"], ""),
        ("lon,lat,crs", [f"{DEGREES_67},3821", f"{DEGREES_67},67", f"{DEGREES_97},3826"], ""),
        ("lon,lat,座標系統", [f"{DEGREES_97},", f"{DEGREES_97},TWD97"], ""),
        ("x,y,EPSG", [f"{GRID_97},3826", f"{GRID_67},EPSG:3828", f"{DEGREES_97},4326"], ""),
        ("x,y,crs", [f"{ZONE_119},TWD97 119分帶", f"{GRID_67},TWD67 / TM2 zone 121"], ""),
        ("x,y,crs", [f"{GRID_67},TWD67", f"{GRID_67},", f"{GRID_67},二度分帶"], "3828"),
        ("x,y,lon,lat,crs", [f"{GRID_67},{DEGREES_97},3828", f"{GRID_97},{DEGREES_97},97"], ""),
    ],
)
def test_each_row_is_read_in_its_own_system(header, rows, crs):
    load("assets", table(header, *rows), crs=crs)
    places = list(Asset.objects.exclude(lon=None).values_list("lon", "lat"))
    assert places == [HERE for row in rows if not row.startswith(",")]


@pytest.mark.parametrize(
    ("header", "rows", "crs", "words"),
    [
        ("x,y,crs", [f"{GRID_97},TWD97", f"{GRID_67},TWD67"], "3826", "is in “TWD67”"),
        ("x,y,crs", [f"{GRID_97},3826", f"{ZONE_119},3825"], "3826", "is in “3825”"),
        ("x (EPSG:3826),y,crs", [f"{GRID_97},", f"{GRID_67},3828"], "", "is in “3828”"),
        ("lon,lat,crs", [f"{DEGREES_67},", f"{DEGREES_97},WGS84"], "3821", "is in “WGS84”"),
        ("lon,lat,crs", [f"{DEGREES_67},TWD67", f"{DEGREES_67},"], "", "is unclear"),
        ("lon,lat,crs", [f"{DEGREES_97},", f"{DEGREES_67},TWD67轉TWD97"], "", "is unclear"),
        ("x,y,crs", [f"{GRID_97},3826", f"{ZONE_119},TWD97"], "", "need their coordinate system"),
        ("x,y,lon,lat,crs", [f"{GRID_67},,,67", f",,{DEGREES_67},67"], "3828", "is in “67”"),
    ],
)
def test_a_row_whose_system_is_in_doubt_is_refused(header, rows, crs, words):
    [error] = refusal("assets", table(header, *rows), crs=crs)
    assert "line 3" in error
    assert words in error


def test_bad_lines_keep_their_systems(admin_user, browse):
    content = table("x,y,crs,length_m", f"{GRID_97},3826,bad", f"{GRID_67},3828,bad")
    client = browse(admin_user)
    client.post("/files/load/assets/", {"file": SimpleUploadedFile("a.csv", content.encode())})
    lines = client.get(f"{Import.objects.get().get_absolute_url()}bad-lines.csv").getvalue()
    load("assets", lines.replace(b",bad", b",5"))
    assert list(Asset.objects.values_list("lon", "lat")) == [HERE, HERE]


def test_units_and_boreholes_take_the_column_too(wharf):
    load("units", f"site,asset,unit,lon,lat,坐標系統\nKEL,{wharf.code},B9,{DEGREES_67},TWD67")
    assert wharf.units.values_list("lon", "lat").exclude(lon=None).get() == HERE
    header = (
        "site,borehole,lon,lat,坐標系統,water_depth_m,top_m,bottom_m,spt_n,fines_pct,unit_weight"
    )
    log = f"{header}\nKEL,H1,{DEGREES_67},TWD67,2,0,5,9,10,19\n,,,,,,5,20,9,10,19"
    assert attempt("boreholes", log, crs="4326").refused
    load("boreholes", log)
    assert Borehole.objects.values_list("lon", "lat").get() == HERE
