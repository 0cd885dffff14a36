"""What describes a cross-section. The file, the form, the API and the sheet all read this."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cache, cached_property
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from assets.choices import Importance
from core.figures import figure
from core.tables.cells import Label
from core.validators import between
from seismic.wharves.choices import SectionType

Values = dict[str, Any]  # by the keys' names; what is not given is left out

GRAVITY, SHEET, PIER, CELL = SectionType.values
_ALL, _WALLS = (GRAVITY, SHEET, PIER, CELL), (GRAVITY, SHEET, CELL)
_LEVEL = (-100, 100)
_DRY, _WET = (5, 30), (11.5, 30)
_ALLOWABLE = (20, 600)
_HIGHER_IN_AN_EARTHQUAKE = 1.5  # as for a tie rod: 0.6 fy against 0.4 fy
#: The form must carry them all within Django's 1,000 fields to a request.
MOST_ROWS = 40
#: Each of levels II and III has these, as `ss_ii` and so on.
COEFFICIENTS = ("ss", "s1", "na", "nv", "fa", "fv")


@dataclass(frozen=True)
class Key:
    name: str
    label: Label
    unit: str = ""
    #: The lowest and highest number, or choices, or `bool` or `str`.
    holds: Any = _LEVEL
    types: Sequence[str] = _ALL
    required: bool = False
    #: Taken when it is not given, and then shown as assumed. A function gets the values so far.
    default: Any = None
    needs: Sequence[str] = ()  # the keys without which it is of no use
    hint: Label = ""
    whole: bool = False

    @property
    def title(self) -> str:
        if not self.unit:
            return str(self.label)
        return _("%(label)s (%(unit)s)") % {"label": self.label, "unit": self.unit}

    @property
    def choices(self) -> Mapping[Any, Label] | None:
        return self.holds if isinstance(self.holds, dict) else None

    def form_field(self) -> forms.Field:
        options: dict[str, Any] = {"label": self.title, "help_text": self.hint, "required": False}
        if self.holds is bool:
            return forms.BooleanField(**options)
        if self.holds is str:
            return forms.CharField(max_length=100, **options)
        if self.choices:
            blank = f"({self.choices[self.default]})" if self.default else ""
            listed = [("", blank), *self.choices.items()]
            kind: Any = type(next(iter(self.choices)))
            return forms.TypedChoiceField(choices=listed, coerce=kind, **options)
        low, high = self.holds
        limits = {"low": figure(low), "high": figure(high), "unit": self.unit}
        cause = (_("Must be from %(low)s to %(high)s %(unit)s") % limits).strip()
        number = forms.IntegerField if self.whole else forms.FloatField
        if isinstance(self.default, float):
            options["widget"] = forms.NumberInput({"placeholder": figure(self.default)})
        return number(validators=between(low, high, cause), **options)


@dataclass(frozen=True)
class Group:
    """Keys that belong together. With a `name`, they are the columns of a list of rows."""

    label: Label
    keys: Sequence[Key]
    name: str = ""
    required: bool = False
    hint: Label = ""

    def of(self, section_type: str) -> "Group":
        keys = [key for key in self.keys if section_type in key.types]
        return replace(self, keys=keys)


def _for(types: Sequence[str], *keys: Key) -> list[Key]:
    return [replace(key, types=types) for key in keys]


def _residual(values: Values) -> float | None:
    from seismic.wharves.methods.pressure import residual_level

    if "high_water_m" not in values:
        return None
    tides = values["high_water_m"], values["low_water_m"]
    return residual_level(*tides, free_draining=values.get("free_draining", False))


def _interlock(values: Values) -> float:
    from seismic.wharves.methods.cellular import allowable_tension_kn

    return allowable_tension_kn(values["thickness_mm"])


def _times(factor: float, name: str) -> Callable[[Values], float | None]:
    return lambda values: factor * values[name] if name in values else None


def _coefficients(level: str) -> Iterator[Key]:
    def key(name: str, holds: tuple[float, float], unit: str = "", other: str = "") -> Key:
        needs = [f"{other}_{level.lower()}"] if other else []
        return Key(f"{name.lower()}_{level.lower()}", f"{name}, {level}", unit, holds, needs=needs)

    yield from (key("Ss", (0.05, 2), "g"), key("S1", (0.02, 2), "g", "ss"))
    yield from (key("NA", (1, 2), other="nv"), key("NV", (1, 2), other="na"))
    yield from (key("Fa", (0.5, 1.8)), key("Fv", (0.5, 3)))


# fmt: off
_GROUPS = (
    Group(_("Geometry"), [
        Key("crown_m", _("Crown level"), "m", required=True),
        Key("base_m", _("Base level"), "m", types=[GRAVITY], required=True),
        Key("seabed_m", _("Seabed level as built"), "m", types=[GRAVITY],
            default=_times(1, "base_m"), hint=_("If blank, the base level.")),
        Key("seabed_m", _("Seabed level as built"), "m", types=[SHEET, PIER, CELL], required=True),
        Key("tip_m", _("Level of the piles' tips"), "m", types=[SHEET, CELL], required=True),
        Key("tie_m", _("Level of the tie"), "m", types=[SHEET], required=True),
        *_for(
            [GRAVITY],
            Key("width_m", _("Width at the base"), "m", (0.1, 100), required=True),
            Key("unit_weight", _("Mean unit weight in air"), "kN/m³", (5, 80), required=True),
            Key("base_friction", _("Friction at the base, μ"), "", (0.01, 1.5), required=True),
        ),
        *_for(
            [CELL],
            Key("radius_m", _("Radius of a cell, R"), "m", (1, 50), required=True),
            Key("spacing_m", _("Spacing of the cells, 2L"), "m", (2, 150), required=True),
            Key("arc_radius_m", _("Radius of an arc, r"), "m", (0.5, 50), required=True),
            Key("junction_deg", _("Junction angle, θ1"), "°", (10, 80), required=True),
            Key("arc_deg", _("Angle of an arc, θ2"), "°", (10, 180), required=True),
        ),
        Key("datum", _("Datum"), holds=str, hint=_("Soundings on another datum are not used.")),
    ]),
    Group(_("Water levels"), _for(
        _WALLS,
        Key("high_water_m", _("High water"), "m", needs=["low_water_m"]),
        Key("low_water_m", _("Low water"), "m"),
        Key("sea_level_m", _("Sea level in the check"), "m", required=True,
            default=_times(1, "low_water_m"), hint=_("If blank, low water.")),
        Key("residual_water_m", _("Residual water level"), "m", required=True, default=_residual,
            hint=_("If blank, from the tides.")),
        Key("water_unit_weight", _("Unit weight of water"), "kN/m³", (9.5, 11), default=10.1),
    ) + _for([GRAVITY], Key("free_draining", _("The fill drains freely"), holds=bool))),
    Group(_("Loads on the structure"), [
        *_for(
            _WALLS,
            Key("surcharge_kpa", _("Surcharge in an earthquake"), "kPa", (0, 500), required=True),
            Key("static_surcharge_kpa", _("Usual surcharge"), "kPa", (0, 1000),
                default=_times(2, "surcharge_kpa"), hint=_("If blank, twice as much.")),
            Key("wall_friction_deg", _("Wall friction, δ"), "°", (0, 35), default=15.0),
        ),
        Key("passive_wall_friction_deg", _("Passive wall friction"), "°", (-20, 0), [SHEET],
            default=0.0),
        Key("bollard_kn_m", _("Bollard pull"), "kN/m", (0, 1000), [GRAVITY],
            hint=_("If given, it acts in an earthquake too.")),
        Key("bollard_kn", _("Bollard pull"), "kN", (0, 10_000), [SHEET], needs=["tie_spacing_m"]),
        Key("weight_kn", _("Weight with surcharge, W"), "kN", (1, 1e7), [PIER], required=True,
            hint=_("Of the deck that the piles below carry, in an earthquake.")),
    ]),
    Group(_("Soil layers"), _for(
        _WALLS,
        Key("top_m", _("Top level"), "m", required=True),
        Key("bottom_m", _("Bottom level"), "m", (-200, 100)),
        Key("unit_weight", "γ", "kN/m³", _DRY, required=True),
        Key("saturated_unit_weight", "γsat", "kN/m³", _WET, required=True),
        Key("friction_deg", "φ", "°", (0, 50)),
        Key("cohesion_kpa", "c", "kPa", (0, 1000)),
    ), "soil", required=True, hint=_(
        "By level, from the crown down. Give φ for sand, or c for clay. A layer with no bottom "
        "reaches the next."
    )),
    Group(_("Joints between blocks"), _for(
        [GRAVITY],
        Key("level_m", _("Level of the joint"), "m", required=True),
        Key("friction", "μ", "", (0.01, 1.5), required=True),
        Key("width_m", _("Width above it"), "m", (0.1, 100)),
    ), "joint", hint=_("From the top down. A caisson has none.")),
    Group(_("Fill of the cells"), _for(
        [CELL],
        Key("fill_unit_weight", _("Unit weight of the fill"), "kN/m³", _DRY, required=True),
        Key("fill_saturated_unit_weight", _("Saturated unit weight of the fill"), "kN/m³", _WET,
            required=True),
        Key("fill_friction_deg", _("Friction angle of the fill"), "°", (10, 50), required=True),
        Key("base_friction_deg", _("Friction angle at the base"), "°", (1, 50), required=True),
        Key("tip_resistance_kn", _("Resistance of the tips, Ru·A"), "kN/m", (0, 10_000),
            default=0.0),
    )),
    Group(_("Steel"), [
        Key("diameter_m", _("Diameter of the piles"), "m", (0.2, 5), [PIER], required=True),
        Key("thickness_mm", _("Thickness as built"), "mm", (2, 90), [PIER, CELL], required=True),
        *_for(
            [SHEET],
            Key("thickness_mm", _("Thickness as built"), "mm", (2, 90)),
            Key("section_modulus_cm3", _("Section modulus, Z"), "cm³/m", (50, 100_000),
                needs=["thickness_mm", "allowable_mpa"]),
            Key("allowable_mpa", _("Allowable stress in an earthquake"), "MPa", _ALLOWABLE),
            Key("static_allowable_mpa", _("Usual allowable stress"), "MPa", _ALLOWABLE,
                default=_times(1 / _HIGHER_IN_AN_EARTHQUAKE, "allowable_mpa"),
                needs=["allowable_mpa"], hint=_("If blank, two thirds as much.")),
        ),
        *_for(
            [PIER],
            Key("yield_mpa", _("Yield stress"), "MPa", (100, 1000), required=True),
            Key("spt_n", _("SPT N near the seabed"), "", (0.1, 100), required=True),
            Key("allowable_axial_mpa", _("Allowable axial stress"), "MPa", _ALLOWABLE,
                needs=["allowable_bending_mpa"]),
            Key("allowable_bending_mpa", _("Allowable bending stress"), "MPa", _ALLOWABLE,
                needs=["allowable_axial_mpa"]),
        ),
        *_for(
            [CELL],
            Key("allowable_tension_kn", _("Allowable hoop tension"), "kN/m", (100, 20_000),
                default=_interlock, hint=_("If blank, from the thickness.")),
            Key("interlock_friction", _("Friction of the interlocks"), "", (0, 1), default=0.3),
        ),
        Key("protected_years", _("Years protected from corrosion"), "", (0, 200),
            [SHEET, PIER, CELL], default=0.0, hint=_("From the year built, by coating or anodes.")),
    ]),
    Group(_("Piles"), _for(
        [PIER],
        Key("free_length_m", _("Free length"), "m", (0.1, 80), required=True),
        Key("axial_kn", _("Axial load"), "kN", (0, 1e6), required=True),
        Key("embedment_m", _("Embedment"), "m", (0.1, 150)),
        Key("count", _("Piles in the row"), "", (1, 500), whole=True),
    ), "pile", required=True, hint=_(
        "Vertical steel pipe piles. Lengths are above and below the virtual ground, which is "
        "midway between the slope and the seabed."
    )),
    Group(_("Tie and anchor"), _for(
        [SHEET],
        Key("tie_spacing_m", _("Spacing of the ties"), "m", (0.2, 20)),
        Key("tie_slope_deg", _("Slope of the ties"), "°", (0, 60)),
        Key("tie_diameter_mm", _("Diameter of a tie rod"), "mm", (10, 200),
            needs=["tie_spacing_m", "tie_yield_mpa"]),
        Key("tie_yield_mpa", _("Yield stress of a tie rod"), "MPa", (100, 2000),
            needs=["tie_diameter_mm"]),
        Key("tie_breaking_kn", _("Breaking load of a cable"), "kN", (10, 50_000),
            needs=["tie_spacing_m"]),
        Key("wale_modulus_cm3", _("Section modulus of the wale"), "cm³", (10, 100_000),
            needs=["tie_spacing_m", "allowable_mpa"]),
        Key("wale_allowable_mpa", _("The wale's allowable stress"), "MPa", _ALLOWABLE,
            default=_times(1, "allowable_mpa"), hint=_("If blank, the piles' in an earthquake.")),
        Key("anchor_top_m", _("Top of the anchor plate"), "m", needs=["anchor_bottom_m"]),
        Key("anchor_bottom_m", _("Foot of the anchor plate"), "m", needs=["anchor_top_m"]),
        Key("anchor_distance_m", _("Distance to the plate"), "m", (0.5, 200),
            needs=["anchor_top_m"]),
    ), hint=_("A member that is left blank is listed as not checked.")),
    Group(_("Class and ground"), [
        Key("importance", _("Importance class"), holds=dict(Importance.choices),
            hint=_("If blank, the asset's.")),
        Key("site_class", _("Site class"), holds={1: _("Firm"), 2: _("Medium"), 3: _("Soft")},
            hint=_("If blank, the borehole's.")),
        Key("basin_zone", _("Zone of the Taipei basin"), holds={n: str(n) for n in range(1, 5)}),
        Key("magnitude", _("Magnitude, for liquefaction"), "", (4, 9.5), default=7.3),
        Key("no_liquefaction", _("An engineer has ruled out liquefaction"), holds=bool),
        *_for(
            _WALLS,
            Key("kh_rule", _("Seismic coefficient"), default="pga",
                holds={"pga": "kh = PGA", "cube_root": "kh = PGA^(1/3) / 3"}),
            Key("period_s", _("Natural period of the wall"), "s", (0.05, 5),
                hint=_("The records are scaled to fit the spectrum about it.")),
        ),
    ]),
    Group(_("Site coefficients of levels II and III"), [
        *_coefficients("II"),
        *_coefficients("III"),
        Key("code_edition", _("Edition of the code"), holds=str),
    ], hint=_(
        "Give the township's Ss and S1, or near a fault NA and NV. Fa and Fv override the "
        "amplification table."
    )),
)
# fmt: on
KH = Key("kh", _("Seismic coefficient"), holds=(0, 1))


@dataclass(frozen=True)
class Layout:
    """The keys of one type of section."""

    type: str
    groups: Sequence[Group] = field(repr=False)

    @cached_property
    def keys(self) -> dict[str, Key]:
        return {key.name: key for group in self.groups if not group.name for key in group.keys}

    @cached_property
    def lists(self) -> dict[str, Group]:
        return {group.name: group for group in self.groups if group.name}

    def completed(self, values: Values) -> Values:
        """With the defaults in place of what is not given."""
        found = dict(values)
        for name, key in self.keys.items():
            if name not in found and key.default is not None:
                default = key.default(found) if callable(key.default) else key.default
                found |= {} if default is None else {name: default}
        return found


@cache
def layout(section_type: str) -> Layout:
    groups = (group.of(section_type) for group in _GROUPS)
    return Layout(section_type, [group for group in groups if group.keys])


def place(name: str, index: int, column: str) -> str:
    """How a message names a value in a list of rows, which are counted from 1."""
    return f"{name}[{index + 1}].{column}"
