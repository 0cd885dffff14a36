"""Reads. The caller chooses sites and assets that the reader may see."""

from collections.abc import Iterable
from dataclasses import dataclass

from core.models import Site


@dataclass(frozen=True)
class Checked:
    level: str  # at_once, soon or routine
    reason: str  # in the active language


def levels(sites: Iterable[Site]) -> dict[int, Checked]:
    """How urgent each checked harbour structure is, by the asset's id."""
    return {}
