"""What an engineer enters for the screening. A blank is unknown, or is left to the register."""

from __future__ import annotations

from typing import Any

from django.core.exceptions import NON_FIELD_ERRORS, ValidationError
from django.db import models
from django.db.models.functions import Length, Lower
from django.urls import reverse
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from assets.choices import FoundationType, Ground, HoopDetail, Kind
from assets.models import Asset
from assets.models.base import YEAR
from core.access import ScopedQuerySet
from core.figures import figure
from core.models import Logged
from core.text import plain, tidy, tidy_lines
from core.validators import between, in_the_past, positive_up_to
from seismic.screening import choices
from seismic.screening.methods import demand, ground

_OPTIONAL: dict[str, Any] = {"null": True, "blank": True}
_JUDGEMENT = _("The engineer's judgement, from 0 (none) to 1.")
JAPANESE_FACTORS = ("japanese_pa", "japanese_pb", "japanese_pc", "japanese_pd")


class OfBridge(Logged):
    site_path = "asset__site"

    asset: Any
    notes = models.TextField(_("notes"), blank=True)

    class Meta:
        abstract = True

    def get_absolute_url(self) -> str:
        return reverse("screening:bridge", args=[self.asset.pk])

    @property
    def filed_under(self) -> Asset:
        return self.asset

    def clean(self) -> None:
        self.notes = tidy_lines(self.notes)
        if not hasattr(self, "asset"):
            return
        if self.asset.kind != Kind.BRIDGE:
            raise ValidationError({NON_FIELD_ERRORS: _("Only bridges are screened.")})
        if self.asset.retired_on:
            cause = _("This asset was retired on %(date)s.")
            raise ValidationError({NON_FIELD_ERRORS: cause % {"date": self.asset.retired_on}})
        if causes := self._faults():
            raise ValidationError(causes)

    def _faults(self) -> dict[str, Any]:
        return {}


