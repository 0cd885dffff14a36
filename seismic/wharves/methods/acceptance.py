"""Grades I to IV, as the numbers 1 to 4: what a class requires, and what a movement amounts to."""

from collections.abc import Mapping
from enum import IntEnum
from math import atan, degrees
from typing import NamedTuple

from seismic.wharves.methods._data import DATA

OWNER_LIMITS: Mapping[str, float] = DATA["owner_limits"]
COLLAPSE = 4
_LIMITS = DATA["limits"]


class Rigour(IntEnum):
    STATIC = 1
    SIMPLIFIED = 2  # a sliding block, or a pushover
    FULL = 3  # a nonlinear time history of soil and structure


class Requirement(NamedTuple):
    grade: int  # the worst allowed
    rigour: Rigour  # the simplest analysis accepted


def requirement(importance: str, level: str) -> Requirement | None:
    """For the class `special`, `A`, `B` or `C`. None where nothing is asked at this level."""
    asked = DATA["required"][importance].get(level)
    return Requirement(asked[0], Rigour[asked[1].upper()]) if asked else None


def ina_grades(importance: str) -> list[int]:
    """The grades that the INA's guidelines ask at 75 and at 475 years."""
    return DATA["ina"][importance]


def japanese_ductility(importance: str) -> float:
    """What the Japanese standard allows a pier at 75 years."""
    return DATA["japanese_ductility"][importance]


def tilt_deg(movement_cm: float, height_m: float) -> float:
    """If all of the movement were a rotation about the seabed."""
    return degrees(atan(movement_cm / (100 * height_m)))


def movement_grade(wall: str, movement_cm: float, height_m: float) -> int:
    """A sheet pile's movement can only show that it is not grade I: its members say the rest."""
    if wall == "cellular" and movement_cm < _LIMITS["cell_movement_cm"]:
        return 1
    return _grade(wall, movement_cm / height_m, _LIMITS["movement_pct"])


def deformation_grade(
    structure: str,
    height_m: float | None,
    found: Mapping[str, float | None],
    limits: Mapping[str, float] = OWNER_LIMITS,
) -> int:
    """The worst of `movement_cm`, `tilt_deg`, `settlement_cm`, `step_cm` and `apron_tilt_deg`.

    Those that are not given are not judged.
    """
    given = {name: value for name, value in found.items() if value is not None}
    grades, owned = [1], {"step_cm": "deck_step_cm", "tilt_deg": "deck_tilt_deg"}
    if structure != "pier":
        owned = {"settlement_cm": "apron_settlement_cm", "step_cm": "apron_step_cm"}
        owned["apron_tilt_deg"] = "apron_tilt_deg"
        grades.append(_grade(structure, given.get("tilt_deg", 0), _LIMITS["tilt_deg"]))
        if height_m:
            grades.append(movement_grade(structure, given.get("movement_cm", 0), height_m))
    grades += [2 for name, limit in owned.items() if given.get(name, 0) >= limits[limit]]
    return max(grades)


def _grade(wall: str, value: float, limits: list[float]) -> int:
    value = round(value, 9)
    if value < limits[0]:
        return 1
    return 2 if wall == "sheet_pile" else 2 + sum(value > limit for limit in limits[1:])
