"""`caisson assess section`, the same by page and API, and `caisson load sections`."""

import json
from io import StringIO

import pytest
from django.core.exceptions import ValidationError
from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.management import CommandError, call_command
from hypothesis import given, settings
from hypothesis import strategies as st

from core.documents.blocks import Facts, Table, shown
from core.models import Change
from seismic.wharves import checking, files, keys, sheet, summaries
from seismic.wharves.methods import curves
from seismic.wharves.models import Section
from seismic.wharves.subjects import Subject
from tests.helpers import attempt, load, refusal
from tests.wharves.sections import FOLDER, SITE, example, store

GRAVITY = (FOLDER / "gravity.toml").read_text("utf-8")
PIER = (FOLDER / "pier.toml").read_text("utf-8")
SAND = {"unit_weight": 18, "saturated_unit_weight": 20, "friction_deg": 35}
TO_W1 = {"name": "section.toml", "site": "KEL", "asset": "W1"}


@pytest.fixture
def assess(db, tmp_path, settings):
    settings.COMMAND_LANGUAGE = "en"

    def run(content, *options):
        path, out, err = tmp_path / "section.toml", StringIO(), StringIO()
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        call_command("assess", "section", str(path), *options, stdout=out, stderr=err)
        return json.loads(out.getvalue()), err.getvalue()

    return run


@pytest.mark.parametrize(
    "content",
    [
        GRAVITY,
        GRAVITY.encode("utf-8-sig"),
        GRAVITY.encode("utf-16"),
        GRAVITY.encode("utf-16-be"),
        GRAVITY.encode("cp1252"),
        GRAVITY.replace("kN/m³", "單位重 許功蓋").replace("\n", "\r\n").encode("cp950"),
        GRAVITY.replace("\n", "\r").replace(".0", "").replace('"gravity"', '"Gravity"'),
    ],
    ids=["plain", "bom", "utf16", "utf16-no-bom", "cp1252", "big5", "typed"],
)
def test_the_gravity_example_however_it_is_saved(assess, content):
    found, said = assess(content, "--kh", "0.15")
    assert [found[name] for name in ("sliding", "overturning", "kt")] == pytest.approx(
        [1.157, 2.214, 0.184], abs=0.0005
    )
    assert "bearing" in found["not_made"]
    assert not said


def test_the_other_types_have_files_too(assess):
    def run(name, kh):
        return assess((FOLDER / f"{name}.toml").read_bytes(), "--kh", kh)[0]

    assert run("sheet_pile", "0.1")["figures"]["embedment_needed_m"] == pytest.approx(
        14.53, abs=0.005
    )
    assert run("cellular", "0.074")["kt"] == pytest.approx(0.141, abs=0.0005)
    assert [level["grade"] for level in run("pier", "0.638")["assessment"]["levels"]] == [
        1,
        2,
        None,
    ]


def test_past_kt_a_wall_gets_the_regressions_and_a_pier_its_grade(assess):
    assert assess(GRAVITY, "--kh", "0.15")[0]["regression"] is None
    moved = assess(GRAVITY, "--kh", str(0.1836 / 0.8))[0]["regression"]["movement_cm"]
    assert moved == pytest.approx({"mean": 48.55, "deviation": 130}, abs=0.02)
    assert assess(PIER, "--kh", "0.638")[0]["grade"] == 2


def test_site_coefficients_with_no_site_class_are_not_dropped_in_silence(assess):
    found, said = assess(PIER.replace("site_class = 2", ""))
    assert found["assessment"] is None
    assert "the site class is not given" in said


def test_a_wall_that_fails_unshaken_says_so(assess):
    found, said = assess(GRAVITY.replace("friction = 0.6", "friction = 0.1"), "--kh", "0")
    assert (found["kt"], found["unstable"], found["fs"]) == (0, True, None)
    assert "fails with no earthquake (static instability): Sliding" in said


def test_a_soil_with_no_equilibrium_is_named(assess):
    found, said = assess(GRAVITY, "--kh", "0.6")
    assert "The sand from 0.5 to -10 m has no equilibrium: θ is 41.3°" in said
    assert 0 < found["sliding"] < 1


