"""What the register keeps of a bridge."""

from __future__ import annotations

from typing import Any

from django.core.exceptions import ValidationError
from django.db import models
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from assets import choices, codes, inventory
from assets.methods import chainage, layout
from assets.models.base import YEAR
from core.figures import figure
from core.text import plain, tidy
from core.validators import between, positive_up_to

_LAYOUT_FAULTS = {
    layout.Fault.UNREADABLE: _(
        "“%(part)s” cannot be read. Write the spans in metres, such as 25+1@42.5+2@40."
    ),
    layout.Fault.AMBIGUOUS: _(
        "“%(part)s” can be read two ways. Write the count first, with @: 2@40 is two spans of 40 m."
    ),
    layout.Fault.ZERO: _("“%(part)s” is no span: a count and a length are more than 0."),
    layout.Fault.TOO_LARGE: _("“%(part)s” is more than any bridge has."),
}
_DEPTHS = {"spread": "shallow", "pile": "deep", "caisson": "deep"}
#: Lengths of one span that differ by no more than this are one length, rounded.
SPAN_TOLERANCE_M = 0.051


class SeismicFacts(models.Model):
    """What an earthquake assessment needs. The ground's facts apply to any kind of asset."""

    spans = models.PositiveSmallIntegerField(
        _("spans"), null=True, blank=True, validators=between(1, 5000)
    )
    max_span_m = models.FloatField(
        _("longest span (m)"), null=True, blank=True, validators=positive_up_to(5000)
    )
    skew_deg = models.FloatField(
        _("skew (°)"),
        null=True,
        blank=True,
        validators=between(0, 89),
        help_text=_("0 for a square bridge."),
    )
    continuity = models.CharField(
        _("continuity"), max_length=20, choices=choices.Continuity, blank=True
    )
    pier_type = models.CharField(
        _("pier type"), max_length=20, choices=choices.PierType, blank=True
    )
    design_year = models.PositiveSmallIntegerField(
        _("year designed"), null=True, blank=True, validators=YEAR
    )
    retrofitted = models.BooleanField(_("retrofitted"), null=True, blank=True)
    foundation = models.CharField(
        _("foundation"), max_length=20, choices=choices.Foundation, blank=True
    )
    ground = models.CharField(_("ground"), max_length=20, choices=choices.Ground, blank=True)
    zone_pga = models.FloatField(
        _("zone coefficient (g)"), null=True, blank=True, validators=positive_up_to(2)
    )
    liquefaction_index = models.FloatField(
        _("liquefaction index"), null=True, blank=True, validators=between(0, 100)
    )
    groundwater_m = models.FloatField(
        _("depth to groundwater (m)"), null=True, blank=True, validators=between(0, 500)
    )
    near_slope = models.BooleanField(
        _("near a bank or slope"),
        null=True,
        blank=True,
        help_text=_("Liquefied ground spreads only there. If blank, a river bridge is."),
    )
    shallow_share = models.FloatField(
        _("share of foundations that are shallow"),
        null=True,
        blank=True,
        validators=between(0, 1),
        help_text=_("From 0 to 1, where they are mixed."),
    )
    nbi_structure_code = models.PositiveSmallIntegerField(
        _("NBI structure code"),
        null=True,
        blank=True,
        validators=between(0, 922),
        help_text=_("100 × item 43A + item 43B. With it, the bridge takes a Hazus class."),
    )
    nbi_state_code = models.PositiveSmallIntegerField(
        _("NBI state code"),
        null=True,
        blank=True,
        validators=between(1, 78),
        help_text=_("6 for California."),
    )

    class Meta:
        abstract = True


