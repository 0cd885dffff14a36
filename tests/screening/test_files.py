import pytest
from django.utils import translation

from assets.models import Asset
from core.models import Change, Site
from seismic import standing
from seismic.screening.models import ScreeningFacts, VibrationUnit
from tests.helpers import export_file, exported, load, refusal
from tests.screening.helpers import bridge_with, enter, screen

UNITS = """\
site,asset,unit,first_span,last_span,design_year,design_month,soil_variation,restrainers,hinge,\
seat_length_cm,shallow_share,crack_degree,redundancy,anomaly_strength,notes
KEL,B1,u1,1,2,76,2,none,none,no,0.8 m,25%,D3,single_one_way,0,=1+1
,,U2,3,4,,,much,faulty,yes,,0,1,,0.5,
"""
FACTS = """\
asset,rock_pga,route_carried,facility_crossed,detour_km,monolithic_abutments,soil_layers
B1,0.45,funded_local,stream,10 miles,no,4 @ 150; 8@220.0
"""


def test_units_load_and_make_the_result_stale(bridge, site):
    screen()
    load("vibration_units", UNITS, site="KEL")
    names = (
        "code",
        "design_year",
        "restrainers",
        "seat_length_cm",
        "shallow_share",
        "crack_degree",
    )
    assert list(bridge.vibration_units.values_list(*names)) == [
        ("U1", 1987, "none", 80, 0.25, 3),
        ("U2", None, "faulty", None, 0, 1),
    ]
    assert standing.current("screening", [site]).stale == [site]


def test_facts_load(bridge):
    load("screening_facts", FACTS, site="KEL")
    facts = ScreeningFacts.objects.get()
    assert (facts.detour_km, facts.soil_layers) == (16.09344, "4@150+8@220")


@pytest.mark.parametrize("kind", ["vibration_units", "screening_facts"])
@pytest.mark.parametrize(
    ("file_format", "language"), [("csv", ""), ("csv", "en"), ("xlsx", "zh-hant")]
)
def test_an_export_loads_back_unchanged(bridge, kind, file_format, language):
    load("vibration_units", UNITS, site="KEL")
    load("screening_facts", FACTS, site="KEL")
    bridge_with("BLANK")
    enter(bridge_with("GONE"), anomaly_strength=0.1 + 0.2)
    Asset.objects.filter(code="GONE").update(retired_on="2020-01-01")
    logged = Change.objects.count()
    with translation.override(language or "en"):
        content = export_file(kind, file_format, in_words=bool(language))
    report = load(kind, content, name=f"back.{file_format}")
    assert {outcome for _records, outcome in report.counts} == {"unchanged"}
    assert (report.warnings, Change.objects.count()) == ([], logged)


def test_a_row_that_names_no_unit_is_of_the_only_one(bridge):
    load("vibration_units", "site,asset,hinge\nKEL,B1,yes")
    load("vibration_units", "site,asset,curved\nKEL,B1,no")
    assert VibrationUnit.objects.values_list("code", "hinge", "curved").get() == ("U1", True, False)
    enter(bridge, "U2")
    assert "Name one" in refusal("vibration_units", "site,asset,curved\nKEL,B1,yes")[0]


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("B1,U1,1,5,,", "column last_span: 5: The bridge's last span is S4"),
        ("B1,U1,3,2,,", "cannot come before"),
        ("B1,U1,1,,,", "column last_span: Give both"),
        ("B1,U1,,,1.5,", "column anomaly_strength: 1.5: Must be at most 1"),
        ("B1,U1,,,,12", "tallest pier, of 9 m"),
        ("B1,U1,,,0,\nB1,u1,,,1,", "on lines 2, 3"),
        (f"B1,{'U' * 31},,,0,", "column unit: A code has at most 30"),
        ("W1,U1,,,0,", "Only bridges"),
        ("B9,U1,,,0,", "no asset “B9”. Add it to the register first."),
    ],
)
def test_a_bad_row_is_refused_with_its_place_and_cause(wharf, bridge, rows, message):
    header = "asset,unit,first_span,last_span,anomaly_strength,shortest_pier_m"
    errors = refusal("vibration_units", f"{header}\n{rows}", site="KEL")
    assert "line 2" in errors[0]
    assert message in errors[0]
    assert not VibrationUnit.objects.exists()


def test_bad_facts_are_refused(bridge):
    assert "PA, PB" in refusal("screening_facts", "site,asset,japanese_pa\nKEL,B1,3")[0]
    assert (
        "“4m” is not a layer" in refusal("screening_facts", "site,asset,soil_layers\nKEL,B1,4m")[0]
    )


def test_a_manager_cannot_load_into_another_site(bridge, user):
    outsider = user("manager", at=Site.objects.create(code="OTHER"))
    assert "no site “KEL”" in refusal("vibration_units", UNITS, site="KEL", actor=outsider)[0]


def test_a_load_says_which_entries_the_loss_runs_will_not_see(db):
    bridge_with(ground="soft", spans=2, length_m=500)
    report = load("vibration_units", "site,asset,ground,liquefaction_index\nKEL,B1,soft,45")
    assert "screening alone: liquefaction_index." in report.warnings[0].cause
    screen()
    assert exported("screening")[0]["outside_method"] == "yes"  # a span of 250 m at least
