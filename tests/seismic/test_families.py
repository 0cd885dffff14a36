"""Curves other than the HAZ-Taiwan classes': Hazus's, Mander's, and a harbour structure's."""

import csv
from math import cos, log, radians, sqrt
from statistics import NormalDist

import numpy as np
import pytest

from seismic.methods import hazus, mander, scenario, vulnerability
from seismic.methods.shaking import Shaking
from tests.seismic.stocks import assess, assumed, only, stock

PHI = NormalDist().cdf
FOOT = 0.3048


def shares_of(demand, medians, beta):
    beyond = [PHI(log(demand / median) / beta) for median in medians]
    return np.subtract(beyond, [*beyond[1:], 0])


def mapped(pga=0.4, sa03=0.9, sa10=0.5, **changed):
    motion = Shaking(*np.array([[pga], [sa03], [sa10]]))
    return only(scenario.assess_mapped(stock(**changed), 7, motion))


def test_manders_published_medians():
    column = mander.Column("single_column", 6, 1, 0.02, 0.64 / 12, 440, 28)
    assert column.kp == pytest.approx(1.91, abs=0.005)
    found = mander.medians(column, seismic=True, k3d=1.05)
    assert found == pytest.approx([0.42, 0.69, 0.95, 1.13], abs=0.005)


def test_a_conventional_column_does_not_regain_strength():
    column = mander.Column("single_column", 6, 1, 0.01, 0.1, 280, 28)  # kp 0.656, so 1/kp > 0.6
    capacity = 0.6 * 0.656 / 6
    expected = 2 * np.pi * sqrt(capacity * 0.05 * 6 / 9.81) * 1.54
    assert mander.medians(column, seismic=False)[3] == pytest.approx(expected)


def test_own_medians_win_and_take_no_further_factor():
    own = [0.42, 0.69, 0.95, 1.13]
    result = assess(own_medians=own, own_beta=0.4, skew_deg=60, design_year=2000, ground="soft")
    assert result["shares"] == pytest.approx(shares_of(result["sa10"], own, 0.4))
    assert result["loss_retrofitted"] == result["loss"]


@pytest.mark.parametrize(
    ("facts", "expected"),
    [
        ({"design_year": 1996, "code_era": "1987"}, "2C"),
        ({"design_year": np.nan, "code_era": "1995"}, "2S"),
        ({"design_year": np.nan, "code_era": "before_1987"}, "2C"),
        ({"own_medians": [0.42, 0.69, 0.95, 1.13], "own_beta": 0.4, "own_seismic": 1}, "2S"),
    ],
)
def test_a_stated_design_wins_over_the_year(facts, expected):
    result = assess(**facts)
    assert (result["bridge_class"], "design_year" in assumed(result)) == (expected, False)


def test_after_a_retrofit_no_median_is_below_the_bridges_own():
    facts = vulnerability.facts_of(stock(own_medians=[0.4, 0.4, 0.5, 0.6], own_beta=0.3))
    after = vulnerability.curves_of(facts, np.array([2]), np.array(["firm"]), retrofit=True)
    factor = sqrt(cos(radians(20))) * (1 + 0.25 / 9)
    assert after.medians_g[0] == pytest.approx([0.4, 0.4, 0.65 * factor, 0.83 * factor])
    assert after.beta[0].tolist() == [0.3, 0.3, 0.4, 0.4]


def test_a_retrofit_never_adds_to_the_loss_of_a_strong_bridge():
    result = assess(own_medians=[2, 3, 4, 5], own_beta=0.4)
    assert result["loss_retrofitted"] == result["loss"] < assess()["loss_retrofitted"]
    weak = assess(own_medians=[0.1, 0.2, 0.3, 0.4], own_beta=0.4)
    assert weak["loss_retrofitted"] == pytest.approx(7_051_355, abs=1)


@pytest.mark.parametrize(
    ("changed", "expected"),
    [
        ({"max_span_m": 151}, "HWB1"),
        ({"max_span_m": 151, "year_built": 1990}, "HWB2"),
        ({"spans": 1, "length_m": 30}, "HWB3"),
        ({"nbi_structure_code": 104}, "HWB5"),
        ({"nbi_structure_code": 104, "nbi_state_code": 6, "year_built": 1974}, "HWB6"),
        ({"nbi_structure_code": 104, "nbi_state_code": 6, "year_built": 1975}, "HWB7"),
        ({"nbi_structure_code": 205, "nbi_state_code": 6}, "HWB8"),
        ({"nbi_structure_code": 205}, "HWB10"),
        ({"nbi_structure_code": 205, "retrofitted": 1}, "HWB11"),
        ({"nbi_structure_code": 302, "length_m": 19}, "HWB24"),
        ({"nbi_structure_code": 302, "length_m": 20}, "HWB12"),
        ({"nbi_structure_code": 410, "length_m": 19, "nbi_state_code": 6}, "HWB27"),
        ({"nbi_structure_code": 606, "nbi_state_code": 6, "year_built": 1980}, "HWB21"),
        ({"nbi_structure_code": 401}, "HWB28"),
    ],
)
def test_hazus_classes(changed, expected):
    facts = {"nbi_structure_code": 502, "nbi_state_code": 41, "year_built": 1960}
    assert mapped(**facts | changed)["bridge_class"] == expected


