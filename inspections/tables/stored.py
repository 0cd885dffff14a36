"""What is stored already of the assets that a `findings` file names, read for many at once."""

from collections import Counter, defaultdict
from collections.abc import Collection

from assets.models import Asset, Component
from inspections.choices import Status
from inspections.models import MEASUREMENTS, QUANTITIES, Finding, Inspection

Components = dict[tuple[int, str, int], Component]  # by the unit's id, the type and the number
_CONTENT = (  # as in `Finding.content`
    *("component__unit__code", "component__type", "component__number"),
    *("defect", "location", "grade", *QUANTITIES, *MEASUREMENTS, "notes"),
)


class Stored:
    def __init__(self, asset_ids: Collection[int]) -> None:
        members = Component.objects.filter(unit__asset__in=asset_ids).order_by()
        self.components: Components = {(c.unit_id, c.type, c.number): c for c in members}
        self._inspections: defaultdict[int, list[Inspection]] = defaultdict(list)
        live = Inspection.objects.filter(asset__in=asset_ids).exclude(status=Status.SUPERSEDED)
        for inspection in live.order_by("revision"):
            self._inspections[inspection.asset_id].append(inspection)
        self._contents: dict[int, Counter[tuple]] = {}

    def inspections_of(self, asset: Asset) -> list[Inspection]:
        """Those that are not superseded, earlier revisions first."""
        for inspection in self._inspections[asset.pk]:
            inspection.asset = asset
        return self._inspections[asset.pk]

    def content_of(self, inspection: Inspection) -> Counter[tuple]:
        """Each `Finding.content` in it. Those of its year are read with it: a file has them too."""
        if inspection.pk not in self._contents:
            year = inspection.date.year
            ids = [i.pk for each in self._inspections.values() for i in each if i.date.year == year]
            self._contents |= {pk: Counter() for pk in ids}
            findings = Finding.objects.filter(inspection__in=ids).order_by()
            for row in findings.values_list("inspection", *_CONTENT):
                self._contents[row[0]][row[1:]] += 1
        return self._contents[inspection.pk]
