import hashlib
import math
import zipfile
from datetime import UTC, datetime
from io import BytesIO

import numpy as np
import pytest
from django.core.exceptions import ValidationError

from seismic import shakemaps
from seismic.methods import shakemap
from tests.events.files import VERSION_3, VERSION_4, grid


def twisted(lon, lat):
    """Bilinear, so interpolation must give it exactly."""
    return 10 + 4 * (lon - 120) + 8 * (lat - 23) + 2 * (lon - 120) * (lat - 23)


def zipped(**members):
    packed = BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(f"{name}.xml", content)
    return packed.getvalue()


@pytest.mark.parametrize(
    "content",
    [
        grid(twisted),
        grid(twisted, columns=VERSION_3, unit="pctg"),
        grid(twisted, unit=""),
        grid(lambda lon, lat: twisted(lon, lat) / 100, unit="g"),
        grid(twisted, edit=lambda rows: rows[4:] + rows[3::-1]),
        b"\xef\xbb\xbf" + grid(twisted).replace(b"\n", b"\r\n"),
        grid(twisted).decode().replace("UTF-8", "UTF-16").encode("utf-16"),
        zipped(grid=grid(twisted), uncertainty=b"<other/>"),
    ],
    ids=["4", "3", "no unit", "g", "shuffled", "bom", "utf-16", "zipped"],
)
def test_every_form_gives_the_same_bilinear_shaking(content):
    # 10 + 4 × 0.25 + 8 × 1.5 + 2 × 0.25 × 1.5 = 23.75, and the corners are 10 and 42.
    found = shakemap.read(content).at([120.25, 120, 122], [24.5, 23, 25])
    assert found.pga == pytest.approx([0.2375, 0.10, 0.42])
    assert found.sa03 == pytest.approx([0.475, 0.20, 0.84])
    assert found.sa10 == pytest.approx([0.35625, 0.15, 0.63])


def test_logarithms_are_undone():
    found = shakemap.read(grid(lambda lon, lat: math.log(0.3), unit="ln(g)")).at([121], [24])
    assert (found.pga[0], found.sa03[0]) == pytest.approx((0.3, 0.09))


def test_off_the_grid_or_with_no_position_shaking_is_unknown():
    found = shakemap.read(grid()).at([119.999, 121, np.nan, -59, 121], [24, 25.001, 24, 24, np.nan])
    assert np.isnan([found.pga, found.sa03, found.sa10]).all()


@pytest.mark.parametrize("lons", [(179, 180, 181), (179, 180, -179), (-181, -180, -179)])
def test_a_grid_may_cross_the_date_line(lons):
    read = shakemap.read(grid(lambda lon, lat: 10 * (lon % 360 - 178), lons=lons))
    assert read.bounds == (179, 23, 181, 25)
    found = read.at([179.5, -179.5, 0, -178], [24] * 4).pga
    assert found == pytest.approx([0.15, 0.25, np.nan, np.nan], nan_ok=True)


@pytest.mark.parametrize("time", ["23:58:11", "23:58:11Z", "23:58:11UTC", "16:58:11PDT"])
def test_the_header_is_read(time):
    read = shakemap.read(grid(time=f"2024-04-02T{time}", version=3))
    assert read.origin_time == datetime(2024, 4, 2, 23, 58, 11, tzinfo=UTC)
    assert (read.event_id, read.version, read.description) == ("us1", 3, "Near Hualien")
    assert (read.magnitude, read.depth_km, read.lon, read.lat) == (7.1, 12, 121, 24)


REFUSED = {
    "is empty": b"",
    "cut off at line": grid()[:-60],
    "has 8 rows where its header says 9": grid(edit=lambda rows: rows[:-1]),
    "Row 9 of the grid is not 7 numbers": grid(edit=lambda rows: [*rows[:-1], "122 23 7 40"]),
    "Row 1 of the grid is not 7": grid(lambda lon, lat: 40).replace(b" 40 ", b" 4,0 ", 1),
    "Row 9 of the grid is off": grid(edit=lambda rows: [*rows[:-1], rows[0]]),
    "Row 2 of the grid is off": grid(lons=(120, 120.5, 122)),
    "exactly one PSA10": grid(columns=VERSION_4[:-1]),
    "unit of PGA is “gal”": grid(unit="gal"),
    "PGA cannot be 40 g": grid(unit="g"),
    "PGA cannot be -1.2": grid(lambda lon, lat: -1.2, unit=""),
    "PGA cannot be nan": grid(lambda lon, lat: math.nan),
    "entities is refused": grid().replace(b"?>", b'?><!DOCTYPE a [<!ENTITY b "c">]>', 1),
    "from 4 to 9, and is 9.5": grid(magnitude=9.5),
    "magnitude is missing or cannot be “nan”": grid(magnitude="nan"),
    "event_timestamp is missing": grid(time="yesterday"),
    "no “shakemap_grid” element": b"<html/>",
    "Line 1 is not well-formed": b"lon,lat\n",
    "archive is damaged": zipped(grid=grid())[:-40],
    "does not hold one grid.xml": zipped(a=grid(), b=grid()),
}


@pytest.mark.parametrize("cause", REFUSED)
def test_a_bad_file_is_refused_with_its_name_and_the_cause(cause):
    with pytest.raises(ValidationError) as refused:
        shakemaps.store(REFUSED[cause], "grid.xml")
    [message] = refused.value.messages
    assert message.startswith("grid.xml: ")
    assert cause in message


def test_an_archive_is_not_unzipped_beyond_the_limit(monkeypatch):
    monkeypatch.setattr(shakemap, "MAX_BYTES", 2**20)
    with pytest.raises(ValidationError, match="larger than 1 MB"):
        shakemaps.check(zipped(grid=grid() + b" " * 2**21))


def test_a_map_is_kept_under_its_hash():
    digest, _ = shakemaps.store(grid(), "grid.xml")
    assert digest == hashlib.sha256(grid()).hexdigest()
    assert shakemaps.stored(digest).at([121], [24]).pga == pytest.approx([0.4])
    with pytest.raises(ValidationError, match="missing"):
        shakemaps.stored("0" * 64)


@pytest.mark.parametrize("name", ["shakemap3-loma-prieta.xml", "shakemap-loma-prieta-crop.xml"])
def test_the_usgs_grids_give_their_own_rows(outside, name):
    content = (outside / name).read_bytes()
    rows = np.loadtxt(content.split(b"grid_data>")[1].splitlines()[1:-1])
    read = shakemap.read(content)
    found = read.at(rows[:, 0], rows[:, 1])
    assert (read.magnitude, read.origin_time.year) == (6.9, 1989)
    # The rows' latitudes are rounded, so they lie a hair off the nodes.
    assert np.allclose([found.pga, found.sa03, found.sa10], rows[:, [2, 5, 6]].T / 100, rtol=0.01)
