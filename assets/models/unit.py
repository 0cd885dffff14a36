from __future__ import annotations

from collections.abc import Mapping

from django.db import models
from django.db.models.functions import Length
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from assets import choices, codes, unit_templates
from assets.models.asset import Asset
from assets.models.base import YEAR, Positioned, check_structure_type
from assets.models.inventory import HarbourFacts
from core.access import ScopedQuerySet
from core.models import Logged
from core.validators import between, positive_up_to


class Unit(Logged, Positioned, HarbourFacts):
    """The stretch of an asset that is inspected as one: between two bollards, or one caisson."""

    site_path = "asset__site"

    asset = models.ForeignKey(Asset, models.PROTECT, related_name="units", verbose_name=_("asset"))
    code = models.CharField(_("code"), max_length=30)
    structure_type = models.CharField(
        _("structure type"), max_length=30, choices=choices.StructureType, blank=True
    )
    segment = models.CharField(_("segment"), max_length=10, choices=choices.Segment, blank=True)
    length_m = models.FloatField(
        _("length (m)"), null=True, blank=True, validators=positive_up_to(20_000)
    )
    year_built = models.PositiveSmallIntegerField(
        _("year built"),
        null=True,
        blank=True,
        validators=YEAR,
        help_text=_("Give it for an extension: earlier inspections then do not cover this unit."),
    )
    fender_count = models.PositiveSmallIntegerField(
        _("fenders"), null=True, blank=True, validators=between(0, 999)
    )
    kerb_count = models.PositiveSmallIntegerField(
        _("kerbs"), null=True, blank=True, validators=between(0, 999)
    )
    rail_length_m = models.FloatField(
        _("rail length (m)"), null=True, blank=True, validators=between(0, 100_000)
    )
    counts = models.JSONField(
        _("members counted"),
        default=dict,
        blank=True,
        help_text=_("By component type, where the unit differs from its template."),
    )

    objects = ScopedQuerySet.as_manager()

    class Meta:
        verbose_name = _("unit")
        verbose_name_plural = _("units")
        ordering = ["asset", Length("code"), "code"]
        constraints = [
            models.UniqueConstraint(
                "asset",
                "code",
                name="unit_code_unique",
                violation_error_message=_("Another unit of this asset has this code."),
            )
        ]

    def __str__(self) -> str:
        return self.full_code

    def get_absolute_url(self) -> str:
        return reverse("assets:unit", args=[self.pk])

    @property
    def full_code(self) -> str:
        return f"{self.asset.full_code}-{self.code}"

    @property
    def filed_under(self) -> Asset:
        return self.asset

    @property
    def effective_type(self) -> str:
        return self.structure_type or self.asset.structure_type

    @property
    def effective_type_label(self) -> str:
        return self.get_structure_type_display() or self.asset.get_structure_type_display()

    @property
    def part_label(self) -> str:
        """Of a bridge's unit: span, pier, abutment or the whole."""
        part = self.asset.kind == choices.Kind.BRIDGE and codes.bridge_part(self.code)
        return str(choices.BridgePart(part).label) if part else ""

    def member_counts(self) -> Mapping[str, int]:
        """Members of each component type: as counted on this unit, or else as its template says."""
        return unit_templates.member_counts(self, self.asset.kind, self.asset.structure_type)

    def possible_components(self) -> tuple[str, ...]:
        # By the unit's own type only: a wharf of one type may have an odd unit of another.
        return unit_templates.possible_on(self.asset.kind, self.structure_type, self.code)

    def clean(self) -> None:
        super().clean()
        if hasattr(self, "asset"):
            self.code = codes.unit_code(self.code, self.asset.kind)
            check_structure_type(self.structure_type, self.asset.kind)
