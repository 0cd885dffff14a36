"""How an asset stands under one scheme: its history, handed to the scheme as plain grades."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from assets.catalogue import COMPONENTS
from inspections.evidence import Evidence, Stretch
from inspections.methods.history import History
from inspections.methods.records import Survey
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
            seen = members = 0
            for unit in units:
                for each in unit.types:
                    seen += each.seen if each.unseen else len(each.grades)
                    members += each.members
            share_seen = seen / members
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
    types_of = _TypeGrader(history, scheme)
    graded = [
        UnitGrades(
            unit.length_m,
            surveyed=unit.code in history.covered,
            types=types_of(unit),
            open=open_grades.get(unit.code, ()),
            itemised=unit.code in history.itemised,
        )
        for unit in evidence.units
    ]
    whole, ratings = scheme.rate(graded)
    if not whole.grade and not all(survey.observations for survey in surveys):
        whole.grade = scheme.overall(scheme.sound).code  # a patrol that found nothing
    return Standing(scheme, whole, list(zip(evidence.units, ratings, graded, strict=True)))


class _TypeGrader:
    def __init__(self, history: History, scheme: Scheme) -> None:
        self.history, self.sound, self.weights = history, scheme.sound, weights()
        self.severity = lambda code: scheme.grade(code).severity
        self._unnamed: dict[tuple[int, frozenset[str]], list[TypeGrades]] = {}

    def __call__(self, unit: Stretch) -> list[TypeGrades]:
        history, types = self.history, self._as_if_unnamed(unit)
        if not (named := history.named.get(unit.code)):
            return types
        types = [each for each in types if each.type not in named]
        for key in sorted(named):
            read = history.item_grade if COMPONENTS[key].per_bridge else history.member_grades
            count = unit.members.get(key, 0)
            grades, members = read((unit.code, key), count, self.sound, self.severity)
            if members:
                unseen = history.unseen_count((unit.code, key), members)
                types.append(TypeGrades(key, self.weights[key], grades, members, unseen))
        return types

    def _as_if_unnamed(self, unit: Stretch) -> list[TypeGrades]:
        """With no finding, a member is sound or unknown. Units of one template share the result."""
        covered = self.history.covered.get(unit.code, frozenset())
        alike = (id(unit.members), covered)
        if alike not in self._unnamed:
            self._unnamed[alike] = [
                TypeGrades(key, self.weights[key], [self.sound] * n if key in covered else (), n)
                for key, n in unit.members.items()
                if n
            ]
        return self._unnamed[alike]
