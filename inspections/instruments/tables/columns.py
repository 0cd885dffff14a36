"""The columns of the `levels`, `potentials`, `thickness` and `soundings` files."""

import re
from dataclasses import replace
from typing import Any

from django.utils.translation import gettext_lazy as _

from assets.tables import columns as register
from core.tables import cells, loading
from core.tables.cells import METRES, Choice, Column, Number, Whole, as_text
from core.tables.notation import Notation
from core.text import fold, fold_word, plain
from inspections.instruments.choices import SEABED, Electrode, SurveyKind, Zone
from inspections.tables.columns import ComponentName

MILLIVOLTS = {"mv": "1", "毫伏": "1", "毫伏特": "1", "v": "1000", "伏特": "1000"}
MILLIMETRES = {"mm": "1", "公釐": "1", "毫米": "1", "cm": "10", "公分": "10"}
START_WORDS = {"起點", "起点", "起始點", "start", "origin"}
SEABED_WORDS = {SEABED, "bed", "bottom", "seafloor", "mudline", "底部", "底", "海床", "海底"}


class Distance(Number):
    """Along an asset: a length, a chainage such as 0K+120, or a word for the start."""

    def read(self, cell: Any, notation: Notation) -> Any:
        text = fold(as_text(cell))
        if text in START_WORDS:
            return 0.0
        if chainage := re.fullmatch(r"(\d{1,3})k\+(\d{1,3}(?:\.\d+)?)", text):
            return 1000 * int(chainage[1]) + float(chainage[2])
        return super().read(cell, notation)


class Depth(Number):
    def read(self, cell: Any, notation: Notation) -> Any:
        return SEABED if fold_word(as_text(cell)) in SEABED_WORDS else super().read(cell, notation)

    def in_words(self, value: Any) -> Any:
        return str(_("Seabed")) if value == SEABED else value


class Elevation(Number):
    """Drawings write EL.+4.50."""

    def read(self, cell: Any, notation: Notation) -> Any:
        if isinstance(cell, str):
            cell = re.sub(r"(?i)^EL\.?\s?(?=[-+\d])", "", plain(cell))
        return super().read(cell, notation)


DATE = Column(
    "date",
    _("Date"),
    cells.Date(),
    ("survey date", "檢測日期", "量測日期", "測量日期", "觀測日期"),
    required=True,
    has_option=True,
)
POINT = Column("point", _("Point"), aliases=("point name", "測點編號", "測點名稱", "點號", "點位"))
DISTANCE = Column("distance_m", _("Distance (m)"), Distance(METRES), ("chainage", "里程", "樁號"))
DEPTH = Column("depth", _("Depth (m)"), Depth(METRES), ("depth_m", "水深", "深度"), required=True)
ELEVATION = Column("elevation_m", _("Elevation (m)"), Elevation(METRES), ("level", "標高"))
POTENTIAL = Column(
    "potential_mv", _("Potential (mV)"), Number(MILLIVOLTS), ("腐蝕電位", "防蝕電位", "保護電位")
)
SEABED_LEVEL = Column(
    "seabed_m", _("Seabed level (m)"), Elevation(METRES), ("seabed", "海床高程", "水深", "高程")
)
DATUM = Column("datum", _("Datum"), aliases=("高程系統", "基準面"), has_option=True)
ELECTRODE = Column(
    "electrode",
    _("Electrode"),
    Choice(
        Electrode.choices,
        {
            "ag_agcl": ("SSC", "silver chloride", "銀/氯化銀", "氯化銀", "海水氯化銀"),
            "cu_cuso4": ("CSE", "copper sulphate", "copper sulfate", "硫酸銅", "飽和硫酸銅"),
        },
    ),
    ("reference electrode", "電極", "參比電極"),
    has_option=True,
)
ZONE = Column(
    "zone",
    _("Corrosion zone"),
    Choice(
        Zone.choices,
        {"splash": ("飛濺帶",), "tidal": ("潮差帶", "潮間帶"), "submerged": ("水中帶", "海中帶")},
    ),
    ("區帶",),
)
NOTES = Column("survey_notes", _("Notes on the survey"), cells.LongText())


def _measure(column: Column) -> Column:
    """The column must be there. A blank in it is a point that was not measured this time."""
    return replace(column, required=True, may_be_blank=True)


def _thickness(name: str, label: cells.Label, *aliases: str) -> Column:
    return Column(name, label, Number(MILLIMETRES), aliases)


#: In the order of each kind's `Reading.names`.
OF_A_READING: dict[str, tuple[Column, ...]] = {
    SurveyKind.LEVELS: (POINT, DISTANCE, register.UNIT, _measure(ELEVATION)),
    SurveyKind.POTENTIALS: (replace(DISTANCE, required=True), DEPTH, _measure(POTENTIAL)),
    SurveyKind.THICKNESS: (
        POINT,
        register.UNIT,
        Column("component", _("Component"), ComponentName()),
        Column("member", _("Member number"), Whole()),
        ELEVATION,
        ZONE,
        _thickness("original_mm", _("Original thickness (mm)"), "original", "設計厚度", "原厚度"),
        _thickness("required_mm", _("Required thickness (mm)"), "required", "最小厚度", "容許厚度"),
        _measure(
            _thickness(
                "measured_mm",
                _("Measured thickness (mm)"),
                *("measured", "thickness", "thickness_mm", "厚度", "量測厚度", "現有厚度"),
            )
        ),
    ),
    SurveyKind.SOUNDINGS: (POINT, DISTANCE, register.UNIT, _measure(SEABED_LEVEL)),
}
#: These say one thing of a whole survey, so one of its rows is enough.
OF_A_SURVEY: dict[str, tuple[Column, ...]] = {
    SurveyKind.LEVELS: (DATUM, NOTES),
    SurveyKind.POTENTIALS: (ELECTRODE, NOTES),
    SurveyKind.THICKNESS: (NOTES,),
    SurveyKind.SOUNDINGS: (DATUM, NOTES),
}


def of_file(kind: str) -> tuple[Column, ...]:
    own = (*OF_A_READING[kind], *OF_A_SURVEY[kind])
    return (loading.SITE, register.ASSET, DATE, *own, register.SYNTHETIC)


def shown(column: Column, value: Any) -> str:
    """A value as a page shows it, which its column also reads."""
    return "" if value is None else as_text(column.type.in_words(value))
