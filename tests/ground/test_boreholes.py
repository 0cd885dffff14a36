import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.utils import translation

from core.models import Change, Site
from seismic.ground import services
from seismic.ground.models import Borehole
from tests.ground.samples import LAYER_HEADER, THREE_LAYERS, log
from tests.helpers import export_file, load, refusal

LAYER = {"top_m": 0, "bottom_m": 20, "spt_n": 9, "fines_pct": 10, "unit_weight": 19}


def typed(*rows, **facts):
    """What the form sends."""
    cells = {
        f"layers-{number}-{name}": text
        for number, row in enumerate(rows)
        for name, text in zip(LAYER_HEADER.split(","), row.split(","), strict=True)
    }
    counts = {"layers-TOTAL_FORMS": len(rows), "layers-INITIAL_FORMS": 1}
    return {"code": "BH-1", "water_depth_m": 2, **counts, **cells, **facts}


def test_a_log_is_loaded_once_and_tells_those_who_rest_on_it(wharf):
    heard = []

    def listen(borehole_ids, site_ids, **kwargs):
        heard.append((borehole_ids, site_ids))

    services.changed.connect(listen)
    report = load("boreholes", log(asset="西1號"))
    assert load("boreholes", log(asset="W1")).totals[0]["unchanged"] == 1
    borehole = wharf.boreholes.get()
    assert heard == [({borehole.pk}, {wharf.site_id})]
    assert "stops short of 30 m. The ground class rests on 18 m" in report.warnings[0].cause


def test_a_drillers_table(site):
    content = """孔號,地下水位,上限深度,下限深度,土壤分類,N值,細粒料含量(%),單位重(t/m3)
        A-1,1.5,3,6,CL,4,90,1.8\n,,0,3,SM,>50,12,2\nA-2,,0,3,礫石,50/12cm,,2"""
    load("boreholes", content, site="KEL")
    first, second = Borehole.objects.all()
    assert first.layers[0] == {
        "top_m": 0,
        "bottom_m": 3,
        "soil": "sand",
        "spt_n": 50,
        "fines_pct": 12,
        "unit_weight": pytest.approx(19.6133),
    }
    assert (first.water_depth_m, second.water_depth_m, second.layers[0]["spt_n"]) == (1.5, None, 50)


def test_a_log_may_begin_a_new_site(db):
    load("boreholes", log())
    assert Borehole.objects.get().site == Site.objects.get(code="KEL")


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (log("0,5,9,9,19", "4,9,9,9,19"), "line 3, column top_m: Two layers overlap from 4 to 5 m"),
        (log("0,5,9,9,19", "0,5,9,9,19"), "overlap from 0 to 5 m"),
        (log("2,5,9,9,19"), "nothing from 0 to 2 m"),
        (log("5,0,9,9,19"), "must end below its top"),
        (log("0,5,9,9,1.9"), "multiplied by 9.81"),
        (log("0,5,9,120,19"), "column fines_pct: Must be at most 100"),
        (log("0,5,9,9,19", water="-2"), "column water_depth_m: Give the depth below"),
        (log("0,5,9,9,19") + "\nKEL,BH-1,,3,5,9,9,9,19", "differs from line 2"),
        (log(asset="W9"), "no asset “W9”"),
    ],
    ids=range(9),
)
def test_a_bad_log_is_refused_with_its_cause(site, content, cause):
    [message] = refusal("boreholes", content)
    assert cause in message


@pytest.mark.parametrize("last", ["5,9,x,9,19", "5,9,9,9,19,shifted"])
def test_skipping_a_bad_line_skips_its_whole_borehole(site, last):
    content = log("0,5,9,9,19", last) + "\nKEL,BH-2,,2,0,5,9,9,19"
    assert load("boreholes", content, skip_bad=True).bad_rows == 2
    assert Borehole.objects.get().code == "BH-2"


@pytest.mark.parametrize(
    ("file_format", "language"), [("csv", "en"), ("csv", "zh-hant"), ("xlsx", "zh-hant")]
)
def test_an_export_loads_back(wharf, manager, file_format, language):
    layer = LAYER | {"soil": "silt", "saturated_unit_weight": 19.5, "clay_pct": 4}
    layer |= {"plasticity_index": 7, "vs_m_s": 150.5, "n_correction": 1.125}
    facts = {"lon": 121.7, "lat": 25.1, "ground_level_m": -3, "water_depth_m": 0, "notes": "=a\nb"}
    made = Borehole(site=wharf.site, asset=wharf, code="01", layers=[layer], **facts)
    services.save_borehole(manager, made)
    with translation.override(language):
        content = export_file("boreholes", file_format, in_words=language != "en")
    before = list(Borehole.objects.values("code", "asset", "layers", *facts))
    services.delete_borehole(manager, made)
    assert not load("boreholes", content, name=f"b.{file_format}").errors
    assert list(Borehole.objects.values("code", "asset", "layers", *facts)) == before


