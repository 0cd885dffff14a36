import pytest
from django.core.exceptions import ValidationError
from hypothesis import given
from hypothesis import strategies as st

from ratings.methods import deru
from ratings.schemes import SCHEMES

SCHEME = SCHEMES["deru"]
DIGITS = st.tuples(st.integers(2, 4), st.integers(1, 4), st.integers(1, 4))


def indices(items, weights):
    for_ci, for_pi = zip(*map(deru.item_scores, items), strict=True)
    return deru.weighted_index(for_ci, weights), deru.weighted_index(for_pi, weights)


def test_the_worked_example():
    girder, deck = deru.component_score(3, 3, 4), deru.component_score(2, 1, 2)
    assert (girder, deck) == (43.75, 93.75)
    assert indices([[100, 100, girder], [deck]], [8, 7]) == pytest.approx((87.08, 67.08), abs=0.005)


def test_the_exponent_and_an_undetermined_r():
    assert deru.component_score(4, 4, 2, exponent=2) == 100 - 100 * 4 * 4 * 2**2 / (16 * 4**2)
    assert deru.component_score(3, 2, 0) == 100 - 100 * 3 * 2 * 4 / 64


@pytest.mark.parametrize(("d", "e"), [(0, 1), (3, 0)])
def test_a_zero_is_never_a_score(d, e):
    with pytest.raises(ValueError, match="no score"):
        deru.component_score(d, e, 1)


@pytest.mark.parametrize(
    ("scores", "for_pi"),
    [([100, 70, 40, 20], 30), ([100, 70, 50], 60), ([100, 75], 87.5)],
)
def test_pi_takes_the_worst_band_and_a_limit_is_not_below_itself(scores, for_pi):
    assert deru.item_scores(scores)[1] == for_pi


@given(st.lists(DIGITS, min_size=1), st.data())
def test_a_worse_digit_never_raises_ci_and_pi_is_never_above_it(members, data):
    at, letter = data.draw(st.integers(0, len(members) - 1)), data.draw(st.integers(0, 2))
    worse = [list(digits) for digits in members]
    worse[at][letter] = min(worse[at][letter] + 1, 4)
    before, after = (
        indices([[deru.component_score(*digits) for digits in each]], [1])
        for each in (members, worse)
    )
    assert 0 <= after[1] <= after[0] + 1e-9
    assert after[0] <= before[0] <= 100


def test_extent_from_the_share_of_the_component():
    assert [deru.extent(n) for n in (9.9, 10, 29.9, 30, 59.9, 60, 100)] == [1, 2, 2, 3, 3, 4, 4]


def test_u_alone_gives_the_urgency():
    urgencies = [SCHEME.grade(f"211{u}").urgency for u in "43210"]
    assert urgencies == ["emergency", "one_year", "three_years", "routine", "undetermined"]


def test_an_emergency_is_the_worst_finding_even_beside_a_lower_score():
    assert SCHEME.worst(["3333", "2114", "1___"]) == "2114"
    assert SCHEME.worst(["2111", "3222"]) == "3222"


@pytest.mark.parametrize(
    ("text", "code"),
    [
        *((text, "3342") for text in ("D3 E3 R4 U2", "3-3-4-2", "３３４２", "d=3,e=3,r=4,u=2")),
        *((text, "1___") for text in ("1", "D1", "1111", "1___")),
        *((text, "0___") for text in ("0", "0000", "無此項目")),
        *((text, "_0__") for text in ("E0", "無法檢測", "unseen", "_000")),
    ],
)
def test_spellings(text, code):
    assert SCHEME.grade(text).code == code


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("5111", "from 0 to 4"),
        ("0222", "no such item"),
        ("3044", "could not be seen"),
        ("1000", "could not be seen"),
        ("1114", "D = 1 is sound"),
        ("33__", "needs E, R and U"),
        ("_222", "Give D"),
        *((text, "not a D.E.R.&U. grade") for text in ("3", "334", "33421", "A1", "")),
    ],
)
def test_impossible_combinations(text, cause):
    with pytest.raises(ValidationError, match=cause):
        SCHEME.grade(text)
