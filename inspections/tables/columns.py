"""The columns of the `findings` file."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from decimal import Decimal
from typing import Any

from django.utils.translation import gettext_lazy as _

from assets import catalogue
from assets.tables import columns as register
from core.tables import cells, loading
from core.tables.cells import CellType, Choice, Code, Column, Number, Whole, as_text
from core.tables.notation import BadCell, Notation, read_number
from core.text import fold, plain
from inspections.choices import InspectionKind, Scope, Status
from ratings.schemes import scheme_choices


class Bare(float):
    """An amount for which neither its cell nor its heading gave a unit to convert from."""


class _Measure(Number):
    def convert(self, number: Decimal, unit: str) -> float:
        return float(number) if unit else Bare(number)


MEASURES: dict[str, Number] = {
    "area_m2": _Measure(cells.SQUARE_METRES),
    "length_m": _Measure(cells.METRES),
    "count": Whole(cells.PIECES),
}


class ComponentName(CellType):
    """Kept as written: what a name such as "deck" stands for depends on the kind of asset."""

    def read(self, cell: Any, notation: Notation) -> str:
        return as_text(cell)

    def in_words(self, value: str) -> str:
        return str(catalogue.COMPONENTS[value])


class DefectName(CellType):
    def read(self, cell: Any, notation: Notation) -> str | None:
        if found := catalogue.find_defect(as_text(cell)):
            return found.key
        if cells.says_unknown(as_text(cell)):
            return None
        raise BadCell(not_one_of(as_text(cell), catalogue.DEFECTS.values()))

    def in_words(self, value: str) -> str:
        return str(catalogue.DEFECTS[value])


class Digit(Whole):
    """D, E, R or U. Forms mark one that does not apply with a dash or an underscore."""

    def read(self, cell: Any, notation: Notation) -> Any:
        return None if plain(as_text(cell)) in ("_", "-", "/") else super().read(cell, notation)


def not_one_of(text: str, terms: Iterable[catalogue.Term]) -> str:
    choices = ", ".join(f"{term.key} ({term.zh})" for term in terms)
    return _("“%(text)s” is not one of: %(choices)s.") % {"text": text, "choices": choices}


@dataclass(frozen=True)
class Quantity(Number):
    """`4m2`, `12m` or `3個`: the unit says which measure it is. Gives (measure, amount)."""

    def read(self, cell: Any, notation: Notation) -> tuple[str, float] | None:
        text = plain(as_text(cell))
        if cells.says_unknown(text):
            return None
        unit = fold(read_number(text, notation)[1]) or self.header_unit
        for measure, number in MEASURES.items():
            if unit in number.units:
                return measure, number.in_unit(unit).read(cell, notation)
        return "", super().read(cell, notation)  # no unit, or one that this refuses


KIND = Choice(
    InspectionKind.choices,
    {
        "routine": ("patrol", "經常", "經常檢查"),
        "periodic": ("定期", "定期檢查"),
        "special": ("特別", "特別檢測"),
    },
)
SCOPE = Choice(Scope.choices, {"above_water": ("above",), "under_water": ("under",)})

COMPONENT = Column("component", _("Component"), ComponentName(), ("構件名稱",))
DEFECT = Column("defect", _("Defect"), DefectName(), ("劣化類型", "劣化型態", "缺失"))
LOCATION = Column("location", _("Location"), aliases=("劣化位置",))
COMPONENT_CODE = Column("component_code", _("Component code"), export_only=True)
GRADE = Column("grade", _("Grade"), Code(), ("劣化狀況", "劣化程度", "劣化等級"))
_SCHEME_WORDS = {
    "harbour": ("harbor", "港灣", "1-4"),
    "deru": ("DER&U", "DERU法"),
    "ad": ("A-D", "MOTC"),
    "mlit": ("Japanese", "日本"),
}
SCHEME = Column("scheme", _("Scheme"), Choice(scheme_choices(), _SCHEME_WORDS), has_option=True)
_DIGIT_WORDS = {
    "d": ("degree", "D值", "嚴重程度", "程度"),
    "e": ("extent", "E值", "劣化範圍", "範圍"),
    "r": ("relevancy", "R值", "影響性", "重要性"),
    "u": ("urgency", "U值", "維修急迫性", "急迫性"),
}
_MILLIMETRES = {"mm": "1", "cm": "10", "公釐": "1", "毫米": "1", "公分": "10"}
_CENTIMETRES = {"cm": "1", "mm": "0.1", "m": "100", "公分": "1", "公釐": "0.1", "公尺": "100"}

EXPORTED = (
    Column("id", _("Reference"), Code()),
    loading.SITE,
    register.ASSET,
    register.UNIT,  # blank for what is rated per bridge, and on a row of "nothing found"
    replace(COMPONENT, required=True, may_be_blank=True),
    DEFECT,
    LOCATION,
    Column(
        "date",
        _("Date"),
        cells.Date(),
        ("檢測日期", "巡查日期", "檢查日期"),
        required=True,
        has_option=True,
    ),
    Column(
        "inspection",
        _("Kind of inspection"),
        KIND,
        ("檢測類型", "檢測類別", "檢測種類", "檢查類別", "巡查類別"),
        required=True,
        has_option=True,
    ),
    SCHEME,
    GRADE,
    *(Column(letter, letter.upper(), Digit(), words) for letter, words in _DIGIT_WORDS.items()),
    Column("area_m2", _("Area (m²)"), MEASURES["area_m2"], ("劣化面積",)),
    Column("length_m", _("Length (m)"), MEASURES["length_m"], ("劣化長度",)),
    Column("count", _("Count"), MEASURES["count"], ("劣化個數",)),
    Column("member", _("Member number"), Whole()),
    Column("scope", _("Scope"), SCOPE, has_option=True),
    Column("notes", _("Notes"), cells.LongText(), ("remarks",)),
    COMPONENT_CODE,
    Column("status", _("Status"), Choice(Status.choices), export_only=True),
    register.SYNTHETIC,
    Column("crack_width_mm", _("Crack width (mm)"), Number(_MILLIMETRES)),
    Column("cracks_per_m2", _("Cracks per m²"), Number()),
    Column("width_cm", _("Width (cm)"), Number(_CENTIMETRES)),
    Column("depth_cm", _("Depth (cm)"), Number(_CENTIMETRES)),
    Column("extent_pct", _("Share of the component (per cent)"), Number({"%": "1"})),
    Column("suggested_grade", _("Suggested grade"), export_only=True),
)
ANY_UNIT = {unit: "1" for number in MEASURES.values() for unit in number.units}
LOADED = (
    *EXPORTED,
    Column("quantity", _("Quantity"), Quantity(ANY_UNIT), ("劣化數量",)),
    Column("quantity_unit", _("Measured in"), Code(), ("單位", "數量單位")),
)