class VibrationUnit(OfBridge):
    """The stretch of a bridge between two expansion joints, and its entries on the MOTC sheets."""

    asset = models.ForeignKey(
        Asset, models.PROTECT, related_name="vibration_units", verbose_name=_("asset")
    )
    code = models.CharField(_("code"), max_length=30)
    first_span = models.PositiveSmallIntegerField(
        _("first span"),
        validators=between(1, 5000),
        help_text=_("Leave both blank for the whole bridge."),
        **_OPTIONAL,
    )
    last_span = models.PositiveSmallIntegerField(
        _("last span"), validators=between(1, 5000), **_OPTIONAL
    )
    design_year = models.PositiveSmallIntegerField(_("year designed"), validators=YEAR, **_OPTIONAL)
    design_month = models.PositiveSmallIntegerField(
        _("month designed"),
        validators=between(1, 12),
        help_text=_("It matters in 1960, 1987 and 1995."),
        **_OPTIONAL,
    )
    zone_pga = models.FloatField(
        _("zone coefficient (g)"), validators=positive_up_to(2), **_OPTIONAL
    )
    ground = models.CharField(_("ground"), max_length=20, choices=Ground, blank=True)
    liquefaction_index = models.FloatField(
        _("liquefaction index"), validators=between(0, 100), **_OPTIONAL
    )
    soil_variation = models.CharField(
        _("variation of the soil"), max_length=10, choices=choices.SoilVariation, blank=True
    )
    foundation_type = models.CharField(
        _("foundation structure"), max_length=20, choices=FoundationType, blank=True
    )
    shallow_share = models.FloatField(
        _("share of foundations that are shallow"),
        validators=between(0, 1),
        help_text=_("From 0 to 1, where they are mixed."),
        **_OPTIONAL,
    )
    exposed_scour_m = models.FloatField(
        _("depth exposed by scour (m)"), validators=between(0, 100), **_OPTIONAL
    )
    allowable_scour_m = models.FloatField(
        _("allowable scour depth (m)"),
        validators=between(0, 100),
        help_text=_("As designed. If it is unknown, give the next two."),
        **_OPTIONAL,
    )
    pile_cap_m = models.FloatField(
        _("thickness of the pile cap (m)"), validators=between(0, 20), **_OPTIONAL
    )
    foundation_length_m = models.FloatField(
        _("length of the piles or caisson (m)"), validators=positive_up_to(200), **_OPTIONAL
    )
    span_m = models.FloatField(_("longest span (m)"), validators=positive_up_to(5000), **_OPTIONAL)
    seat_length_cm = models.FloatField(
        _("seat length (cm)"), validators=between(5, 1000), **_OPTIONAL
    )
    restrainers = models.CharField(
        _("state of the restrainers"), max_length=10, choices=choices.Restrainers, blank=True
    )
    hinge = models.BooleanField(_("has an in-span hinge"), **_OPTIONAL)
    gradient_pct = models.FloatField(
        _("gradient (per cent)"), validators=between(-30, 30), **_OPTIONAL
    )
    skew_deg = models.FloatField(_("skew (°)"), validators=between(0, 89), **_OPTIONAL)
    curved = models.BooleanField(_("curved in plan"), **_OPTIONAL)
    pier_height_m = models.FloatField(
        _("pier height (m)"),
        validators=positive_up_to(400),
        help_text=_("Of the tallest pier."),
        **_OPTIONAL,
    )
    shortest_pier_m = models.FloatField(
        _("height of the shortest pier (m)"), validators=positive_up_to(400), **_OPTIONAL
    )
    pier_aspect_ratio = models.FloatField(
        _("pier height over width"),
        validators=positive_up_to(100),
        help_text=_("Of the squattest pier."),
        **_OPTIONAL,
    )
    pier_period_s = models.FloatField(
        _("period of the piers (s)"), validators=positive_up_to(20), **_OPTIONAL
    )
    hoop_detail = models.CharField(_("hoop detail"), max_length=20, choices=HoopDetail, blank=True)
    cutoff_hoop_ratio = models.FloatField(
        _("hoops at the bar cut-off over those at the base"),
        validators=between(0, 5),
        help_text=_("1 if no bars are cut off."),
        **_OPTIONAL,
    )
    crack_degree = models.PositiveSmallIntegerField(
        _("cracks in piers or footings"), choices=choices.CrackDegree, **_OPTIONAL
    )
    redundancy = models.CharField(
        _("redundancy"), max_length=20, choices=choices.Redundancy, blank=True
    )
    anomaly_unseating = models.FloatField(
        _("other anomalies: unseating"), validators=between(0, 1), help_text=_JUDGEMENT, **_OPTIONAL
    )
    anomaly_strength = models.FloatField(
        _("other anomalies: strength"), validators=between(0, 1), help_text=_JUDGEMENT, **_OPTIONAL
    )
    anomaly_stability = models.FloatField(
        _("other anomalies: stability"), validators=between(0, 1), help_text=_JUDGEMENT, **_OPTIONAL
    )

    objects = ScopedQuerySet.as_manager()

    class Meta:
        verbose_name = _("vibration unit")
        verbose_name_plural = _("vibration units")
        ordering = ["asset_id", Length("code"), "code"]
        constraints = [
            models.UniqueConstraint(
                "asset",
                "code",
                name="vibration_unit_unique",
                violation_error_message=_("Another vibration unit of this bridge has this code."),
            )
        ]

    def __str__(self) -> str:
        return f"{self.asset.full_code} {self.code}"

    @staticmethod
    def spelled(code: str) -> str:
        return plain(code).upper()

    def clean(self) -> None:
        self.code = self.spelled(self.code)
        super().clean()

    def _faults(self) -> dict[str, Any]:
        causes = self._faults_of_spans()
        if self.design_month and not (self.design_year or self.asset.design_year):
            causes["design_month"] = _("A month needs its year.")
        tallest = self.pier_height_m or self.asset.pier_height_m
        if tallest and self.shortest_pier_m and self.shortest_pier_m > tallest:
            cause = _("This is more than the tallest pier, of %(height)s m.")
            causes["shortest_pier_m"] = cause % {"height": figure(tallest)}
        return causes

    def _faults_of_spans(self) -> dict[str, Any]:
        first, last, spans = self.first_span, self.last_span, self.asset.spans
        if first is None and last is None:
            return {}
        if first is None or last is None:
            blank = "first_span" if first is None else "last_span"
            return {blank: _("Give both the first span and the last, or neither.")}
        if last < first:
            return {"last_span": _("The last span cannot come before the first.")}
        if not spans:
            return {"last_span": _("Give the bridge its number of spans in the register first.")}
        if last > spans:
            return {"last_span": _("The bridge's last span is S%(spans)d.") % {"spans": spans}}
        return {}