def test_a_hazus_bridge_against_a_plain_calculation():
    facts = {"nbi_structure_code": 204, "nbi_state_code": 41, "year_built": 1960, "spans": 4}
    factor = sqrt(cos(radians(20))) * (1 + 0.33 / 4)
    medians = [0.6 * 2.5 * 0.3 / 0.9, 0.9 * factor, 1.1 * factor, 1.5 * factor]
    shares = shares_of(0.3, medians, 0.6)
    result = mapped(sa10=0.3, **facts)
    assert result["shares"] == pytest.approx(shares)
    assert result["loss_ratio"] == pytest.approx(shares @ [0.03, 0.08, 0.25, 0.5])
    assert result["restore_days"] == pytest.approx(shares @ [0.6, 2.5, 75, 230])
    assert np.isnan(result["loss"])  # Taiwan's unit costs do not price it
    priced = mapped(sa10=0.3, replacement_cost=2e6, **facts)
    assert priced["loss"] == pytest.approx(2e6 * result["loss_ratio"])
    assert 0 < priced["loss_retrofitted"] < priced["loss"]
    assert assumed(mapped(nbi_structure_code=204)) == {"year_built", "nbi_state_code"}


def test_an_unknown_nbi_word_is_not_guessed():
    assert (
        hazus.structure_code("Prestressed Concrete Continuous", "Box Beam or Girders - Multiple")
        == 605
    )
    with pytest.raises(ValueError, match="Bamboo"):
        hazus.structure_code("Bamboo", "Slab")


def test_the_400_oregon_bridges_against_their_authors_classes_and_medians(outside):
    def rows(name):
        return list(csv.DictReader((outside / name).read_text("utf-8-sig").splitlines()))

    bridges = rows("infobridge-oregon-400.csv")
    theirs = rows("infobridge-oregon-400-hazus.csv")

    def column(start):
        return np.array(
            [float(next(v for k, v in b.items() if k.startswith(start))) for b in bridges]
        )

    words = [(b["43A - Main Span Material"], b["43B - Main Span Design"]) for b in bridges]
    codes = np.array([hazus.structure_code(*each) for each in words])
    floorbeams = codes % 100 == 3  # which they code as type 0
    assert floorbeams.sum() == 2
    codes[floorbeams] -= 3

    oregon, spans, skew = np.zeros(400, bool), column("45 "), column("34 ")
    seismic = hazus.is_seismic(column("27 "), oregon)
    found = hazus.classes(codes, seismic, oregon, spans, column("48 ") * FOOT, column("49 ") * FOOT)
    assert [f"HWB{each}" for each in found] == [row["HWB Class"] for row in theirs]

    medians = hazus.medians(found, skew, spans)
    medians[np.isin(found, (3, 4)), 1:] *= 1.2  # their K3D for one span
    medians[skew == 99, 1:] /= sqrt(cos(radians(45)))  # they give a variable skew no factor
    medians[:, 0] = medians[:, :2].min(axis=1)  # they cap the median, where we cap the chance
    states = ("Slight", "Moderate", "Extensive", "Complete")
    assert medians == pytest.approx(np.array([[float(row[s]) for s in states] for row in theirs]))


def test_a_shakemap_takes_no_site_factor_and_is_silent_off_its_grid():
    assert mapped(ground="soft")["sa10"] == 0.5
    assert mapped(ground="soft")["loss"] == mapped(ground="firm")["loss"]
    for unknown in (mapped(np.nan, np.nan, np.nan), mapped(sa10=np.nan)):
        assert not unknown["assessed"]
        assert np.isnan([unknown["loss"], unknown["loss_retrofitted"], *unknown["shares"]]).all()
    assert mapped(0, 0, 0)["loss"] == 0


def test_a_harbour_structure_is_damaged_by_pga():
    wall = {"kind": "wharf", "replacement_cost": 1e8}
    result = mapped(own_medians=[0.2, 0.2, 0.3, 0.5], **wall)
    shares = shares_of(0.4, [0.2, 0.3, 0.5], 0.5)
    assert result["shares"] == pytest.approx([0, *shares])
    assert result["loss"] == pytest.approx(1e8 * shares @ [0.1, 0.4, 0.8])
    assert (result["bridge_class"], assumed(result)) == ("harbour", set())
    assert np.isnan(mapped(own_medians=[0.2, 0.2, 0.3, 0.5], kind="wharf")["loss"])
    assert not mapped(**wall)["assessed"]
