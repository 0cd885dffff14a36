"""Keeps each asset's `GradePeriod`s. Results are final, so a recomputation moves none."""

from collections import defaultdict
from collections.abc import Collection, Iterator
from typing import Any

from core import bulk
from inspections.choices import Status
from inspections.methods.periods import periods
from inspections.models import GradePeriod, Result
from ratings.schemes import SCHEMES


def follow(asset_ids: Collection[int]) -> None:
    GradePeriod.objects.filter(asset__in=asset_ids).delete()
    rows = fields_from(Result.objects.filter(inspection__asset__in=asset_ids))
    bulk.insert_values(GradePeriod, [*rows])


def fields_from(results: Any) -> Iterator[dict[str, Any]]:
    """The periods that these results give. A migration calls this with its own model's."""
    counted = results.filter(inspection__status=Status.APPROVED, inspection__asset__retired_on=None)
    rows = counted.exclude(grade="").order_by("inspection__date", "inspection")
    of_asset = ("inspection__asset", "inspection__asset__site", "inspection__asset__kind")
    levels = defaultdict(list)
    for *asset, scheme, day, grade in rows.values_list(
        *of_asset, "scheme", "inspection__date", "grade"
    ):
        levels[*asset, scheme].append((day.year, SCHEMES[scheme].overall(grade).level))
    for (asset_id, site_id, kind, scheme), history in levels.items():
        shared = {"asset_id": asset_id, "site_id": site_id, "kind": kind, "scheme": scheme}
        yield from (shared | period._asdict() for period in periods(history))
