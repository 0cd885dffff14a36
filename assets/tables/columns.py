"""Columns that several kinds of file have."""

from django.utils.translation import gettext_lazy as _

from assets.choices import Kind, StructureType
from core.tables.cells import DEGREES, METRES, YES_OR_NO, Choice, Code, Column, Number, Year
from core.tables.reader import Table

KIND = Choice(
    Kind.choices,
    {"wharf": ("quay", "berth"), "bridge": ("橋",)},
)

ASSET = Column(
    "asset",
    _("Asset"),
    aliases=(
        *("asset code", "設施名稱", "設施編號", "設施代碼"),
        *("碼頭", "碼頭名稱", "碼頭編號", "防波堤", "防波堤名稱", "橋梁", "橋梁名稱"),
    ),
    required=True,
    has_option=True,
    carries_down=True,
)

UNIT = Column(
    "unit", _("Unit"), Code(), ("unit code", "單元編號", "碼頭單元", "劣化單元", "檢測單元")
)
STRUCTURE_TYPE = Column(
    "structure_type",
    _("Structure type"),
    Choice(
        StructureType.choices,
        {
            "gravity": ("重力式碼頭", "沉箱式", "方塊式"),
            "sheet_pile": ("板樁式碼頭", "鋼板樁式", "板樁"),
            "pier": ("棧橋式碼頭", "棧橋"),
            "cellular": ("圓筒式碼頭",),
            "sloping": ("rubble mound", "拋石斜坡堤", "拋石堤"),
            "upright": ("沉箱直立堤", "方塊直立堤"),
            "composite": ("caisson composite", "沉箱合成堤", "方塊合成堤"),
            "girder": ("梁橋", "箱型梁橋"),
        },
    ),
    ("結構形式", "結構類型"),
)
LON = Column("lon", _("Longitude"), Number(DEGREES), ("lng", "long", "GPS(E)", "東經"))
LAT = Column("lat", _("Latitude"), Number(DEGREES), ("GPS(N)", "北緯"))
LENGTH = Column("length_m", _("Length (m)"), Number(METRES), ("單元長度", "全長", "總長", "橋長"))
YEAR_BUILT = Column(
    "year_built", _("Year built"), Year(), ("完工年", "竣工年", "建造年", "興建年份")
)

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
