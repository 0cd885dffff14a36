import csv
from io import StringIO

import pytest
from django.utils import translation

from assets import catalogue
from assets.fact_sheets import ASSET_FIELDS
from assets.models import STATUS_FIELDS, Asset, Unit
from assets.tables import assets as assets_file
from assets.tables import counts
from core.models import Change, Site
from core.tables.notation import Notation
from tests.helpers import export_file, exported, load, refusal, survey

BRIDGE = {
    "site": "KEL",
    "code": "B1",
    "kind": "bridge",
    "use": "river",
    "managing_office": "北區養護工程分局",
    "span_layout": "25+1@42.5+2@40",
    "route": "國道1號",
    "chainage": "19K+121",
    "deck_area_m2": "4000.5",
    "daily_traffic_pcu": "86000",
    "gradient_pct": "-1.5",
    "widening": "1996: 2 × 3.65 m",
    "girder_type": "slab",
    "bearing_type": "pot",
    "seat_length_cm": "70",
    "restrainers": "no",
    "hinges": "0",
    "pier_height_m": "9.5",
    "hoop_detail": "non_ductile",
    "foundation_type": "caisson",
    "exposed_scour_m": "3",
    "allowable_scour_m": "2",
    "code_era": "1995",
    "design_coefficient": "0.15",
    "seismic_zone": "2",
    "hanshin_grade": "As",
    "retrofit_class": "C",
    "groundwater_m": "2.5",
    "near_slope": "yes",
    "shallow_share": "0.25",
    "nbi_structure_code": "502",
    "nbi_state_code": "41",
}
WHARF = {"site": "KEL", "code": "W1", "kind": "wharf", "structure_type": "sheet_pile"}
WHARF |= {"use": "ferry", "anchorage_type": "raked_pair", "apron_paving": "blocks"}
BREAKWATER = {"site": "KEL", "code": "N", "kind": "breakwater", "construction": "cellular_block"}
UNITS = """site,asset,unit,segment,construction,counts
KEL,N,1,head,rock,slope=3
KEL,B1,S2,,,girder=5; cross_beam=4
KEL,B1,ALL,,,waterway=0
KEL,W1,1,,,"lighting=2,ladder=1"
"""


@pytest.fixture
def register(site):
    content = StringIO()
    writer = csv.DictWriter(content, BRIDGE | WHARF | BREAKWATER)
    writer.writeheader()
    writer.writerows([BRIDGE, WHARF, BREAKWATER])
    load("assets", content.getvalue())
    load("units", UNITS)


def test_every_fact_is_on_the_form_and_in_the_file():
    facts = {field.name for field in Asset._meta.concrete_fields} - {"id", "version"}
    assert facts == {*ASSET_FIELDS, *STATUS_FIELDS} == {c.name for c in assets_file.COLUMNS}


def test_what_is_loaded_is_exported(register):
    rows = {row["code"]: row for row in exported("assets")}
    for given in (BRIDGE, WHARF, BREAKWATER):
        assert given.items() <= rows[given["code"]].items()


@pytest.mark.parametrize("file_format", ["csv", "xlsx"])
@pytest.mark.parametrize("language", ["", "en", "zh-hant"])
def test_an_export_loads_back_unchanged_and_builds_the_same_register(
    register, language, file_format
):
    with translation.override(language or "en"):
        files = {
            k: export_file(k, file_format, in_words=bool(language)) for k in ("assets", "units")
        }
    logged, before = Change.objects.count(), {kind: exported(kind) for kind in files}
    for kind, content in files.items():
        assert not load(kind, content, name=f"back.{file_format}").warnings
    assert Change.objects.count() == logged

    Site.objects.update(code="OLD")
    for kind, content in files.items():
        load(kind, content, name=f"anew.{file_format}")
        assert exported(kind, site="KEL") == before[kind]


def named(text):
    return [pair.split("=") for pair in text.split()]