class BridgeFacts(SeismicFacts):
    """The rest of the inventory of the Freeway Bureau's retrofit feasibility study."""

    length_m: Any  # the asset's field, which a layout may fill

    span_layout = models.CharField(
        _("span layout"),
        max_length=2000,
        blank=True,
        help_text=_("In metres, from A1: 25+1@42.5+2@40. It gives the spans and the longest span."),
    )
    route = models.CharField(pgettext_lazy("of a bridge", "route"), max_length=100, blank=True)
    chainage = models.CharField(
        _("chainage"), max_length=20, blank=True, help_text=_("Such as 19K+121.")
    )
    deck_area_m2 = models.FloatField(
        _("deck area (m²)"),
        null=True,
        blank=True,
        validators=positive_up_to(20_000_000),
        help_text=_("If blank, length × width is used."),
    )
    daily_traffic_pcu = models.PositiveIntegerField(
        _("daily traffic (PCU)"), null=True, blank=True, validators=between(0, 2_000_000)
    )
    gradient_pct = models.FloatField(
        _("gradient (per cent)"), null=True, blank=True, validators=between(-30, 30)
    )
    widening = models.CharField(_("widening history"), max_length=500, blank=True)
    girder_type = models.CharField(
        _("girder type"), max_length=20, choices=choices.GirderType, blank=True
    )
    bearing_type = models.CharField(
        _("bearing type"), max_length=20, choices=choices.BearingType, blank=True
    )
    seat_length_cm = models.FloatField(
        _("seat length (cm)"), null=True, blank=True, validators=between(5, 1000)
    )
    restrainers = models.BooleanField(_("restrainers fitted"), null=True, blank=True)
    hinges = models.PositiveSmallIntegerField(
        _("in-span hinges"), null=True, blank=True, validators=between(0, 5000)
    )
    pier_height_m = models.FloatField(
        _("pier height (m)"),
        null=True,
        blank=True,
        validators=positive_up_to(400),
        help_text=_("Of the tallest pier."),
    )
    hoop_detail = models.CharField(
        _("hoop detail"), max_length=20, choices=choices.HoopDetail, blank=True
    )
    foundation_type = models.CharField(
        _("foundation structure"), max_length=20, choices=choices.FoundationType, blank=True
    )
    exposed_scour_m = models.FloatField(
        _("depth exposed by scour (m)"), null=True, blank=True, validators=between(0, 100)
    )
    allowable_scour_m = models.FloatField(
        _("allowable scour depth (m)"), null=True, blank=True, validators=between(0, 100)
    )
    code_era = models.CharField(
        _("era of the design standard"),
        max_length=20,
        choices=choices.CodeEra,
        blank=True,
        help_text=_("Earthquake scenarios go by the year designed."),
    )
    design_coefficient = models.FloatField(
        _("design seismic coefficient"), null=True, blank=True, validators=positive_up_to(2)
    )
    seismic_zone = models.CharField(
        _("seismic zone"), max_length=5, choices=choices.SeismicZone, blank=True
    )
    hanshin_grade = models.CharField(
        _("Hanshin damage grade"),
        max_length=5,
        choices=choices.HanshinGrade,
        blank=True,
        help_text=_("Of past earthquake damage. It is no condition grade."),
    )
    retrofit_class = models.CharField(
        _("FHWA retrofit class"), max_length=5, choices=choices.RetrofitClass, blank=True
    )

    class Meta:
        abstract = True

    @property
    def layout(self) -> layout.Layout | None:
        return layout.read(self.span_layout) if self.span_layout else None

    @property
    def effective_code_era(self) -> str:
        """As stated, or else the code that was in force in the year of the design."""
        return self.code_era or (
            inventory.code_era_in(self.design_year) if self.design_year else ""
        )

    @property
    def is_scoured_beyond_allowance(self) -> bool:
        exposed, allowed = self.exposed_scour_m, self.allowable_scour_m
        return exposed is not None and allowed is not None and exposed > allowed

    def span_length_m(self, unit_code: str) -> float | None:
        """What the layout says of this unit. It says nothing of piers and abutments."""
        if codes.bridge_part(unit_code) != choices.BridgePart.SPAN or not (spans := self.layout):
            return None
        number = int(unit_code[1:])
        return spans.lengths_m[number - 1] if 1 <= number <= len(spans.lengths_m) else None

    def _following(self) -> dict[str, dict[str, Any]]:
        """For each fact that others follow from, those others."""
        found: dict[str, dict[str, Any]] = {}
        if spans := self.layout:
            found["span_layout"] = {
                "spans": len(spans.lengths_m),
                "max_span_m": max(spans.lengths_m),
                "length_m": spans.total_m,
            }
        if depth := _DEPTHS.get(self.foundation_type):
            found["foundation_type"] = {"foundation": depth}
        return found

    def _clean_bridge(self) -> None:
        self.route, self.widening = tidy(self.route), tidy(self.widening)
        causes = self._clean_chainage() | self._clean_layout() | self._clean_foundation()
        if causes:
            raise ValidationError(causes)

    def _clean_chainage(self) -> dict[str, str]:
        if self.chainage:
            metres = chainage.read(plain(self.chainage))
            if metres is None:
                cause = _("“%(text)s” is not a chainage. Write it as 19K+121.")
                return {"chainage": cause % {"text": self.chainage}}
            self.chainage = chainage.write(metres)
        return {}

    def _clean_layout(self) -> dict[str, str]:
        if not self.span_layout:
            return {}
        try:
            spans = layout.read(plain(self.span_layout))
        except layout.BadLayout as error:
            return {"span_layout": _LAYOUT_FAULTS[error.fault] % {"part": error.part}}
        count, longest, causes = len(spans.lengths_m), max(spans.lengths_m), {}
        if self.spans not in (None, count):
            cause = _("The span layout has %(layout)s spans, not %(stated)s.")
            causes["spans"] = cause % {"layout": count, "stated": self.spans}
        if self.max_span_m is not None and abs(self.max_span_m - longest) > SPAN_TOLERANCE_M:
            cause = _("The longest span of the layout is %(layout)s m, not %(stated)s m.")
            causes["max_span_m"] = cause % {
                "layout": figure(longest),
                "stated": figure(self.max_span_m),
            }
        if self.length_m is not None and not spans.fits_length(self.length_m):
            cause = _("The spans of the layout add up to %(layout)s m, not %(stated)s m.")
            causes["length_m"] = cause % {
                "layout": figure(spans.total_m),
                "stated": figure(self.length_m),
            }
        if not causes:
            self.span_layout, self.spans, self.max_span_m = spans.text, count, longest
            self.length_m = self.length_m or spans.total_m
        return causes

    def _clean_foundation(self) -> dict[str, str]:
        if depth := _DEPTHS.get(self.foundation_type):
            if self.foundation not in ("", depth):
                cause = _("This contradicts the foundation structure: %(type)s.")
                return {"foundation": cause % {"type": self.get_foundation_type_display()}}
            self.foundation = depth
        return {}