class ScreeningFacts(OfBridge):
    """What the other methods need of a whole bridge, and the register does not keep."""

    asset = models.OneToOneField(
        Asset,
        models.PROTECT,
        related_name="screening_facts",
        verbose_name=_("asset"),
        error_messages={"unique": _("This bridge has its screening facts. Change those.")},
    )
    rock_pga = models.FloatField(
        _("PGA on rock (g)"),
        validators=positive_up_to(3),
        help_text=_("If blank, the zone coefficient is used."),
        **_OPTIONAL,
    )
    high_risk_soil = models.BooleanField(
        _("high-risk soil"),
        help_text=_("If unknown: soft ground, the basin, or a liquefaction index above 5."),
        **_OPTIONAL,
    )
    daily_vehicles = models.PositiveIntegerField(
        _("vehicles a day"),
        validators=between(0, 2_000_000),
        help_text=_("If blank, the register's PCU are used."),
        **_OPTIONAL,
    )
    route_carried = models.CharField(
        _("route carried"), max_length=20, choices=choices.ROUTES, blank=True
    )
    facility_crossed = models.CharField(
        _("facility crossed"), max_length=20, choices=choices.Facility, blank=True
    )
    detour_km = models.FloatField(_("detour (km)"), validators=between(0, 2000), **_OPTIONAL)
    monolithic_abutments = models.BooleanField(_("monolithic abutments"), **_OPTIONAL)
    japanese_pa = models.FloatField("PA", validators=positive_up_to(1000), **_OPTIONAL)
    japanese_pb = models.FloatField("PB", validators=positive_up_to(1000), **_OPTIONAL)
    japanese_pc = models.FloatField("PC", validators=positive_up_to(1000), **_OPTIONAL)
    japanese_pd = models.FloatField("PD", validators=positive_up_to(1000), **_OPTIONAL)
    design_zone_pga = models.FloatField(
        _("zone coefficient when designed (g)"),
        validators=positive_up_to(2),
        help_text=_("If blank, that of the register's zone of the 1995 code."),
        **_OPTIONAL,
    )
    remaining_life_years = models.PositiveSmallIntegerField(
        _("remaining life (years)"), validators=between(1, 200), **_OPTIONAL
    )
    soil_layers = models.CharField(
        _("soil layers"),
        max_length=500,
        blank=True,
        help_text=_("Thickness (m) @ shear-wave speed (m/s), down to bedrock: 4@150+8@220."),
    )

    objects = ScopedQuerySet.as_manager()

    class Meta:
        verbose_name = _("screening facts")
        verbose_name_plural = _("screening facts")
        ordering = ["asset_id"]

    def __str__(self) -> str:
        return self.asset.full_code

    @property
    def layers(self) -> list[tuple[float, float]]:
        return ground.read_layers(plain(self.soil_layers)) if self.soil_layers else []

    def _faults(self) -> dict[str, Any]:
        causes: dict[str, Any] = {}
        blank = [name for name in JAPANESE_FACTORS if getattr(self, name) is None]
        if 0 < len(blank) < len(JAPANESE_FACTORS):
            causes[blank[0]] = _("The Japanese rank needs all of PA, PB, PC and PD.")
        try:
            self.soil_layers = "+".join(f"{h:.10g}@{vs:.10g}" for h, vs in self.layers)
        except ValueError as error:
            cause = _(
                "“%(part)s” is not a layer. Write its thickness in m, @, and a shear-wave speed "
                "from 30 to 4000 m/s: 4@150+8@220."
            )
            causes["soil_layers"] = cause % {"part": error}
        return causes


class Evaluation(OfBridge):
    """One result of a detailed evaluation. A later one of its mode and place supersedes it."""

    asset = models.ForeignKey(
        Asset, models.PROTECT, related_name="seismic_evaluations", verbose_name=_("asset")
    )
    date = models.DateField(_("date"), validators=[in_the_past])
    mode = models.CharField(_("mode of damage"), max_length=20, choices=choices.Deficiency)
    place = models.CharField(
        _("unit or member"), max_length=60, blank=True, help_text=_("Such as U1 or P3.")
    )
    collapse_pga = models.FloatField(
        _("collapse acceleration Ac (g)"),
        validators=positive_up_to(5),
        help_text=_("Or give the next two: Ac = 0.1g·αy·Fu."),
        **_OPTIONAL,
    )
    yield_multiple = models.FloatField(
        _("yield multiple αy"), validators=positive_up_to(50), **_OPTIONAL
    )
    ductility_factor = models.FloatField(
        _("ductility factor Fu"), validators=between(1, 10), **_OPTIONAL
    )
    capacity_ratio = models.FloatField(
        _("capacity/demand ratio"),
        validators=positive_up_to(100),
        help_text=_("Of a member, against the evaluation's own demand."),
        **_OPTIONAL,
    )
    reference = models.CharField(
        pgettext_lazy("of an evaluation", "report"), max_length=200, blank=True
    )

    objects = ScopedQuerySet.as_manager()

    class Meta:
        verbose_name = _("detailed evaluation")
        verbose_name_plural = _("detailed evaluations")
        ordering = ["-date", "id"]
        constraints = [
            models.UniqueConstraint(
                *("asset", "date", "mode", Lower("place")),
                name="evaluation_unique",
                violation_error_message=_(
                    "This bridge already has a result of this date, mode and place."
                ),
            )
        ]

    def __str__(self) -> str:
        return f"{self.asset.full_code} {self.date} {self.place}".strip()

    @property
    def effective_collapse_pga(self) -> float | None:
        if self.yield_multiple and self.ductility_factor:
            return float(demand.collapse_pga(self.yield_multiple, self.ductility_factor))
        return self.collapse_pga

    def clean(self) -> None:
        self.place, self.reference = tidy(self.place), tidy(self.reference)
        super().clean()

    def _faults(self) -> dict[str, Any]:
        if (self.yield_multiple is None) != (self.ductility_factor is None):
            blank = "yield_multiple" if self.yield_multiple is None else "ductility_factor"
            return {blank: _("Give both αy and Fu, or neither.")}
        if self.collapse_pga is not None and self.yield_multiple is not None:
            return {"collapse_pga": _("Give either Ac, or αy and Fu from which it follows.")}
        if (self.collapse_pga, self.yield_multiple, self.capacity_ratio) == (None, None, None):
            return {"collapse_pga": _("Give a collapse acceleration or a capacity/demand ratio.")}
        return {}