KINDS = """航道=channel 泊地=anchorage 轉船場=turning_basin 船渠=small_craft_basin
    航道標誌=navigation_aid 防波堤=breakwater 海堤=seawall 護岸=revetment 丁壩=groyne 碼頭=wharf
    貯木池=timber_pond 曳船道=slipway 裝卸機械基礎=crane_foundation"""
BREAKWATERS = """斜坡堤=sloping 直立堤=upright 合成堤=composite 消波塊覆蓋堤=block_covered
    直立消波塊堤=dissipating_block 消波沉箱堤=perforated_caisson 上部斜面沉箱堤=sloping_top"""
WHARVES = """重力式=gravity 直立消波式=wave_absorbing 板樁式=sheet_pile 自立式=cantilever_sheet_pile
    斜樁錨碇式=raked_anchor 前斜樁式=front_raked 雙重板樁式=double_wall 圓筒式=cellular
    棧橋式=pier 圓柱式=column_pier 橋墩式=bridge_pier 離岸式=detached_pier
    平版樁基式=relieving_platform 繫靠船台=dolphin 浮碼頭=floating 繫船浮筒=mooring_buoy"""
BUILT_OF = "沉箱=caisson 方塊=block 空心方塊=cellular_block 混凝土單塊=mass_concrete"
USES = "高架橋=viaduct 穿越橋=over_road 河川橋=river 匝道橋=ramp 跨越橋=overpass 渡槽=aqueduct"
ZONES = "一甲=1A 一乙=1B 二=2 三=3 甲=A 乙=B"


@pytest.mark.parametrize(
    ("kind", "column", "words"),
    [
        ("breakwater", "structure_type", BREAKWATERS),
        ("wharf", "structure_type", WHARVES),
        ("breakwater", "construction", BUILT_OF),
        ("bridge", "use", USES),
        ("bridge", "seismic_zone", ZONES),
    ],
)
def test_the_standards_chinese_terms_load(site, kind, column, words):
    rows = (f"{value},{kind},{word}" for word, value in named(words))
    load("assets", "\n".join([f"code,kind,{column}", *rows]), site="KEL")
    assert dict(Asset.objects.values_list("code", column)) == {v: v for _w, v in named(words)}


def test_the_standards_chinese_kinds_load(site):
    load("assets", "\n".join(["代碼,種類", *(f"{v},{w}" for w, v in named(KINDS))]), site="KEL")
    assert dict(Asset.objects.values_list("code", "kind")) == {v: v for _w, v in named(KINDS)}


def test_units_in_a_header_or_a_cell_are_converted(site):
    load("assets", "code,kind,防落長度 (m),墩高,縱坡 (%)\nB,橋,0.7,950cm,2%", site="KEL")
    assert Asset.objects.values_list("seat_length_cm", "pier_height_m", "gradient_pct").get() == (
        70,
        9.5,
        2,
    )


@pytest.mark.parametrize(
    ("kind", "structure_type", "column", "cell"),
    [
        ("wharf", "", "span_layout", "2@30"),
        ("wharf", "", "use", "viaduct"),
        ("wharf", "pier", "construction", "caisson"),
        ("wharf", "gravity", "anchorage_type", "plate"),
        ("bridge", "", "apron_paving", "asphalt"),
        ("channel", "", "hinges", "0"),
    ],
)
def test_a_fact_must_fit_the_kind_and_the_type(site, kind, structure_type, column, cell):
    content = f"code,kind,structure_type,{column}\nX,{kind},{structure_type},{cell}"
    [error] = refusal("assets", content, site="KEL")
    assert f"column {column}:" in error


def test_a_form_shows_only_what_fits(wharf, bridge, manager, browse):
    def fields(path):
        return browse(manager).get(path).context["form"].fields

    of_wharf, of_bridge = (fields(f"/assets/{asset.pk}/edit/") for asset in (wharf, bridge))
    assert {"span_layout", "hanshin_grade", "spans"} <= of_bridge.keys() - of_wharf.keys()
    assert {"apron_paving", "construction"} <= of_wharf.keys() - of_bridge.keys()
    assert "viaduct" not in dict(of_wharf["use"].choices)
    assert "segment" not in fields(f"/assets/{wharf.pk}/units/new/")


