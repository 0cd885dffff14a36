"""The bridge conditions of Ontario's Ministry of Transportation, as a register."""

import re
from collections.abc import Sequence
from typing import Any

from django.utils.translation import gettext_lazy as _

from assets.methods import layout
from assets.tables.foreign.inventory import Inventory, known
from core.tables.report import Report
from core.text import fold_word

_FIELDS = {
    "id": "code",
    "structure": "name",
    "hwyname": "route",
    "yearbuilt": "year_built",
    "latitude": "lat",
    "longitude": "lon",
    "#ofspans": "spans",
    "decklength": "length_m",
    "widthtotal": "width_m",
    "spandetails": "spans_listed",
}
_SPAN = re.compile(r"\(\d+\) ?= ?([\d.]+)")  # as in `Total=31 (1)=12;(2)=19;`


class Ontario(Inventory):
    label = _("Ontario's bridge inventory")
    mark = re.compile(r"HWY[ _]NAME", re.I)

    def __init__(self, headings: Sequence[str], report: Report) -> None:
        super().__init__(headings, report)
        self._seen: set[tuple[str, ...]] = set()

    @classmethod
    def recognises(cls, headings: Sequence[str]) -> bool:
        return {"id", "structure", "hwyname"} <= set(map(fold_word, headings))

    def field_of(self, heading: str) -> str | None:
        return _FIELDS.get(fold_word(heading))

    def facts(self, fields: dict[str, str]) -> dict[str, Any] | None:
        if (row := tuple(fields.values())) in self._seen:
            self.note(str(_("Passed over: an earlier line says the same of this bridge.")))
            return None
        self._seen.add(row)
        listed = fields.pop("spans_listed", "")
        for name in ("lon", "lat", "length_m", "width_m", "spans", "year_built"):
            fields[name] = known(fields[name])
        if fields["lon"][:1].isdigit():
            self.note(str(_("The longitude has no minus sign. It is taken as west, like Ontario.")))
            fields["lon"] = f"-{fields['lon']}"
        return {"site": "ON", **fields, **self._layout(listed, fields)}

    def _layout(self, listed: str, fields: dict[str, str]) -> dict[str, Any]:
        if not listed:
            return {}
        try:
            spans = layout.read("+".join(_SPAN.findall(listed)))
            length = float(fields["length_m"].replace(",", ".") or spans.total_m)
            if spans.fits_length(length) and fields["spans"] in ("", str(len(spans.lengths_m))):
                return {"span_layout": spans.text}
        except ValueError:
            pass
        self.note(str(_("The spans listed do not fit the deck, so their lengths are left out.")))
        return {}
