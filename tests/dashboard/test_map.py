import pytest

from assets import clusters
from assets.models import Asset
from tests.helpers import load, survey


@pytest.fixture
def crowd(wharf, monkeypatch):
    """Three wharves at Keelung, of which W2 is the worst, and one far to the south."""
    monkeypatch.setattr(clusters, "MOST_MARKERS", 3)
    places = ("W2,121.7401,25.1401", "W3,121.7402,25.1402", "FAR,120.3,22.6", "NOWHERE,,")
    load("assets", "\n".join(["code,lon,lat,kind", *(f"{p},wharf" for p in places)]), site="KEL")
    survey("2020-01-01", "routine", "B01,beam,B1,crack,2,1m")
    survey("2020-01-01", "routine", "B01,beam,B1,crack,b,1m", scheme="mlit")
    survey("2020-01-01", "routine", "B01,beam,B1,crack,4,1m", asset="W2", create=True)
    Asset.objects.filter(code="W3").update(operating_status="closed")


@pytest.fixture
def fetch(crowd, manager, browse):
    return lambda query="": browse(manager).get(f"/assets/map.json?{query}")


def test_neighbours_share_a_marker_that_shows_the_worst_of_them(fetch):
    data = fetch().json()
    alone, shared = (feature["properties"] for feature in data["features"])
    assert alone["title"] == "KEL-FAR"
    assert [shared[key] for key in ("count", "mark", "level", "status")] == [3, "4", 4, "closed"]
    assert data["bbox"] == [120.3, 22.6, 121.7402, 25.1402]
    assert data["note"].endswith("for want of a position: 1")


def test_a_closer_view_has_each_asset_that_is_in_it(fetch):
    features = fetch("bbox=121.7,25.1,121.8,25.2").json()["features"]
    titles = {feature["properties"]["title"] for feature in features}
    assert titles == {"KEL-W1 西1號", "KEL-W2", "KEL-W3"}


def test_a_scheme_shows_its_own_assets_and_grades(fetch):
    assert [f["properties"]["mark"] for f in fetch("scheme=mlit").json()["features"]] == ["B"]
    assert fetch("scheme=none").json()["features"] == []
    assert fetch("scheme=%00").status_code == 400


@pytest.mark.parametrize("box", ["", "1,2,3", "a,b,c,d", "nan,0,1,1", "0,0,inf,1", "2,0,1,1"])
def test_a_bad_view_is_refused(fetch, box):
    assert fetch(f"bbox={box}").status_code == 400