@pytest.mark.parametrize("kh", ["nan", "-0.1", "15", "much"])
def test_a_coefficient_that_is_none(assess, kh):
    with pytest.raises(CommandError, match="--kh"):
        assess(GRAVITY, f"--kh={kh}")


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("", "empty"),
        (b"\x89PNG\r\n\x1a\n\xff", "not valid TOML"),
        (GRAVITY.replace("12.0", "12,0"), "line 6"),
        (GRAVITY.replace("width_m", "widht_m"), "widht_m: .* Is it “width_m”"),
        (GRAVITY.replace("12.0", "nan"), "width_m: “nan”: Enter a number"),
        (GRAVITY.replace("12.0", "9" * 400), "width_m"),
        (GRAVITY.replace("12.0", "true"), "width_m"),
        (
            GRAVITY.replace("18.0", "1.8"),
            r"soil\[1\].unit_weight: “1.8”: Must be from 5 to 30 kN/m³",
        ),
        (GRAVITY.replace("[[soil]]", "[soil]"), r"each begins with \[\[soil\]\]"),
        (GRAVITY + "seabed_m = -9", "must come before the first line in double brackets"),
        (GRAVITY.replace('"gravity"', '"caisson"'), "one of: gravity, sheet_pile"),
    ],
    ids=lambda value: value if len(value) < 60 and isinstance(value, str) else "file",
)
def test_a_bad_file_names_its_cause(assess, content, cause):
    with pytest.raises(CommandError, match=cause):
        assess(content, "--kh", "0.15")


@pytest.mark.parametrize(
    ("name", "changes", "place", "cause"),
    [
        ("gravity", {"soil": [SAND | {"top_m": 3}] * 2}, "soil[2].top_m", "overlap"),
        (
            "gravity",
            {"soil": [SAND | {"top_m": 3, "bottom_m": -4}, SAND | {"top_m": -2}]},
            "soil[2].top_m",
            "overlap from -2 to -4",
        ),
        (
            "gravity",
            {"soil": [SAND | {"top_m": 3, "bottom_m": 0}, SAND | {"top_m": -2}]},
            "soil[2].top_m",
            "no soil from 0 to -2",
        ),
        ("gravity", {"soil": [SAND | {"top_m": 3, "bottom_m": -9}]}, "soil[1].bottom_m", "no soil"),
        ("gravity", {"soil": [SAND | {"top_m": 0}]}, "soil[1].top_m", "at the crown"),
        (
            "gravity",
            {"soil": [SAND | {"top_m": 3, "friction_deg": 0}]},
            "soil[1].friction_deg",
            "no equilibrium",
        ),
        ("gravity", {"base_m": 10}, "base_m", "Levels count upwards"),
        ("gravity", {"sea_level_m": 1}, "sea_level_m", "Residual water level"),
        ("gravity", {"sea_level_m": None}, "sea_level_m", "high and low water"),
        (
            "gravity",
            {"joint": [{"level_m": -11, "friction": 0.5}]},
            "joint[1].level_m",
            "above -10",
        ),
        ("gravity", {"ss_ii": 0.6}, "s1_ii", "Ss and S1"),
        ("gravity", SITE | {"ss_iii": 0.3}, "ss_iii", "at least 0.6 g"),
        ("pier", SITE | {"s1_iii": 0.3}, "s1_iii", "at least 0.35 g"),
        ("sheet_pile", {"static_allowable_mpa": 300}, "static_allowable_mpa", "more than in an"),
        ("sheet_pile", {"seabed_m": -24}, "tip_m", "must be below"),
        ("cellular", {"seabed_m": -20}, "tip_m", "must be below"),
        ("gravity", {"na_ii": 1.2}, "nv_ii", "must be given with"),
        ("gravity", {"basin_zone": 1, "fa_ii": 1}, "fa_ii", "Taipei basin"),
        ("sheet_pile", {"tip_m": -7}, "tip_m", "below"),
        ("sheet_pile", {"tie_m": -5}, "tie_m", "upper half"),
        ("sheet_pile", {"tie_yield_mpa": None}, "tie_yield_mpa", "Diameter of a tie rod"),
        ("cellular", {"spacing_m": 13.01}, "spacing_m", "centre to centre"),
        ("pier", {"pile": []}, "pile", "rows"),
    ],
)
def test_values_that_do_not_go_together(name, changes, place, cause):
    with pytest.raises(ValidationError) as refused:
        checking.checked(example(name, **changes))
    assert cause in " ".join(refused.value.message_dict[place])


@st.composite
def odd_sections(draw):
    """An example with a few of its numbers anywhere in their ranges, the ends above all."""
    name = draw(st.sampled_from(["gravity", "sheet_pile", "pier", "cellular"]))
    values, layout = example(name, **SITE), keys.layout(name)
    places = [(values, key) for key in layout.keys.values()]
    for group in layout.lists.values():
        places += [(row, key) for row in values.get(group.name, ()) for key in group.keys]
    numbers = [(at, key) for at, key in places if isinstance(key.holds, tuple) and not key.whole]
    for index in draw(st.lists(st.integers(0, len(numbers) - 1), min_size=1, max_size=3)):
        at, key = numbers[index]
        at[key.name] = draw(st.sampled_from(key.holds) | st.floats(*key.holds))
        if key.name == "cohesion_kpa":
            at["friction_deg"] = 0
    return values


