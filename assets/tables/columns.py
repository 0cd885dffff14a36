"""Columns that several kinds of file have."""

import re
from dataclasses import dataclass
from typing import Any, ClassVar

from django.utils.text import capfirst
from django.utils.translation import gettext_lazy as _

from assets.choices import Construction, Kind, Paving, StructureType
from assets.methods import angles
from assets.models import Asset
from assets.tables.headings import Fallback, with_fallbacks
from core.tables.cells import (
    DEGREES,
    METRES,
    YES_OR_NO,
    CellType,
    Choice,
    Code,
    Column,
    Date,
    Number,
    Year,
    as_text,
)
from core.tables.notation import BadCell, Notation, read_date
from core.tables.reader import Table
from core.text import fold

_MONTH = "(?:0?[1-9]|1[0-2])"
_YEAR_AND_MONTH = re.compile(
    rf"(?:民國)?([4-9]\d|[01]\d\d|[12]\d{{3}})[-/.]{_MONTH}"
    rf"|{_MONTH}[-/]([12]\d{{3}})"
    r"|(0\d\d|1[0-4]\d|(?:19|20)\d\d)(?:0[1-9]|1[0-2])"
)


@dataclass(frozen=True)
class Longitude(Number):
    """Decimal, or in degrees, minutes and seconds."""

    sides: ClassVar[str] = "EW"

    def read(self, cell: Any, notation: Notation) -> Any:
        try:
            angle = angles.read(cell) if isinstance(cell, str) else None
        except ValueError as error:
            cause = _("“%(text)s” is not a position in degrees, minutes and seconds.")
            raise BadCell(cause % {"text": cell}) from error
        if angle is None:
            return super().read(cell, notation)
        if angle[1] not in self.sides:
            cause = _("“%(text)s” is on the wrong axis: a longitude is E or W, a latitude N or S.")
            raise BadCell(cause % {"text": cell})
        return angle[0]


class Latitude(Longitude):
    sides = "NS"


class YearOfWorks(Year):
    """Offices also write the month or the day: 85/06, 1996-06, 08506, 0850630."""

    def read(self, cell: Any, notation: Notation) -> int | None:
        text = fold(as_text(cell))
        match = _YEAR_AND_MONTH.fullmatch(text)
        is_packed = text.isdecimal() and 6 <= len(text) <= 8
        if is_packed and (not match or notation.date_order == "roc"):
            return read_date(text, notation).year
        return super().read(match[match.lastindex or 0] if match else cell, notation)


def named(suffixes: str, english: str) -> tuple[str, ...]:
    """How offices head a fact of each kind of asset: 橋梁代號, 碼頭代號, Bridge ID."""
    chinese = ("橋梁", "碼頭", "防波堤", "海堤", "護岸", "設施")
    kinds = ("bridge", "wharf", "berth", "quay", "breakwater", "structure", "facility", "asset")
    return (
        *(kind + word for word in suffixes.split() for kind in chinese),
        *(f"{kind} {word}" for word in english.split() for kind in kinds),
    )


KIND = Choice(
    Kind.choices,
    {
        "wharf": ("quay", "berth", "貨櫃碼頭", "渡輪碼頭"),
        "bridge": ("橋",),
        "groyne": ("groin", "突堤"),
    },
)

ASSET = Column(
    "asset",
    _("Asset"),
    aliases=(
        *("asset code", "設施名稱", "設施編號", "設施代碼"),
        *("碼頭", "碼頭名稱", "碼頭編號", "防波堤", "防波堤名稱", "橋梁", "橋梁名稱"),
        *map(Fallback, named("編號 代號", "")),
    ),
    required=True,
    has_option=True,
    carries_down=True,
)

