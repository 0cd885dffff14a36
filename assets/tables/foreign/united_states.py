"""FHWA's National Bridge Inventory: its delimited files, and the exports of InfoBridge.

Both name a column by its item's number: `YEAR_BUILT_027`, or `27 - Year Built`.
"""

import re
from collections.abc import Callable
from functools import cache
from typing import Any

from django.utils.translation import gettext_lazy as _

from assets.methods import nbi
from assets.tables.foreign.inventory import Inventory, known
from core import datafiles
from core.tables.notation import BadCell

_ITEM = re.compile(r"(?:\w+_0*(\d{1,3}[A-E]?)|((?:CAT)?\d{1,3}[A-E]?) ?- ?.+)")
_SIZES = {"length_m": "49", "max_span_m": "48", "width_m": "52", "deck_area_m2": "CAT29"}
_READ = {"1", "5A", "6A", "7", "8", "16", "17", "27", "34", "42B", "43A", "43B", "45"}
_UNITS = {"ft.": "ft", "sq. ft.": "ft2", "sq. m": "m2"}
_OVER_WATER = re.compile(r"^[5-8]$|waterway", re.I)  # item 42B


class UnitedStates(Inventory):
    label = _("the US National Bridge Inventory")
    mark = re.compile(r"STRUCTURE_NUMBER_008|8 ?- ?Structure Number", re.I)
    quotes_singly = True

    def field_of(self, heading: str) -> str | None:
        heading = heading.upper()
        if heading in ("DECK_AREA", "CAT29"):
            return "CAT29"
        if heading.startswith("22 - OWNER AGENCY"):  # the other format has only a code
            return "22"
        match = _ITEM.fullmatch(heading)
        item = (match[1] or match[2]) if match else None
        if item == "1" and "NAME" in heading:
            return "state"
        return item if item in _READ or item in _SIZES.values() else None

    def facts(self, fields: dict[str, str]) -> dict[str, Any] | None:
        fields |= {key: _unquoted(text) for key, text in fields.items()}
        if fields["5A"] not in ("", "1", "Route On Structure"):
            self.note(str(_("Passed over: it describes a route under a bridge (item 5A).")))
            return None
        site, state = self._state(fields)
        return {
            "site": site,
            "code": fields["8"],
            "name": " / ".join(filter(None, (fields["7"], fields["6A"]))),
            "route": fields["7"],
            "managing_office": fields["22"],
            "use": "river" if _OVER_WATER.search(fields["42B"]) else "",
            "year_built": known(fields["27"]),
            "spans": known(fields["45"]),
            "skew_deg": self._skew(fields["34"]),
            "nbi_state_code": state or "",
            **{name: known(fields[item], self._unit(item)) for name, item in _SIZES.items()},
            **self._position(fields, state),
            **self._structure(fields),
        }

    def _state(self, fields: dict[str, str]) -> tuple[str, int | None]:
        item = "1" if fields["1"] else "state"
        if not (text := fields[item]):
            return "", None
        # A third digit is that of the FHWA region.
        if found := _states().get(text[:2].lstrip("0") if text.isdecimal() else text.lower()):
            return found
        cause = _("“%(text)s” is not a value of %(column)s.")
        raise BadCell(cause % {"text": text, "column": self.headings[self.places[item]]})

    def _skew(self, text: str) -> str:
        if not re.fullmatch(rf"{nbi.VARIABLE_SKEW}([.,]0*)?", text):
            return text
        self.note(str(_("The skew varies (99), so it is left unknown.")))
        return ""

    def _unit(self, item: str) -> str:
        heading = self.headings[self.places[item]] if item in self.places else ""
        if " - " not in heading:
            return ""  # the delimited files are metric
        stated = heading.rpartition("(")[2].rstrip(")").lower()
        return _UNITS.get(stated, stated)

    def _position(self, fields: dict[str, str], state: int | None) -> dict[str, Any]:
        lon, lat = known(fields["17"]), known(fields["16"])
        if not (lon and lat):
            self.note(str(_("This bridge has no position.")))
            return {}
        if "decimal" in self.headings[self.places["16"]].lower():
            return {"lon": lon, "lat": lat}
        try:
            return dict(zip(("lon", "lat"), nbi.position(lon, lat, state), strict=True))
        except ValueError as error:
            cause = _("“%(text)s” is not a position in degrees, minutes and seconds.")
            raise BadCell(cause % {"text": f"{lat} {lon}"}) from error

    def _structure(self, fields: dict[str, str]) -> dict[str, Any]:
        if not (fields["43A"] and fields["43B"]):
            self.note(str(_("Item 43 is missing, so this bridge gets no Hazus class.")))
            return {}
        material = self._coded(nbi.material, fields, "43A")
        design = self._coded(nbi.design, fields, "43B")
        return {
            "nbi_structure_code": 100 * material + design,
            "structure_type": nbi.STRUCTURE_TYPES.get(design, "other"),
            "continuity": nbi.CONTINUITY.get(material, ""),
        }

    def _coded(self, code: Callable[[str], int], fields: dict[str, str], item: str) -> int:
        try:
            return code(fields[item])
        except ValueError:
            cause = _("“%(text)s” is not a known value of item %(item)s. It is taken as 0, other.")
            self.note(cause % {"text": fields[item], "item": item})
            return 0


def _unquoted(text: str) -> str:
    """A spreadsheet keeps the single quotes as part of the text."""
    return text[1:-1].strip() if len(text) > 1 and text[0] == text[-1] == "'" else text


@cache
def _states() -> dict[str, tuple[str, int]]:
    """Each one's postal code and number, by its number and by its name."""
    listed = datafiles.read("assets", "us_states")
    return {
        key: (postal, number)
        for postal, (number, name) in listed.items()
        for key in (str(number), name.lower())
    }