@settings(max_examples=100)
@given(odd_sections(), st.sampled_from([0, 0.15, 1]))
def test_whatever_is_accepted_gives_finite_figures(values, kh):
    try:
        made = Subject(checking.checked(values))
    except ValidationError:
        return
    assert json.dumps(summaries.of_section(made, kh), allow_nan=False)
    medians = curves.of_structure(made.design, made.site)
    assert list(medians) == sorted(medians)
    for block in (each for part in sheet.document(made, kh).sections for each in part.blocks):
        rows = (
            block.rows
            if isinstance(block, Table)
            else block.pairs
            if isinstance(block, Facts)
            else ()
        )
        assert not {"NaN", "Infinity"} & {shown(cell) for row in rows for cell in row}


def test_the_same_by_page_and_api(manager, browse, api):
    def file():
        return SimpleUploadedFile("a.toml", GRAVITY.encode("utf-16"))

    page = browse(manager).post("/wharf-checks/trial/", {"file": file(), "kh": "0.15"}).text
    assert all(text in page for text in ("1.157", "2.214", "0.184", "base_friction = 0.6"))
    route, client = "/api/v1/wharf-sections/trial/", api(manager)
    by_file = client.post(route, {"file": file(), "kh": 0.15}, format="multipart").json()
    assert by_file == client.post(route, {"section": example("gravity"), "kh": 0.15}).json()
    assert by_file["sliding"] == pytest.approx(1.157, abs=0.0005)
    refused = client.post(route, {"section": example("gravity", width_m=0)})
    assert (refused.status_code, list(refused.json()["fields"])) == (400, ["width_m"])
    assert "not valid TOML" in browse(manager).post("/wharf-checks/trial/", {"text": "a = "}).text
    assert not Section.objects.exists()


def test_a_file_goes_to_every_unit_of_its_type_and_loading_it_again_changes_nothing(wharf):
    load("units", "site,asset,unit,structure_type\nKEL,W1,B03,gravity")
    load("sections", PIER, **TO_W1)
    assert [each.unit.code for each in Section.objects.all()] == ["B01", "B02"]
    logged = Change.objects.count()
    assert load("sections", PIER, **TO_W1).totals[0]["unchanged"] == 2
    assert Change.objects.count() == logged
    load("sections", PIER.replace("12.0", "14.0"), units="2號單元", **TO_W1)
    found = [(each.values["thickness_mm"], each.version) for each in Section.objects.all()]
    assert found == [(12, 1), (14, 2)]


def test_a_downloaded_section_loads_back_as_it_is(wharf, manager, browse):
    load("boreholes", "borehole,top_m,bottom_m,unit_weight\nBH-1,0,20,19", site="KEL")
    store("pier", borehole="bh-1", code_edition='民國 "100" 年\\版')
    answer = browse(manager).get(f"/wharf-checks/sections/{Section.objects.first().pk}.toml")
    assert 'borehole = "BH-1"' in answer.text
    assert load("sections", answer.content, name="a.toml").totals[0]["unchanged"] == 1


def several(*units):
    one = PIER.replace("[[pile]]", "[[section.pile]]")
    return 'site = "KEL"\nasset = "W1"\n' + "".join(
        f"[[section]]\nunits = {u}\n{one}" for u in units
    )


def test_a_file_of_several_is_all_or_nothing(wharf):
    content = several(["B01"], ["B02", "B09"])
    [error] = refusal("sections", content, name="a.toml")
    line = 4 + PIER.count("\n") + 1
    assert error == f"a.toml, line {line}, column units: W1 has no unit “B09”."
    assert attempt("sections", content, name="a.toml", skip_bad=True).saved
    assert Section.objects.get().unit.code == "B01"
    assert "more than one section" in refusal("sections", several(["B01"], [1]), name="a.toml")[0]
    with pytest.raises(ValidationError, match="one section"):
        files.read_one(content.encode())


@pytest.mark.parametrize(
    ("content", "options", "cause"),
    [
        (PIER, {"asset": ""}, "column asset: Name it"),
        (PIER, {"asset": "W9"}, "no asset “W9”. Add it to the register first."),
        (GRAVITY, {}, "W1 has no unit of this type"),
        (GRAVITY, {"units": "B01"}, "another type: Open pier"),
        (f'borehole = "X"\n{PIER}', {"units": "B01"}, "no borehole “X”"),
    ],
    ids=range(5),
)
def test_a_section_that_has_no_place(wharf, content, options, cause):
    [error] = refusal("sections", content, **TO_W1 | options)
    assert cause in error