UNIT = Column(
    "unit",
    _("Unit"),
    Code(),
    (
        "unit code",
        "單元編號",
        "碼頭單元",
        "劣化單元",
        "檢測單元",
        "橋孔",
        "橋墩",
        "橋孔/橋墩",
        "孔號",
        "墩號",
        "跨號",
        "span",
        "pier",
    ),
)
STRUCTURE_TYPE = Column(
    "structure_type",
    _("Structure type"),
    Choice(
        StructureType.choices,
        {
            "gravity": ("重力式碼頭", "沉箱式", "方塊式"),
            "sheet_pile": ("板樁式碼頭", "鋼板樁式", "板樁", "anchored sheet pile"),
            "pier": ("棧橋式碼頭", "棧橋"),
            "cellular": ("圓筒式碼頭",),
            "wave_absorbing": ("直立消波式碼頭",),
            "cantilever_sheet_pile": ("自立式", "自立式板樁碼頭", "cantilever"),
            "raked_anchor": ("斜樁錨碇式", "斜樁錨碇式板樁碼頭", "raked-pile anchored"),
            "front_raked": ("前斜樁式", "前斜樁式板樁碼頭", "front raked pile"),
            "double_wall": ("雙重板樁式碼頭",),
            "column_pier": ("圓柱式碼頭", "column"),
            "bridge_pier": ("橋墩式碼頭",),
            "detached_pier": ("離岸式碼頭", "detached"),
            "relieving_platform": ("平版樁基式碼頭",),
            "sloping": ("rubble mound", "拋石斜坡堤", "拋石堤"),
            "upright": ("沉箱直立堤", "方塊直立堤"),
            "composite": ("caisson composite", "沉箱合成堤", "方塊合成堤"),
            "girder": ("梁橋", "箱型梁橋", "箱型橋", "箱梁橋"),
        },
    ),
    ("結構形式", "結構類型"),
)
LON = Column("lon", _("Longitude"), Longitude(DEGREES), ("lng", "long", "GPS(E)", "東經"))
LAT = Column("lat", _("Latitude"), Latitude(DEGREES), ("GPS(N)", "北緯"))
LENGTH = Column("length_m", _("Length (m)"), Number(METRES), ("單元長度", "全長", "總長", "橋長"))
YEAR_BUILT = with_fallbacks(
    Column(
        "year_built", _("Year built"), YearOfWorks(), ("完工年", "竣工年", "建造年", "興建年份")
    ),
    *(
        works + when
        for works in ("完工", "竣工", "建造", "興建", "建置")
        for when in ("年度", "年份", "年月", "年月日", "日期")
        if works + when != "完工年份"  # the label
    ),
    *("year completed", "completion year", "completion date", "year of construction"),
    *("construction year", "built"),
)


def fact(model: Any, name: str, cell_type: CellType | None = None, *aliases: str) -> Column:
    """The column of a model's field, under the field's label. One with choices needs no type."""
    field = model._meta.get_field(name)
    return Column(name, capfirst(field.verbose_name), cell_type or Choice(field.choices), aliases)


_CONSTRUCTION = Choice(
    Construction.choices,
    {
        "caisson": ("沉箱式",),
        "l_block": ("L型塊式",),
        "block": ("方塊式",),
        "cellular_block": ("空心方塊式",),
        "cast_in_place": ("場鑄", "場鑄式"),
        "rock": ("塊石",),
        "vertical_piles": ("直樁式",),
        "raked_piles": ("斜樁式",),
    },
)
HARBOUR_FACTS = (
    fact(Asset, "construction", _CONSTRUCTION),
    fact(Asset, "anchorage_type", None, "anchorage", "錨碇設施"),
    fact(Asset, "apron_paving", Choice(Paving.choices, {"asphalt": ("瀝青混凝土", "AC")}), "鋪面"),
)
RETIRED_ON = fact(Asset, "retired_on", Date())

# Beside an asset's code in an export, for whoever reads it.
ASSET_NAME = Column("asset_name", _("Name of the asset"), export_only=True)
SYNTHETIC = Column("synthetic", _("Synthetic"), YES_OR_NO, export_only=True)


def unswap_positions(table: Table) -> None:
    """Take longitudes and latitudes from each other's columns where no other reading is possible.

    One odd row among good ones is a slip that may lie anywhere, and is left to be refused.
    """
    placed = [row for row in table.rows if row.values.keys() >= {"lon", "lat"}]
    if placed and all(abs(r.values["lon"]) <= 90 < abs(r.values["lat"]) <= 180 for r in placed):
        for row in placed:
            row.values["lon"], row.values["lat"] = row.values["lat"], row.values["lon"]
        cause = _(
            "This column holds latitudes and %(other)s holds longitudes. They were read swapped, "
            "as no latitude is beyond 90°."
        )
        table.warn(placed[0], "lon", cause % {"other": table.place("lat")})
