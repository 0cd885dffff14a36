import re
from html import unescape
from io import BytesIO

import openpyxl
import pytest

from core.changes import differences
from core.documents import pdf
from core.models import Change
from seismic.wharves import keys, sheet
from seismic.wharves.forms import SectionForm
from seismic.wharves.models import Analysis, Section
from tests.helpers import load
from tests.wharves.sections import SITE, example, store, subject, work

ANALYSIS = {"level": "II", "grade": 2, "date": "2020-01-01", "author": "A firm", "reference": "R1"}


def typed(name, **changes):
    """An example as its form sends it."""
    values, form = example(name, **changes), {"seen_version": 0}
    for key, value in values.items():
        if isinstance(value, list):
            form |= {f"{key}-{n}-{k}": v for n, row in enumerate(value) for k, v in row.items()}
        else:
            form[key] = value
    return form


@pytest.fixture
def units(wharf):
    return list(wharf.units.all())


def edit(unit):
    return f"/wharf-checks/units/{unit.pk}/section/"


def words(page):
    return " ".join(re.sub(r"<[^>]+>", " ", page.text).split())


@pytest.mark.parametrize("name", ["gravity", "sheet_pile", "pier", "cellular"])
@pytest.mark.parametrize("language", ["en", "zh-hant"])
def test_each_type_goes_in_by_the_form_and_comes_back_unchanged(
    site, manager, browse, name, language
):
    load("assets", "site,code,kind\nKEL,W1,wharf")
    load("units", "site,asset,unit\nKEL,W1,B01")
    unit, pages = site.assets.get().units.get(), browse(manager, language)
    saved = pages.post(f"{edit(unit)}?type={name}", typed(name, **SITE), follow=True)
    assert "section-drawing" in saved.text
    assert Section.objects.get().values == example(name, **SITE)
    form = pages.get(edit(unit)).context["form"]
    again = {field.name: field.value() for field in form if field.value() is not None}
    assert pages.post(edit(unit), again).status_code == 302
    assert Section.objects.get().version == 1


def test_one_save_serves_several_units_and_a_double_click_adds_nothing(units, manager, browse):
    form = typed("pier") | {"also": [f"{units[1].pk}:0"]}
    assert [browse(manager).post(edit(units[0]), form).status_code for _ in "12"] == [302, 302]
    assert (
        Section.objects.count() == Change.objects.filter(record__startswith="wharves").count() == 2
    )


def test_the_change_log_shows_only_the_values_that_changed(site, manager, browse):
    load("assets", "site,code,kind\nKEL,W1,wharf")
    load("units", "site,asset,unit\nKEL,W1,B01")
    before = example("sheet_pile")
    upper, lower = before["soil"]
    store("sheet_pile", units=["B01"])
    store("sheet_pile", units=["B01"], tie_spacing_m=2, soil=[upper, lower | {"friction_deg": 31}])
    latest = Change.objects.filter(record__startswith="wharves").first()
    assert {label.partition(" › ")[2]: values for label, *values in differences(latest)} == {
        "tie_spacing_m": [before["tie_spacing_m"], 2],
        "soil › 2 › friction_deg": [lower["friction_deg"], 31],
    }
    assert f"<del>{before['tie_spacing_m']}</del> 2" in browse(manager).get("/changes/").text


@pytest.mark.parametrize("seen", [0, 1])
def test_the_second_of_two_editors_is_told_and_nothing_is_saved(units, manager, browse, seen):
    for thickness in (13, 14):
        store("pier", units=["B02"], thickness_mm=thickness)
    page = browse(manager).post(edit(units[0]), typed("pier") | {"also": [f"{units[1].pk}:{seen}"]})
    assert ("Someone else changed" if seen else "already has a section") in page.text
    assert 'value="1800.0"' in page.text
    assert Section.objects.get().values["thickness_mm"] == 14


def test_a_fault_is_shown_at_its_field_past_blank_rows(units, manager, browse):
    form = typed("pier") | dict.fromkeys(
        ("pile-1-free_length_m", "pile-1-axial_kn", "pile-1-embedment_m"), ""
    )
    page = browse(manager).post(edit(units[0]), form | {"pile-2-axial_kn": "", "spt_n": "many"})
    assert page.context["form"].errors == {
        "pile-2-axial_kn": ["This must be given."],
        "spt_n": ["Enter a number."],
    }


def test_a_unit_is_bracketed_as_the_language_has_it(units, manager, browse):
    assert "level (m)" in browse(manager).get(edit(units[0])).text
    chinese = browse(manager, "zh-hant").get(edit(units[0])).text
    assert "高程（m）" in chinese
    assert "(m)" not in chinese


