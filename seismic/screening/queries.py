from collections.abc import Iterable
from dataclasses import dataclass

from core.models import Site
from seismic import standing
from seismic.screening.choices import Level, Sheet
from seismic.screening.services import SCREENING


@dataclass(frozen=True, slots=True)
class Screened:
    """A bridge's worst vibration unit and sheet."""

    level: Level
    score: float  # with the unknown items at their worst
    score_low: float  # and at their best
    sheet: Sheet


def levels(sites: Iterable[Site]) -> dict[int, Screened]:
    """By the asset's id, from the standing results. Empty until a screening has run."""
    names = ("asset_id", "level", "score", "score_low", "sheet")
    columns = standing.current(SCREENING, sites).columns(names)
    if not columns:
        return {}
    level_of, sheet_of = {e.value: e for e in Level}, {e.value: e for e in Sheet}
    return {
        pk: Screened(level_of[level], score, low, sheet_of[sheet])
        for pk, level, score, low, sheet in zip(*(columns[n].tolist() for n in names), strict=True)
    }
