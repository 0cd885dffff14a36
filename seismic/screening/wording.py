"""What each item is called, the facts that it is worked out from, and its rule."""

from dataclasses import dataclass

from django.utils.translation import gettext_lazy as _

from assets.choices import Ground
from core.tables.cells import Label
from seismic.screening.choices import CrackDegree, Redundancy, Restrainers, SoilVariation


@dataclass(frozen=True)
class Wording:
    label: Label
    facts: tuple[str, ...]
    rule: Label = ""  # blank where its steps say it
    otherwise: tuple[str, ...] = ()  # facts that stand in where one of `facts` is unknown


_ANOMALIES = _("Other anomalies")
_SOIL = ("ground", "liquefaction_index")
ITEMS = {
    "design_date": Wording(
        _("Design date"), ("design_year", "design_month"), otherwise=("code_era", "year_built")
    ),
    "ground": Wording(_("Ground"), ("ground",)),
    "liquefaction": Wording(_("Liquefaction"), ("liquefaction_index",)),
    "soil_variation": Wording(_("Soil varies within the unit"), ("soil_variation",)),
    "scour": Wording(
        _("Scour"),
        ("exposed_scour_m", "allowable_scour_m"),
        _("exposed over allowable depth, not capped"),
        ("foundation_type", "pile_cap_m", "foundation_length_m"),
    ),
    "hinge": Wording(_("In-span hinge"), ("hinge",), otherwise=("spans",)),
    "seat_length": Wording(
        _("Seat length"),
        ("seat_length_cm", "span_m", "pier_height_m", "skew_deg"),
        "(N − Ne) / (N/2)",
    ),
    "restrainers": Wording(_("Restrainers"), ("restrainers",)),
    "gradient": Wording(_("Gradient"), ("gradient_pct",), "S / 6%"),
    "zone": Wording(_("Seismic zone"), ("zone_pga",), "(Z − 0.18) / 0.15", ("seismic_zone",)),
    "skew": Wording(_("Skew"), ("skew_deg",), "θ / 45°"),
    "foundation": Wording(_("Foundation"), ("shallow_share",)),
    "pier_aspect": Wording(_("Squat piers"), ("pier_aspect_ratio",), "(4 − R) / 2"),
    "hoops": Wording(
        _("Hoops below the 1995 code"),
        ("hoop_detail",),
        otherwise=("code_era", "design_year", "design_month", "year_built", "retrofitted"),
    ),
    "pier_heights": Wording(
        _("Tallest over shortest pier"), ("pier_height_m", "shortest_pier_m"), otherwise=("spans",)
    ),
    "cutoff_hoops": Wording(
        _("Hoops at the bar cut-off"), ("cutoff_hoop_ratio",), "4/3 · (1 − Ash/Ash₀)"
    ),
    "pier_height": Wording(_("Pier height"), ("pier_height_m",)),
    "cracks": Wording(_("Cracked pier or footing"), ("crack_degree",)),
    "redundancy": Wording(
        _("Redundancy"), ("redundancy",), otherwise=("pier_type", "continuity", "bearing_type")
    ),
    "anomaly_unseating": Wording(_ANOMALIES, ("anomaly_unseating",)),
    "anomaly_strength": Wording(_ANOMALIES, ("anomaly_strength",)),
    "anomaly_stability": Wording(_ANOMALIES, ("anomaly_stability",)),
}
STEPS: dict[str, dict[str, Label]] = {
    "design_date": {
        "before_1960": _("Before November 1960"),
        "to_1987": _("To January 1987"),
        "to_1995": _("To January 1995"),
        "later": _("After January 1995"),
    },
    "ground": dict(Ground.choices),
    "liquefaction": {"above_15": "PL > 15", "above_5": "PL > 5", "above_0": "PL > 0"},
    "soil_variation": dict(SoilVariation.choices),
    "restrainers": dict(Restrainers.choices),
    "cracks": {f"d{degree}": label for degree, label in CrackDegree.choices},
    "redundancy": dict(Redundancy.choices),
}
CALTRANS = {
    "year": Wording(_("Design date"), ("design_year",), otherwise=("year_built",)),
    "rock_pga": Wording(
        _("Shaking on rock"), ("rock_pga",), "PGA / 0.7", ("zone_pga", "seismic_zone")
    ),
    "high_risk_soil": Wording(_("Ground"), ("high_risk_soil",), otherwise=_SOIL),
    "hinges": Wording(_("In-span hinge"), ("hinges",), otherwise=("hinge", "spans")),
    "columns": Wording(_("Pier type"), ("pier_type",)),
    "traffic": Wording(_("Traffic"), ("daily_vehicles", "length_m"), "1 − (x / 2·10⁸ − 1)²"),
    "height": Wording(_("Pier height"), ("pier_height_m",), "1 − (1 − h / 30 ft)³"),
    "skew": Wording(_("Skew"), ("skew_deg",), "(θ / 90°)²"),
    "facility_crossed": Wording(_("Facility crossed"), ("facility_crossed",)),
    "route_carried": Wording(_("Route carried"), ("route_carried",)),
    "detour": Wording(_("Detour"), ("detour_km",), "d / 160.9 km"),
    "abutments": Wording(_("Abutment"), ("monolithic_abutments",)),
}
#: Why a longer seat is advised, or why a method of retrofit does not suit.
REASONS = {
    "skewed": _("sharp skew"),
    "curved": _("curved in plan"),
    "tall_piers": _("tall piers"),
    "liquefiable": _("liquefiable ground"),
    "soft_ground": _("soft ground"),
    "single_span": _("a single span"),
    "single_column": _("single-column piers"),
    "river": _("piers in a river"),
    "lap_splices": _("short lap splices"),
}
UNKNOWNS = _(
    "An unknown item counts with a factor of 0 in the low score and of 1 in the high one. "
    "Bridges are ranked by the high one."
)
PROVISIONAL = _("Most points and factor steps are provisional: no source at hand gives them.")
