"""How an asset stands under one scheme: its history, handed to the scheme as plain grades."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from assets.catalogue import COMPONENTS
from inspections.evidence import Evidence, Stretch
from inspections.methods.history import History, Survey
from ratings.schemes.base import Rating, Scheme, TypeGrades, UnitGrades
from ratings.weights import weights


@dataclass
class Standing:
    scheme: Scheme
    whole: Rating  # its grade is blank if nothing has been seen
    units: list[tuple[Stretch, Rating, UnitGrades]]

    def of_asset(self) -> dict[str, Any]:
        """The fields of a `Rated` record, but for its date."""
        return self._fields(self.whole, [grades for _unit, _rating, grades in self.units])

    def of_units(self) -> Iterator[tuple[Stretch, dict[str, Any]]]:
        for unit, rating, grades in self.units:
            if rating.grade:
                yield unit, self._fields(rating, [grades])

    def _fields(self, rating: Rating, units: Sequence[UnitGrades]) -> dict[str, Any]:
        share_seen = None
        if rating.index is not None:
            types = [each for unit in units for each in unit.types]
            share_seen = sum(len(t.grades) for t in types) / sum(t.members for t in types)
        return {
            "scheme": self.scheme.name,
            "grade": rating.grade,
            "index": rating.index,
            "priority_index": rating.priority_index,
            "share_seen": share_seen,
            "workings": rating.workings,
        }


def standing(
    evidence: Evidence, scheme: Scheme, history: History, surveys: Sequence[Survey]
) -> Standing:
    """`surveys` are those that `history` has applied so far."""
    open_grades = defaultdict(list)
    for defect in history.open_defects():
        open_grades[defect.unit].append(defect.grade)
    graded = [
        UnitGrades(
            unit.length_m,
            surveyed=unit.code in history.covered,
            types=_types(unit, history, scheme),
            open=open_grades.get(unit.code, ()),
            itemised=unit.code in history.itemised,
        )
        for unit in evidence.units
    ]
    whole, ratings = scheme.rate(graded)
    if not whole.grade and not all(survey.observations for survey in surveys):
        whole.grade = scheme.overall(scheme.sound).code  # a patrol that found nothing
    return Standing(scheme, whole, list(zip(evidence.units, ratings, graded, strict=True)))


def _types(unit: Stretch, history: History, scheme: Scheme) -> list[TypeGrades]:
    weight, sound = weights(), scheme.sound
    named, covered = history.named.get(unit.code, ()), history.covered.get(unit.code, ())

    def severity(code: str) -> float:
        return scheme.grade(code).severity

    types = [
        TypeGrades(key, weight[key], [sound] * count if key in covered else (), count)
        for key, count in unit.members.items()
        if count and key not in named
    ]
    for key in sorted(named):
        read = history.item_grade if COMPONENTS[key].per_bridge else history.member_grades
        grades, members = read((unit.code, key), unit.members.get(key, 0), sound, severity)
        if members:
            types.append(TypeGrades(key, weight[key], grades, members))
    return types