def test_the_longest_form_fits_in_a_request(settings):
    layout = keys.layout("gravity")
    cells = sum(len(group.keys) for group in layout.lists.values()) * keys.MOST_ROWS
    assert len(layout.keys) + cells < settings.DATA_UPLOAD_MAX_NUMBER_FIELDS / 2


def test_the_preview_draws_what_there_is_and_saves_nothing(units, manager, browse):
    def preview(form):
        return browse(manager).post(f"/wharf-checks/units/{units[0].pk}/preview/", form).text

    assert "<svg" not in preview({"crown_m": 3})
    assert "Seabed level -7.00" in preview({"crown_m": 3, "seabed_m": -7, "pile-0-axial_kn": "x"})
    assert "kt = 0.420" in preview(typed("pier"))
    assert not Section.objects.exists()


@pytest.mark.parametrize(
    ("changes", "kind", "said"),
    [
        ({"seabed_m": 7}, "notice error", r"Seabed level as built \(m\): This must be below"),
        ({"spt_n": "many"}, "notice error", "[^<]+: Enter a number"),
        ({"pile-1-axial_kn": "x"}, "notice error", "[^<]+, row 2, [^<]+: Enter a number"),
        ({"weight_kn": ""}, "help", r"[^<]+ \(kN\): This must be given"),
    ],
)
def test_the_preview_names_what_is_wrong(units, manager, browse, changes, kind, said):
    address = f"/wharf-checks/units/{units[0].pk}/preview/"
    preview = browse(manager).post(address, typed("pier") | changes).text
    assert re.search(f'<p class="{kind}">{said}', preview)
    assert "kt =" not in preview


TIDES = {"high_water_m": 2, "low_water_m": 0, "sea_level_m": "", "residual_water_m": ""}
CLAY = {"soil-0-friction_deg": "", "soil-0-cohesion_kpa": 50}


@pytest.mark.parametrize(
    ("name", "changes", "field", "said"),
    [
        ("gravity", TIDES | {"high_water_m": 9}, "high_water_m", "below “Crown level”"),
        ("gravity", TIDES | {"high_water_m": 900}, "high_water_m", "from -100 to 100 m"),
        ("gravity", TIDES | {"low_water_m": 2.5}, "low_water_m", "below “High water”"),
        ("gravity", TIDES | {"residual_water_m": -1}, "low_water_m", "below “Residual water"),
        ("gravity", TIDES | {"residual_water_m": 9}, "residual_water_m", "below “Crown level”"),
        ("gravity", TIDES | {"sea_level_m": 2}, "sea_level_m", "tides give, 1.333 m"),  # 2/3 of 2
        ("gravity", CLAY | {"soil-0-cohesion_kpa": 5000}, "soil-0-cohesion_kpa", "to 1,000 kPa"),
        ("gravity", {"soil-0-cohesion_kpa": 50}, "soil-0-friction_deg", "has both φ and c"),
        ("gravity", {"soil-0-friction_deg": ""}, "soil-0-friction_deg", "With neither"),
        ("gravity", {"ss_ii": 9, "s1_ii": 0.3}, "ss_ii", "from 0.05 to 2 g"),
        ("pier", {"weight_kn": 0}, "weight_kn", "from 1 to 10,000,000 kN"),
        ("pier", {"crown_m": 3, "seabed_m": 2.95}, "seabed_m", "at least 0.1 m below"),
    ],
)
def test_one_slip_marks_only_the_field_that_has_it(units, name, changes, field, said):
    errors = SectionForm(
        {key: str(value) for key, value in (typed(name) | changes).items()},
        unit=units[0],
        section_type=name,
    ).errors
    assert list(errors) == [field]
    assert said in errors[field][0]


def test_the_preview_does_not_scold_a_form_that_is_just_begun(units, manager, browse):
    address = f"/wharf-checks/units/{units[0].pk}/preview/"
    assert "must be given" not in browse(manager).post(address, {}).text
    begun = browse(manager).post(address, {"crown_m": 3, "seabed_m": -7}).text
    assert (begun.count("must be given"), begun.count("notice error")) == (1, 0)


def test_the_sheet_is_honest_on_the_page_and_in_its_files(units, manager, browse):
    store("pier", importance="A", fa_ii=1.0)
    pages, address = browse(manager), f"/wharf-checks/units/{units[0].pk}/"
    book = openpyxl.load_workbook(BytesIO(pages.get(f"{address}sheet.xlsx").content))
    cells = " ".join(str(cell) for tab in book for row in tab.values for cell in row)
    for text in (words(pages.get(address)), cells):
        assert "Screening only. At level II / III this class requires a nonlinear" in text
        assert "Fa is 1, in place of the table" in text
        assert "That the piles yield in bending before they fail in shear" in text
        assert "Corrosion is unknown" in text
        assert "≥ II" in text
    assert pages.get(f"{address}sheet.pdf").content.startswith(b"%PDF")
    assert pages.get(f"{address}sheet.csv").status_code == 404


