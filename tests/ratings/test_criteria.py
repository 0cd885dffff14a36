"""Expected grades are those of the harbour maintenance study's table 5-3."""

import pytest

from ratings import criteria
from ratings.methods.criteria import suggested_grade

CASES = [
    *(("displacement", {"area_m2": a}, g) for a, g in ((2.9, 2), (3, 3), (12, 3), (12.1, 4))),
    *(("scour", {"depth_cm": d}, g) for d, g in ((49, 2), (50, 3), (100, 3), (101, 4))),
    *(("crack", {"crack_width_mm": w}, g) for w, g in ((3, 2), (3.1, 3), (5, 3), (5.1, 4))),
    ("crack", {"crack_width_mm": 1, "cracks_per_m2": 2}, 2),
    ("crack", {"crack_width_mm": 1, "cracks_per_m2": 3}, 3),
    ("crack", {"crack_width_mm": 6, "cracks_per_m2": 9}, 4),
    ("settlement", {"area_m2": 5, "depth_cm": 2.5}, 2),
    ("settlement", {"area_m2": 5.1, "depth_cm": 2.5}, 3),
    ("settlement", {"area_m2": 5, "depth_cm": 2.6}, 3),
    ("settlement", {"area_m2": 5.1, "depth_cm": 2.6}, 4),
    ("spall", {"width_cm": 15, "depth_cm": 2.5}, 2),
    ("spall", {"width_cm": 16, "depth_cm": 2.5}, 3),
    ("spall", {"width_cm": 16, "depth_cm": 3}, 4),
    # An unknown measurement is not one under the limit.
    ("spall", {"width_cm": 16, "depth_cm": None}, None),
    ("crack", {"cracks_per_m2": 5}, None),
    ("joint_shift", {"width_cm": 9}, None),
]


@pytest.mark.parametrize(("defect", "measured", "grade"), CASES)
def test_each_limit_belongs_to_one_grade(defect, measured, grade):
    assert suggested_grade(defect, measured) == grade


def test_limits_for_concrete_say_nothing_of_steel(db):
    assert criteria.suggestion("beam", "crack", {"crack_width_mm": 1}) == "2"
    assert criteria.suggestion("sheet_pile", "crack", {"crack_width_mm": 1}) == ""