def test_entering_a_log_twice_adds_it_once_and_the_page_assesses_it(wharf, manager, browse):
    client, sent = browse(manager), typed(*THREE_LAYERS, ",,,,", site=wharf.site_id, asset="w1")
    for _click in range(2):
        page = client.post("/ground/boreholes/new/", sent).url
    assert page == wharf.boreholes.get().get_absolute_url()
    assert "This earthquake is assumed" in client.get(page).text
    shown = client.get(page, {"pga": 0.24, "magnitude": 7.3}).text
    assert all(text in shown for text in ("<strong>22.5", "0.600", "0.833", "1.187", "Very high"))
    assert "This earthquake is assumed" not in shown
    assert "Enter a number" in client.get(page, {"pga": "nan"}).text


def test_the_form_marks_the_layer_and_keeps_what_was_typed(site, manager, browse):
    sent = typed("0,5,9,9,19", ",,,,", "4.25,9,9,9,19", site=site.pk)
    answer = browse(manager).post("/ground/boreholes/new/", sent)
    assert answer.context["form"].rows[2].errors == {
        "top_m": ["Two layers overlap from 4.25 to 5 m."]
    }
    assert 'value="4.25"' in answer.text
    empty = browse(manager).post("/ground/boreholes/new/", typed(",,,,", site=site.pk))
    assert "has no layers" in empty.text


def test_an_edit_keeps_the_untouched_rows_and_the_second_editor_is_told(site, manager, browse):
    load("boreholes", log())
    client, page = browse(manager), Borehole.objects.get().get_absolute_url()
    sent = typed(*THREE_LAYERS, seen_version=1, water_depth_m=3)
    assert client.post(f"{page}edit/", sent).url == page
    assert Change.objects.first().after == {"water_depth_m": 3}
    assert "Someone else changed" in client.post(f"{page}edit/", sent | {"water_depth_m": 4}).text
    assert client.post(f"{page}delete/", {"version": 1}).url == page
    assert client.post(f"{page}delete/", {"version": 2}).url == "/ground/"
    assert len(Change.objects.first().before["layers"]) == 4


def test_a_short_log_is_never_shown_as_safe(site, inspector, browse):
    load("boreholes", log("0,8,60,10,20"))
    shown = browse(inspector).get(Borehole.objects.get().get_absolute_url()).text
    assert "stops short of 20 m, so liquefaction is not assessed at 8–20 m" in shown
    assert "Very low" not in shown


def test_the_api(wharf, manager, api):
    client, body = api(manager), {"site": "KEL", "code": "B", "water_depth_m": 2}
    overlapping = client.post("/api/v1/boreholes/", body | {"layers": [LAYER, LAYER]})
    assert "Layer 2, top_m: Two layers overlap" in overlapping.json()["fields"]["layers"][0]
    made = client.post("/api/v1/boreholes/", body | {"layers": [LAYER]}).json()
    route = f"/api/v1/boreholes/{made['id']}/"
    assert client.patch(route, {"layers": [{"top_m": 0}]}).status_code == 400
    assert client.patch(route, {"layers": [LAYER | {"n": 3}]}).status_code == 400
    assert client.patch(route, {"asset_id": wharf.pk}).json()["asset"] == "KEL-W1"
    assert (
        client.patch(route, {"layers": client.get(route).json()["layers"]}).json()["version"] == 2
    )
    load("boreholes", log(code="B"))
    found = client.get(f"{route}liquefaction/", {"pga": 0.24, "magnitude": 7.3}).json()
    assert (found["pl"], found["risk"], found["ground"]) == (
        pytest.approx(22.505, 1e-4),
        "very_high",
        "medium",
    )
    assert client.get(f"{route}liquefaction/", {"pga": 0}).status_code == 400


@pytest.mark.parametrize(
    "path", ["/ground/", "/api/v1/boreholes/", "/api/v1/exports/boreholes.csv"]
)
def test_more_boreholes_take_no_more_queries(wharf, manager, browse, path):
    counts = []
    for codes in ("A", "BCD"):
        for code in codes:
            load("boreholes", log(code=code, asset="W1"))
        client = browse(manager)
        with CaptureQueriesContext(connection) as made:
            assert client.get(path).status_code == 200
        counts.append(len(made))
    assert counts[0] == counts[1]
