"""What readings come to. It is worked out as it is asked for, so a correction shows at once."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from functools import cached_property
from itertools import pairwise
from math import inf
from typing import Any

from django.utils import timezone
from django.utils.translation import gettext as _

from assets.codes import natural_order
from core.text import fold
from inspections.instruments.choices import Electrode
from inspections.instruments.doubts import Doubt, doubts_of
from inspections.instruments.methods import places
from inspections.instruments.methods.corrosion import TYPICAL_MM_PER_YEAR, Corrosion, corrosion
from inspections.instruments.methods.protection import Limit
from inspections.instruments.methods.settlement import Settlement, settlement
from inspections.instruments.methods.trend import as_year, settled
from inspections.instruments.models import LevelReading, PotentialReading, Reading, Survey
from inspections.instruments.parameters import PLAUSIBLE, protection_limit

_NAMED_IN_A_WARNING = 10
#: What tells one point from the others in its unit and zone.
_MARKS = ("point", "distance_m")


@dataclass
class Point:
    """A place on a structure, and what was read there."""

    where: Any  # the reading that describes it most fully
    readings: list[Any]  # oldest first

    @property
    def latest(self) -> Any:
        return self.readings[-1]

    @property
    def by_date(self) -> dict[date, float]:
        return {reading.survey.date: reading.value for reading in self.readings}

    @cached_property
    def doubts(self) -> list[Doubt]:
        return doubts_of(self.readings, PLAUSIBLE.values())

    def stated(self, name: str) -> Any:
        """A fact of the point, from the latest survey that gives it."""
        given = (reading.given(name) for reading in reversed(self.readings))
        return next((value for value in given if value is not None), None)


def points(readings: Sequence[Reading]) -> list[Point]:
    """Readings of one kind on one asset, oldest first, as the points that they were taken at."""
    surveys = defaultdict(list)
    for reading in readings:
        surveys[reading.survey.date].append(reading.place)
    same = places.match(surveys.values())
    described = {reading.place: reading for reading in readings}
    found = defaultdict(list)
    for reading in readings:
        found[same[reading.place]].append(reading)
    return [
        Point(described[place], taken)
        for matched in found.items()
        for place, taken in _kept_apart(*matched)
    ]


def _kept_apart(
    place: places.Place, readings: list[Reading]
) -> Iterator[tuple[places.Place, list[Reading]]]:
    """A match that no name or distance confirms is undone if it could hide a worse reading."""
    if not any(_may_hide(*pair) for pair in pairwise(readings)):
        yield place, readings
        return
    fullest = next(reading for reading in readings if reading.place == place)
    apart = defaultdict(list)
    for reading in readings:
        apart[place if _share_a_mark(reading, fullest) else reading.place].append(reading)
    yield from apart.items()


def _may_hide(was: Reading, now: Reading) -> bool:
    """Of thickness and seabed, only the latest reading counts, and only for its own unit."""
    if isinstance(now, LevelReading) or was.place == now.place or _share_a_mark(was, now):
        return False
    return now.value > was.value or now.given("unit") != was.given("unit")


def _share_a_mark(one: Reading, other: Reading) -> bool:
    parts = zip(one.where, one.place, other.place, strict=True)
    return any(name in _MARKS and a is not None and a == b for name, a, b in parts)


def doubts_in(readings: Sequence[Reading]) -> list[Doubt]:
    """Of an asset's levels or thicknesses, oldest first. They need not be saved."""
    return [doubt for point in _on_each_datum(readings) for doubt in point.doubts]


def _on_each_datum(readings: Sequence[Reading]) -> list[Point]:
    on_datum = defaultdict(list)
    for reading in readings:
        on_datum[fold(reading.survey.datum)].append(reading)
    return [point for same in on_datum.values() for point in points(same)]


def new_histories(readings: Sequence[Reading]) -> dict[date, str]:
    """A warning for each survey with points that the earlier ones lack: a name may be mistyped."""
    new = defaultdict(list)
    for first in (point.readings[0] for point in points(readings)):
        if first.survey.date > readings[0].survey.date:
            new[first.survey.date].append(first.label)
    said = _("No earlier survey has these points, so they start a new history: %(points)s.")
    return {day: said % {"points": _some(labels)} for day, labels in new.items()}


def _some(labels: Sequence[str]) -> str:
    return "; ".join(labels[:_NAMED_IN_A_WARNING]) + "…" * (len(labels) > _NAMED_IN_A_WARNING)


@dataclass
class SeabedPoint(Point):
    """A point's soundings on one datum."""

    later_datums: set[str]  # folded: the others on which it has been sounded since

    @property
    def datum(self) -> str:
        return self.latest.survey.datum

    @property
    def date(self) -> date:
        return self.latest.survey.date

    @property
    def seabed_m(self) -> float:
        return self.latest.seabed_m

    @property
    def scour_m(self) -> float | None:
        """How far it has dropped since it was first sounded."""
        return settled(self.readings[0].value - self.seabed_m) if len(self.readings) > 1 else None


def seabed(readings: Sequence[Reading]) -> list[SeabedPoint]:
    """An asset's soundings, oldest first, as points, deepest first.

    Levels on two datums cannot be compared, so neither replaces the other.
    """
    history = {reading: point.readings for point in points(readings) for reading in point.readings}

    def later_datums(last: Reading) -> set[str]:
        surveys = (each.survey for each in history[last])
        return {fold(survey.datum) for survey in surveys if survey.date > last.survey.date}

    found = (
        SeabedPoint(point.where, point.readings, later_datums(point.latest))
        for point in _on_each_datum(readings)
    )
    return sorted(found, key=lambda point: point.seabed_m)