def test_correcting_a_kind_clears_what_the_new_kind_cannot_have(bridge, edit):
    assert edit(f"/assets/{bridge.pk}/edit/", kind="seawall").status_code == 302
    assert Asset.objects.values_list("kind", "span_layout").get() == ("seawall", "")


def test_the_page_says_where_a_figure_comes_from(bridge, manager, browse):
    columns = "width_m,design_year,exposed_scour_m,allowable_scour_m"
    load("assets", f"site,code,kind,{columns}\nKEL,B1,bridge,10,1990,3,2")
    page = browse(manager).get(bridge.get_absolute_url()).text
    assert '1,475 <span class="help">length × width' in page
    assert '1987 code <span class="help">from the year designed' in page
    assert "beyond the allowable depth" in page
    assert ">unknown<" not in page


def test_counts_move_the_index(wharf, edit):
    survey("2020-01-01", "periodic", "B01,beam,B1,spall,4,1m2")
    unit = wharf.units.get(code="B01")
    edit(f"/assets/units/{unit.pk}/edit/", count_beam=2, count_lighting=3)
    types = {each["type"]: each for each in unit.conditions.get().workings["types"]}
    assert (types["beam"]["score"], types["lighting"]["members"]) == ((0 + 100) / 2, 3)


@pytest.mark.parametrize(
    ("cell", "cause"),
    [
        ("apron=2", "from 0 to 1"),
        ("pile=1000", "from 0 to 999"),
        ("wall=1", "cannot be counted"),
        ("fender=3", "field of its own: fender_count"),
        ("boat=1", "not a type of component"),
        ("pile=3; 基樁=4", "counted twice"),
        *((cell, "not a component and its count") for cell in ("pile=-1", "pile=1.5", "pile", "7")),
    ],
)
def test_impossible_counts_are_refused(wharf, cell, cause):
    [error] = refusal("units", f"site,asset,unit,structure_type,counts\nKEL,W1,B01,pier,{cell}")
    assert "column counts" in error
    assert cause in error


@pytest.mark.parametrize(("unit", "cell"), [("ALL", "girder=5"), ("S1", "waterway=1")])
def test_a_bridges_item_is_counted_where_it_is_rated(bridge, unit, cell):
    assert (
        "cannot be counted" in refusal("units", f"site,asset,unit,counts\nKEL,B1,{unit},{cell}")[0]
    )


def test_a_loaded_count_leaves_the_others(wharf):
    for cell in ("pile=10; ladder=1", "基樁：１４支"):
        load("units", f"site,asset,unit,counts\nKEL,W1,B01,{cell}")
    assert Unit.objects.get(code="B01").counts == {"pile": 14, "ladder": 1}


def test_a_new_type_must_fit_the_counts_and_what_was_typed_stays(wharf, edit, api, manager):
    unit = wharf.units.first()
    page = edit(f"/assets/units/{unit.pk}/edit/", structure_type="gravity", count_pile=14).text
    assert "cannot be counted on unit B01: Pile" in page
    assert 'value="14"' in page
    for bad in ({"pile": -1}, {"boat": 1}, {"pile": None}, [1]):
        assert api(manager).patch(f"/api/v1/units/{unit.pk}/", {"counts": bad}).status_code == 400


@pytest.mark.parametrize("language", ["en", "zh-hant"])
@pytest.mark.parametrize("kind", ["wharf", "bridge"])
def test_every_components_name_reads_back_from_a_counts_cell(kind, language):
    every = dict.fromkeys(catalogue.components_for(kind), 1)
    with translation.override(language):
        cell = counts.Counts().in_words(counts.as_text(every))
    assert counts.by_type(counts.Counts().read(cell, Notation()), kind) == every
