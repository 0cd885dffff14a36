"""The facts that only some kinds of asset have."""

from __future__ import annotations

from django.db import models
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from assets import choices
from core.validators import between, positive_up_to


class HarbourFacts(models.Model):
    """Of an asset, or of a unit that differs from its asset."""

    construction = models.CharField(
        _("construction"), max_length=20, choices=choices.Construction, blank=True
    )
    anchorage_type = models.CharField(
        _("anchorage type"), max_length=20, choices=choices.AnchorageType, blank=True
    )
    apron_paving = models.CharField(
        _("apron paving"), max_length=20, choices=choices.Paving, blank=True
    )

    class Meta:
        abstract = True


class BridgeFacts(models.Model):
    """The inventory of the Freeway Bureau's retrofit study, beyond what an assessment needs."""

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
        _("code era"),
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
