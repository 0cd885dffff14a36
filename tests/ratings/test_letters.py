"""The two A–D schemes."""

import pytest
from django.core.exceptions import ValidationError

from ratings.methods import mlit
from ratings.schemes import SCHEMES

AD, MLIT = SCHEMES["ad"], SCHEMES["mlit"]
URGENCIES = {
    "emergency": "AA A1 A",
    "one_year": "A2",
    "three_years": "A3 B1 B",
    "routine": "B2 C1 C",
    "": "C2 D",
}


@pytest.mark.parametrize(("urgency", "codes"), URGENCIES.items())
def test_the_urgency_of_each_motc_grade(urgency, codes):
    assert {AD.grade(code).urgency for code in codes.split()} == {urgency}


def test_the_nine_grades_are_in_order_and_each_has_a_response():
    nine = ["D", "C2", "C1", "B2", "B1", "A3", "A2", "A1", "AA"]
    assert sorted(set(nine), key=lambda code: AD.grade(code).severity) == nine
    assert [AD.worst(nine[: n + 1]) for n in range(9)] == nine
    assert len({str(AD.grade(code).response) for code in nine}) == 9


@pytest.mark.parametrize(("scheme", "text"), [(AD, "A4"), (AD, "3"), (AD, "E"), (MLIT, "a1")])
def test_other_grades_are_refused(scheme, text):
    with pytest.raises(ValidationError, match="is not a"):
        scheme.grade(text)


def test_spellings():
    assert [AD.grade(text).code for text in ("a1", "Ａ－２", "B級")] == ["A1", "A2", "B"]
    assert MLIT.grade("B").code == "b"


@pytest.mark.parametrize(
    ("item_class", "findings", "grade"),
    [
        *(("I", "addddddddd", "A"), ("I", "bccd", "B"), ("I", "cd", "C"), ("I", "dd", "D")),
        *(("II", "aadd", "A"), ("II", "abbbd", "A"), ("II", "bbbbc", "A")),
        *(("II", "aaddd", "B"), ("II", "bbdd", "B"), ("II", "bbbd", "B")),
        *(("II", "bbddd", "C"), ("II", "d", "D")),
        *(("III", "aaaa", "C"), ("III", "cd", "C"), ("III", "dd", "D")),
    ],
)
def test_the_japanese_table(item_class, findings, grade):
    assert mlit.item_grade(item_class, findings) == grade


def test_the_facility_takes_its_worst_item():
    assert mlit.facility_grade("CDBC") == "B"
    assert mlit.facility_grade([]) is None


def test_an_a_is_an_emergency_in_class_i_alone():
    urgencies = [MLIT.urgency(*each) for each in (("a", "pile"), ("a", "apron"), ("b", "pile"))]
    assert urgencies == ["emergency", "one_year", "three_years"]
    assert MLIT.urgency("c", "pile") == ""
