"""Small reports in the two formats."""

import json
from datetime import UTC, datetime, timedelta
from zoneinfo import ZoneInfo

TAIPEI = ZoneInfo("Asia/Taipei")
VERSION_3 = ("LON", "LAT", "PGA", "PGV", "MMI", "PSA03", "PSA10")
VERSION_4 = ("LON", "LAT", "MMI", "PGA", "PGV", "PSA03", "PSA10")


def minutes_ago(minutes):
    return datetime.now(UTC).replace(microsecond=0) - timedelta(minutes=minutes)


def grid(
    pga=lambda lon, lat: 40,
    *,
    lons=(120, 121, 122),
    lats=(25, 24, 23),
    columns=VERSION_4,
    unit="%g",
    time="2024-04-02T23:58:11",
    event_id="us1",
    version=1,
    magnitude=7.1,
    at=(121, 24),
    event_type="ACTUAL",
    edit=lambda rows: rows,
):
    """Sa(0.3) is twice the PGA, and Sa(1.0) is 1.5 times it."""

    def row(lon, lat):
        a = pga(lon, lat)
        cells = {"LON": lon, "LAT": lat, "PGA": a, "PSA03": 2 * a, "PSA10": 1.5 * a}
        return " ".join(str(cells.get(name, 7)) for name in columns)

    fields = "\n".join(
        f'<grid_field index="{n}" name="{name}" units="{unit if name[0] == "P" else "dd"}"/>'
        for n, name in enumerate(columns, start=1)
    )
    rows = "\n".join(edit([row(lon, lat) for lat in lats for lon in lons]))
    time = time if isinstance(time, str) else f"{time:%Y-%m-%dT%H:%M:%S}Z"
    return f"""<?xml version="1.0" encoding="UTF-8" standalone="yes"?>
<shakemap_grid xmlns="http://earthquake.usgs.gov/eqcenter/shakemap" event_id="{event_id}"
 shakemap_version="{version}" shakemap_event_type="{event_type}">
<event magnitude="{magnitude}" depth="12" lon="{at[0]}" lat="{at[1]}" event_timestamp="{time}"
 event_description="Near Hualien"/>
<grid_specification lon_min="{lons[0]}" lon_max="{lons[-1]}" lat_min="{lats[-1]}"
 lat_max="{lats[0]}" nlon="{len(lons)}" nlat="{len(lats)}"/>
{fields}
<grid_data>
{rows}
</grid_data>
</shakemap_grid>
""".encode()


def station(name, lon, lat, gal, unit="gal"):
    recorded = {"unit": unit, "EWComponent": gal, "NSComponent": gal / 2, "VComponent": gal * 2}
    return {"StationName": name, "StationLongitude": lon, "StationLatitude": lat, "pga": recorded}


def report(number=114001, *, time=None, magnitude=7.1, depth=10, at=(121, 24), stations=()):
    time = time or minutes_ago(5)
    written = time if isinstance(time, str) else f"{time.astimezone(TAIPEI):%Y-%m-%d %H:%M:%S}"
    return {
        "EarthquakeNo": number,
        "ReportType": "地震報告",
        "EarthquakeInfo": {
            "OriginTime": written,
            "FocalDepth": depth,
            "Epicenter": {
                "Location": "某縣政府東方  10.0  公里 (位於某縣某鄉)",
                "EpicenterLongitude": at[0],
                "EpicenterLatitude": at[1],
            },
            "EarthquakeMagnitude": {"MagnitudeType": "芮氏規模", "MagnitudeValue": magnitude},
        },
        "Intensity": {"ShakingArea": [{"EqStation": list(stations)}, {"EqStation": []}]},
    }


def cwa(*reports):
    content = {"success": "true", "records": {"Earthquake": list(reports)}}
    return json.dumps(content, ensure_ascii=False).encode()
