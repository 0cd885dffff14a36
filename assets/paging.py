"""Pages of units and of components, which are listed asset by asset."""

from typing import Any

from django.db.models import QuerySet

from core.lookups import among
from core.paging import FromNearerEnd

NEAR_THE_END = 500  # assets, and rows


class ByAsset(FromNearerEnd):
    """Looks for a page among the assets at its end of the register, before sorting all rows."""

    def __init__(self, rows: Any, per_page: int, *, asset: str, assets: Any, records: Any) -> None:
        """The rows are ordered first by their lookup `asset`, which is always among `assets`."""
        super().__init__(rows, per_page, records=records)
        self._asset, self._assets = asset, assets

    def _slice(self, ids: QuerySet, start: int, stop: int) -> list[Any]:
        if stop <= NEAR_THE_END < self.count // 10:
            assets = self._assets if ids.query.standard_ordering else self._assets.reverse()
            first = list(assets.values_list("pk", flat=True)[:NEAR_THE_END])
            for some in (first[:stop], first):  # the few are enough if each has a row
                found = super()._slice(ids.filter(among(self._asset, some)), start, stop)
                if len(found) == stop - start:
                    return found
        return super()._slice(ids, start, stop)