class LevelPoint(Point):
    @cached_property
    def settlement(self) -> Settlement | None:
        return settlement(self.by_date)

    @property
    def position(self) -> tuple:
        distance, unit = self.where.distance_m, self.where.given("unit") or ""
        return distance is None, distance or 0, natural_order(unit), natural_order(self.where.point)


@dataclass
class Levels:
    """The surveys on one datum. One that is not stated differs from every one that is."""

    datum: str
    surveys: list[Survey]
    left_out: list[Survey]  # on other datums
    points: list[LevelPoint]

    @classmethod
    def of(cls, readings: Sequence[Reading], datum: str | None) -> Levels:
        surveys = list(dict.fromkeys(reading.survey for reading in readings))
        datums = {fold(survey.datum): survey.datum for survey in surveys}
        latest = surveys[-1].datum if surveys else ""
        datum = latest if datum is None else datums.get(fold(datum), datum)
        compared = [survey for survey in surveys if fold(survey.datum) == fold(datum)]
        found = points([reading for reading in readings if reading.survey in compared])
        along = sorted((LevelPoint(p.where, p.readings) for p in found), key=lambda p: p.position)
        return cls(datum, compared, [each for each in surveys if each not in compared], along)

    @property
    def other_datums(self) -> list[str]:
        return list({fold(survey.datum): survey.datum for survey in self.left_out}.values())

    @property
    def doubts(self) -> list[Doubt]:
        return [doubt for point in self.points for doubt in point.doubts]

    @property
    def has_rates(self) -> bool:
        return any(point.settlement for point in self.points)

    @cached_property
    def fastest_first(self) -> list[LevelPoint]:
        """The points that are sinking."""
        rated = [(p.settlement, p) for p in self.points if p.settlement and p.settlement.is_sinking]
        return [
            point for _moved, point in sorted(rated, key=lambda pair: -pair[0].rate_mm_per_year)
        ]

    @property
    def worst(self) -> LevelPoint | None:
        """The point that sinks fastest."""
        return next(iter(self.fastest_first), None)

    @property
    def deepest(self) -> LevelPoint | None:
        """The point that has sunk most."""
        totals = [(p.settlement.total_mm, p) for p in self.points if p.settlement]
        total, point = max(totals, key=lambda pair: pair[0], default=(0, None))
        return point if total > 0 else None


@dataclass
class Protection:
    survey: Survey
    readings: list[PotentialReading]

    @cached_property
    def limit(self) -> Limit:
        return protection_limit(self.survey.electrode)

    @property
    def electrode_label(self) -> str:
        """Of the electrode whose limit is used."""
        return str(Electrode(self.limit.electrode).label)

    @cached_property
    def grid(self) -> tuple[list[float], dict[str, list[PotentialReading | None]]]:
        """The distances, and for each depth from the top down, the reading at each of them."""
        distances = sorted({reading.distance_m for reading in self.readings})
        rows: dict[str, dict[float, PotentialReading]] = defaultdict(dict)
        for reading in sorted(self.readings, key=lambda each: (each.at_seabed, each.depth_m or 0)):
            rows[reading.depth_label][reading.distance_m] = reading
        return distances, {depth: list(map(row.get, distances)) for depth, row in rows.items()}

    @cached_property
    def unprotected(self) -> list[PotentialReading]:
        return [each for each in self.readings if not self.limit.protects(each.potential_mv)]

    @property
    def protected_count(self) -> int:
        return len(self.readings) - len(self.unprotected)

    @property
    def weakest(self) -> PotentialReading:
        return max(self.readings, key=lambda reading: reading.potential_mv)

    @property
    def strongest(self) -> PotentialReading:
        return min(self.readings, key=lambda reading: reading.potential_mv)


@dataclass
class SteelPoint(Point):
    assets_year: int | None

    @property
    def date(self) -> date:
        return self.latest.survey.date

    @property
    def measured_mm(self) -> float:
        return self.latest.measured_mm

    @property
    def original_mm(self) -> float | None:
        return self.stated("original_mm")

    @property
    def required_mm(self) -> float | None:
        return self.stated("required_mm")

    @property
    def year_built(self) -> int | None:
        return (self.where.unit and self.where.unit.year_built) or self.assets_year

    @property
    def typical_rates(self) -> list[float] | None:
        """The lowest and highest that are usual in its zone. No result rests on them."""
        return TYPICAL_MM_PER_YEAR.get(self.where.zone)

    @cached_property
    def corrosion(self) -> Corrosion:
        return corrosion(
            self.by_date,
            original_mm=self.original_mm,
            required_mm=self.required_mm,
            year_built=self.year_built,
        )

    @property
    def life_ends(self) -> float:
        """As a year with its fraction. Where it is unknown, infinity: for sorting only."""
        years = self.corrosion.remaining_years
        return inf if years is None else as_year(self.date) + years

    @property
    def life_is_over(self) -> bool:
        """Whether it was measured at its required thickness, or should have reached it by now."""
        return self.life_ends <= as_year(timezone.localdate())

    @property
    def urgency(self) -> tuple:
        return not self.corrosion.below_required, self.life_ends, natural_order(self.where.label)
