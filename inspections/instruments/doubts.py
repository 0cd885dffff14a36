"""Readings that may be slips. None is refused: an earthquake can move a caisson by metres."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

from django.utils.translation import gettext as _

from core.figures import figure
from inspections.instruments.methods.trend import settled
from inspections.instruments.models import (
    LevelReading,
    Reading,
    SoundingReading,
    Survey,
    ThicknessReading,
)


@dataclass(frozen=True)
class Doubt:
    reading: Reading
    cause: str
    previous: Reading | None = None  # of two that disagree, either may be the wrong one

    def __str__(self) -> str:
        said = _("Check %(point)s on %(date)s: %(cause)s")
        reading = self.reading
        return said % {"point": reading.label, "date": reading.survey.date, "cause": self.cause}

    def concerns(self, survey: Survey) -> bool:
        return any(r and r.survey.date == survey.date for r in (self.reading, self.previous))


def doubts_of(readings: Sequence[Any], limits: Mapping[str, float]) -> list[Doubt]:
    """`readings` are those of one point, oldest first, and of levels on one datum."""
    return list(_OF_KIND[type(readings[0])](readings, limits))


def _of_levels(readings: Sequence[LevelReading], limits: Mapping[str, float]) -> Iterator[Doubt]:
    for was, now in pairwise(readings):
        rise_mm = settled(1000 * (now.value - was.value))
        if rise_mm > limits["rise_mm"]:
            said = _("%(now)s m is %(change)s m higher than the %(was)s m of %(date)s.")
            yield _changed(was, now, said)
        elif -rise_mm > limits["fall_mm"]:
            said = _("%(now)s m is %(change)s m lower than the %(was)s m of %(date)s.")
            yield _changed(was, now, said)


def _of_thickness(
    readings: Sequence[ThicknessReading], limits: Mapping[str, float]
) -> Iterator[Doubt]:
    original = next(filter(None, (reading.original_mm for reading in readings)), None)
    for was, now in zip([None, *readings], readings, strict=False):
        original = now.original_mm or original
        if original and now.value > original:
            said = _("%(now)s mm is more than the original thickness, %(original)s mm.")
            yield Doubt(now, said % {"now": figure(now.value), "original": figure(original)})
        elif was and settled(now.value - was.value) > limits["gain_mm"]:
            said = _("%(now)s mm is %(change)s mm thicker than the %(was)s mm of %(date)s.")
            yield _changed(was, now, said)
        elif was and settled(100 * (was.value - now.value) - limits["loss_pct"] * was.value) > 0:
            said = _("%(now)s mm is %(change)s mm thinner than the %(was)s mm of %(date)s.")
            yield _changed(was, now, said)


def _of_soundings(readings: Sequence[Reading], limits: Mapping[str, float]) -> Iterator[Doubt]:
    for was, now in pairwise(readings):
        rise_m = settled(now.value - was.value)
        if abs(rise_m) > limits["seabed_m"]:
            higher = _("%(now)s m is %(change)s m higher than the %(was)s m of %(date)s.")
            lower = _("%(now)s m is %(change)s m lower than the %(was)s m of %(date)s.")
            yield _changed(was, now, higher if rise_m > 0 else lower)


_OF_KIND: dict[type[Reading], Callable[..., Iterator[Doubt]]] = {
    LevelReading: _of_levels,
    ThicknessReading: _of_thickness,
    SoundingReading: _of_soundings,
}


def _changed(was: Reading, now: Reading, said: str) -> Doubt:
    values = {"now": now.value, "was": was.value, "change": settled(abs(now.value - was.value))}
    figures = {name: figure(value) for name, value in values.items()}
    return Doubt(now, said % {**figures, "date": was.survey.date}, was)
