"""What a file's words say of a coordinate system: `TWD67`, `EPSG:3826`, `TWD97 119分帶`."""

import re
from dataclasses import dataclass

from core.tables.geodata.systems import System
from core.text import fold

EPSG = re.compile(r"epsg:?(\d+)")
_TWD67 = re.compile(r"twd-?67|67[坐座]標|虎子山|epsg:?382[178]")
_LATER = re.compile(r"twd-?97|97[坐座]標|wgs-?84|epsg:?(382[456]|4326)")
_YEARS = {"67": "twd67", "97": "twd97", "84": "wgs84"}
_ZONE = re.compile(r"119|121")
_GRIDS = {
    (True, "121"): "3828",
    (True, "119"): "3827",
    (False, "121"): "3826",
    (False, "119"): "3825",
}
_IN_DEGREES = ("4326", "3824", "3821")


def named(text: str) -> tuple[bool, bool]:
    """Whether it names TWD67, and whether TWD97 or WGS84, which are as good as one."""
    text = fold(text)
    return bool(_TWD67.search(text)), bool(_LATER.search(text))


@dataclass(frozen=True)
class Said:
    """What a cell says of its row's system."""

    is_twd67: bool | None  # None: it names neither of Taiwan's datums, or both
    code: str  # blank where it names no more than one of those datums

    @classmethod
    def of(cls, cell: str) -> "Said":
        text = _YEARS.get(fold(cell), fold(cell))
        text = f"epsg:{text}" if text.isdigit() else text
        old, new = named(text)
        if old and new:
            return cls(None, "")
        code = match[1] if (match := EPSG.search(text)) else ""
        if not (old or new):
            return cls(None, code)
        if not code and (zone := _ZONE.search(text)):
            code = _GRIDS[old, zone[0]]
        return cls(old, "" if code in _IN_DEGREES else code)

    @property
    def is_understood(self) -> bool:
        return self.is_twd67 is not None or bool(self.code)

    def code_for(self, *, on_grid: bool) -> str:
        """Blank if it does not settle one: a datum alone leaves the zone of a grid open."""
        if on_grid or self.is_twd67 is None:
            return self.code
        return "3821" if self.is_twd67 else "4326"

    def agrees_with(self, system: System) -> bool:
        if self.code and (system.is_grid or self.is_twd67 is None):
            return self.code == system.code
        return self.is_twd67 == system.is_twd67
