"""Which facts an asset or a unit of each kind has, and which values they can take."""

from collections.abc import Mapping
from functools import cache

from assets import choices
from assets.choices import STRUCTURE_TYPES, CodeEra, Kind

#: Earthquake assessments read these, and pass over them on any other kind of asset.
ASSESSED_OF_BRIDGES = (
    *("spans", "max_span_m", "skew_deg", "continuity", "pier_type", "foundation"),
    *("design_year", "retrofitted"),
)
_OF_BRIDGES = (
    *("span_layout", "route", "chainage", "deck_area_m2", "daily_traffic_pcu", "gradient_pct"),
    *("widening", "girder_type", "bearing_type", "seat_length_cm", "restrainers", "hinges"),
    *("pier_height_m", "hoop_detail", "foundation_type", "exposed_scour_m", "allowable_scour_m"),
    *("code_era", "seismic_zone", "hanshin_grade", "retrofit_class"),
    *("groundwater_m", "near_slope", "shallow_share", "nbi_structure_code", "nbi_state_code"),
)
_BY_KIND: Mapping[str, Mapping[str, tuple[str, ...]]] = {
    "structure_type": STRUCTURE_TYPES,
    "use": choices.USES,
    "apron_paving": dict.fromkeys(
        (Kind.WHARF, Kind.SMALL_CRAFT_BASIN), tuple(choices.Paving.values)
    ),
    "segment": dict.fromkeys((Kind.BREAKWATER, Kind.GROYNE), tuple(choices.Segment.values)),
}
_BY_TYPE = {"construction": choices.CONSTRUCTIONS, "anchorage_type": choices.ANCHORAGE_TYPES}
#: The facts whose possible values depend on the kind, or on the structure type.
CHOSEN = (*_BY_KIND, *_BY_TYPE)

# The year in which each came into force (Freeway Bureau retrofit feasibility study, ch. 2).
_ERAS = {
    2001: CodeEra.DRAFT_2001,
    2000: CodeEra.AMENDMENT_2000,
    1995: CodeEra.CODE_1995,
    1987: CodeEra.CODE_1987,
}


@cache
def possible(name: str, kind: str, structure_type: str = "") -> tuple[str, ...]:
    """The values of one of `CHOSEN`. With no structure type, those of any of the kind's."""
    if name in _BY_KIND:
        return _BY_KIND[name].get(kind, ())
    types = STRUCTURE_TYPES.get(kind, ()) if structure_type in ("", "other") else [structure_type]
    return tuple(dict.fromkeys(value for each in types for value in _BY_TYPE[name].get(each, ())))


@cache
def refused_on(kind: str) -> tuple[str, ...]:
    """The facts that must be blank on this kind of asset, and on its units."""
    chosen = tuple(name for name in CHOSEN if not possible(name, kind))
    return chosen if kind == Kind.BRIDGE else chosen + _OF_BRIDGES


def applies(name: str, kind: str) -> bool:
    return name not in refused_on(kind) and (kind == Kind.BRIDGE or name not in ASSESSED_OF_BRIDGES)


def code_era_in(year: int) -> CodeEra:
    return next((era for since, era in _ERAS.items() if year >= since), CodeEra.BEFORE_1987)