@pytest.mark.parametrize("name", ["gravity", "sheet_pile", "pier", "cellular"])
def test_the_pdfs_font_has_every_sign_of_the_sheet(name):
    rule = {} if name == "pier" else {"kh_rule": "cube_root"}
    letters = set(repr(sheet.document(subject(name, **SITE | rule))))
    assert [each for each in letters if pdf._printable(each) != each] == []


def test_the_sheet_links_to_its_boreholes_plot_at_each_level(units, manager, browse):
    log = "borehole,water_depth_m,top_m,bottom_m,unit_weight,spt_n,fines_pct\nBH-1,2,0,20,19,9,10"
    load("boreholes", log, site="KEL")
    store("pier", borehole="BH-1", no_liquefaction=None)
    page = browse(manager).get(f"/wharf-checks/units/{units[0].pk}/")
    [link] = re.findall(r'href="([^"]+)">Liquefaction at level II<', page.text)
    plot = browse(manager).get(unescape(link))
    assert "PGA 0.264 g · M 7.3" in plot.text


def test_the_list_filters_and_the_panels_name_the_units_not_checked(wharf, units, manager, browse):
    pages = browse(manager)
    assert "No unit has been checked yet" in pages.get("/wharf-checks/").text
    assert "Enter the section" in pages.get(units[0].get_absolute_url()).text
    store("pier", units=["B01"], thickness_mm=9)
    assert "data-job" in pages.get("/wharf-checks/").text
    work()
    assert "KEL-W1-B01" in pages.get("/wharf-checks/?verdict=fails&type=pier").text
    assert "KEL-W1-B01" not in pages.get("/wharf-checks/?verdict=meets").text
    assert "Not checked: B02" in words(pages.get(wharf.get_absolute_url()))
    assert "Misses its required grade" in pages.get(units[0].get_absolute_url()).text


def test_an_analysis_is_recorded_once_corrected_and_deleted(units, manager, browse):
    pages, new = browse(manager), f"/wharf-checks/units/{units[0].pk}/analyses/new/"
    for _ in "12":
        assert (
            "Wins over the screening"
            in pages.post(new, ANALYSIS | {"also": [units[1].pk]}, follow=True).text
        )
    assert "has an analysis of this level and date" in pages.post(new, ANALYSIS | {"grade": 3}).text
    address = f"/wharf-checks/analyses/{units[0].analyses.get().pk}"
    pages.post(f"{address}/edit/", ANALYSIS | {"grade": 3, "seen_version": 1})
    pages.post(f"{address}/delete/", {"version": 1})
    assert sorted(Analysis.objects.values_list("grade", flat=True)) == [2, 3]
    pages.post(f"{address}/delete/", {"version": 2})
    assert Analysis.objects.get().unit == units[1]


def test_the_api(units, manager, api):
    client, route = api(manager), "/api/v1/wharf-sections/"
    body = {"unit_id": units[0].pk, "values": example("pier", **SITE)}
    made = client.post(route, body).json()
    assert client.post(route, body).json() == made
    thinner = {"values": example("pier", **SITE, thickness_mm=9)}
    assert client.post(route, body | thinner).status_code == 409
    own = f"{route}{made['id']}/"
    assert client.patch(own, {"unit_id": units[1].pk}).status_code == 400
    assert list(client.patch(own, {"values": {"type": "boat"}}).json()["fields"]) == ["type"]
    assert client.patch(own, thinner | {"version": 1}).json()["version"] == 2
    assert client.patch(own, {"values": body["values"], "version": 1}).status_code == 409
    assert (
        client.post("/api/v1/wharf-analyses/", ANALYSIS | {"unit_id": units[1].pk}).status_code
        == 201
    )
    assert client.post("/api/v1/wharf-check-runs/", {"sites": ["KEL"]}).status_code == 202
    work()
    worst, other = client.get("/api/v1/wharf-checks/").json()["results"]
    assert (worst["unit"], worst["summary"]["verdict"], worst["out_of_date"]) == (
        "KEL-W1-B01",
        "fails",
        False,
    )
    assert other["summary"]["levels"][1]["method"] == "analysis"
    assert client.delete(own).status_code == 204
    assert client.get(f"/api/v1/wharf-checks/{units[0].pk}/").status_code == 404
