import pytest

from seismic.sizing.calculators import CALCULATORS
from seismic.sizing.methods import berths, breakwaters

ARMOUR = {"armour_unit": "tetrapod", "placed_on": "trunk", "waves": "breaking"}
ARMOUR |= {"wave_height_m": 6, "cot_slope": 1.5, "unit_weight": 22.6, "water_unit_weight": 10.1}
TRUNK_KN = 22.6 * 216 / (7 * (12.5 / 10.1) ** 3 * 1.5)
FENDER = {"mass_t": 20_000, "speed_m_s": 0.15, "draught_m": 9, "beam_m": 24}
FENDER |= {"gyration_m": 40, "contact_m": 40}


def needs(check, **given):
    form = CALCULATORS[check](given)
    assert form.is_valid(), form.errors
    return [each.required for each in form.answer.requirements]


def test_hudsons_example():
    assert needs("armour", **ARMOUR) == [pytest.approx(245, abs=0.5)]


@pytest.mark.parametrize(
    ("unit", "slope", "trunk", "head"),
    [
        ("rounded_stone", 5, (1.2, 2.4), (1.1, 1.9)),
        ("angular_stone", 2, (2, 4), (1.6, 2.8)),
        ("tetrapod", 1.5, (7, 8), (5, 6)),
        ("tetrapod", 2.5, (7, 8), (4, 4.75)),
        ("tribar", 3, (9, 10), (6, 6.5)),
        ("dolos", 2, (15.5, 31.8), (8, 16)),
        ("hexapod", 1.5, (8, 9.5), (5, 7)),
    ],
)
def test_the_table_of_kd(unit, slope, trunk, head):
    assert tuple(breakwaters.trunk_kd(unit, breaking=b) for b in (True, False)) == trunk
    assert tuple(breakwaters.head_kd(unit, slope, breaking=b) for b in (True, False)) == head


def test_a_head_takes_the_heavier_of_its_two_rules():
    head = ARMOUR | {"placed_on": "head"}
    assert needs("armour", **head) == [pytest.approx(1.5 * TRUNK_KN)]  # 7/5 is less than 1.5
    assert needs("armour", **head | {"cot_slope": 3}) == [pytest.approx(TRUNK_KN / 2 * 7 / 3.5)]
    assert needs("armour", **head | {"cot_slope": 4.5, "kd": 14}) == [
        pytest.approx(1.5 * TRUNK_KN / 6)
    ]


@pytest.mark.parametrize(
    ("case", "level"), [("ordinary", 4.4), ("sloping_top", 6), ("small_craft", 7)]
)
def test_the_crest(case, level):
    assert needs("crest", crest_case=case, high_water_m=2, wave_height_m=4) == [
        pytest.approx(level)
    ]


@pytest.mark.parametrize(
    ("ship", "berth"),
    [
        ({"ship_type": "cargo", "tons": 30_000}, [240, 12, 20]),
        ({"ship_type": "cargo", "tons": 30_001}, [260, 13, 20]),
        ({"ship_type": "container", "tons": 75_000}, [390, 15, 20]),
        ({"ship_type": "tanker", "tons": 5000}, [130, 7.5, 15]),
        ({"ship_type": "passenger", "tons": 500}, [110, 4.5, 15]),
        ({"ship_type": "cargo", "tons": 30_000, "draught_m": 10}, [240, 11, 20]),
        ({"ship_length_m": 50, "beam_m": 9, "draught_m": 4, "tons": 500_000}, [59, 4.4, 10]),
    ],
)
def test_the_berth(ship, berth):
    assert needs("berth", **ship) == pytest.approx(berth)


def test_bollards():
    assert needs("bollards", gross_tons=15_000) == [1000, 700, 25, 6]
    assert berths.bollards(100_000) == berths.Bollards(100_000, 2000, 1000, 45, 8)


def test_fender_energy():
    assert needs("fender", **FENDER) == [pytest.approx(0.5 * 20_000 * 0.15**2 * 0.5 * 1.75)]
    assert needs("fender", **FENDER, ce=1, cm=2, cs=0.9) == [pytest.approx(225 * 2 * 0.9)]
    assert needs("fender", **FENDER | {"contact_m": 0}) == [pytest.approx(225 * 1.75)]


@pytest.mark.parametrize(
    ("check", "given", "name", "cause"),
    [
        ("armour", ARMOUR | {"placed_on": "head", "armour_unit": "dolos"}, "cot_slope", "2 to 3"),
        ("armour", ARMOUR | {"unit_weight": 2.3}, "unit_weight", "at least 12"),
        ("armour", ARMOUR | {"wave_height_m": "nan"}, "wave_height_m", "Enter a number"),
        ("berth", {"ship_type": "container", "tons": 80_000}, "tons", "ends at 75,000"),
        ("berth", {"ship_length_m": 100, "draught_m": 5}, "beam_m", "needs both"),
        ("berth", {"tons": 5000}, "ship_type", "type and tonnage"),
        ("bollards", {"gross_tons": 100_001}, "gross_tons", "ends at 100,000"),
        ("fender", {"mass_t": 1000, "speed_m_s": 0.2, "cm": 1.5}, "gyration_m", "or Ce"),
    ],
)
def test_no_table_is_extrapolated_and_nothing_is_guessed(check, given, name, cause):
    form = CALCULATORS[check](given)
    assert cause in form.errors[name][0]
    assert form.answer is None


def test_the_page_compares_only_what_was_given(inspector, browse):
    given = {"gross_tons": 15_000, "existing_spacing_m": 26, "existing_count": 6}
    shown = browse(inspector).get("/quick-checks/", {"check": "bollards", **given})
    assert [each.met for each in shown.context["answer"].requirements] == [None, None, False, True]
    assert "up to 20,000 tons" in shown.text


@pytest.mark.parametrize("check", CALCULATORS)
def test_each_calculator_opens_blank_and_without_complaint(inspector, browse, check):
    shown = browse(inspector, "zh-hant").get("/quick-checks/", {"check": check})
    assert (shown.context["chosen"], "errorlist" in shown.text) == (check, False)


def test_the_api(inspector, api):
    client, route = api(inspector), "/api/v1/quick-checks/armour/"
    given = {name: value for name, value in ARMOUR.items() if "unit_weight" not in name}
    [found] = client.post(route, given | {"existing_weight_kn": 196}).json()["requirements"]
    assert (found["needed"], found["met"]) == (pytest.approx(TRUNK_KN), False)
    assert "weight" in client.post(route, given | {"weight": 196}).json()["fields"]
    off_table = client.post("/api/v1/quick-checks/bollards/", {"gross_tons": 200_000})
    assert (off_table.status_code, list(off_table.json()["fields"])) == (400, ["gross_tons"])
