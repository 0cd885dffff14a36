from __future__ import annotations

from collections.abc import Mapping

from django.core.exceptions import ValidationError
from django.db import models
from django.db.models.functions import Length
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from assets import catalogue, choices, codes, unit_templates
from assets.models.asset import Asset
from assets.models.base import YEAR, HarbourFacts, Positioned, check_fit
from assets.models.bridge import SPAN_TOLERANCE_M
from core.access import ScopedQuerySet
from core.figures import figure
from core.models import Logged
from core.validators import between, positive_up_to

#: The component types that are not counted in `Unit.counts`, and the fields that count them.
COUNTED_APART = {"fender": "fender_count", "kerb": "kerb_count", "crane_rail": "rail_length_m"}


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
        indexes = [models.Index(fields=["code"], name="unit_by_code")]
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
        if self.pk is None:
            return reverse("assets:part", args=[self.asset_id, self.code])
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
    def effective_length_m(self) -> float | None:
        return self.asset.span_length_m(self.code) or self.length_m

    @property
    def has_length(self) -> bool:
        """Whether a length is to be expected: a pier or an abutment is a point along its bridge."""
        is_point = self.part_label and codes.bridge_part(self.code) != choices.BridgePart.SPAN
        return self.length_m is not None or not is_point

    @property
    def is_implied(self) -> bool:
        """Whether it is a part of a bridge, whose code is its place."""
        return self.asset.implies_unit(self.code)

    @property
    def part_label(self) -> str:
        """Of a bridge's unit: span, pier, abutment or the whole."""
        part = self.asset.kind == choices.Kind.BRIDGE and codes.bridge_part(self.code)
        return str(choices.BridgePart(part).label) if part else ""

    @property
    def counted_types(self) -> set[str]:
        """The component types whose members were counted here, and not taken from the template."""
        apart = (key for key, name in COUNTED_APART.items() if getattr(self, name) is not None)
        return {*self.counts, *apart}

    def member_counts(self) -> Mapping[str, int]:
        """Members of each component type: as counted on this unit, or else as its template says."""
        return unit_templates.member_counts(self, self.asset.kind, self.asset.structure_type)

    def possible_components(self) -> tuple[str, ...]:
        # By the unit's own type only: a wharf of one type may have an odd unit of another.
        return unit_templates.possible_on(self.asset.kind, self.structure_type, self.code)

    def countable_components(self) -> list[str]:
        """The types that `counts` may name."""
        keys = [key for key in self.possible_components() if key not in COUNTED_APART]
        if not self.part_label:
            return keys
        # Counted on both the whole bridge and a part, an item would weigh twice in the indices.
        whole = self.code == codes.WHOLE_BRIDGE
        return [key for key in keys if catalogue.COMPONENTS[key].per_bridge == whole]

    def contradicts_layout(self) -> bool:
        laid_out = self.asset.span_length_m(self.code)
        return bool(laid_out and self.length_m and abs(self.length_m - laid_out) > SPAN_TOLERANCE_M)

    def clean(self) -> None:
        super().clean()
        if not hasattr(self, "asset"):
            return
        self.code = codes.unit_code(self.code, self.asset.kind)
        check_fit(self, self.asset.kind)
        if laid_out := self.asset.span_length_m(self.code):
            if self.contradicts_layout():
                cause = _("The bridge's span layout makes %(unit)s %(length)s m long.")
                details = {"unit": self.code, "length": figure(laid_out)}
                raise ValidationError({"length_m": cause % details})
            self.length_m = None  # so that it follows the layout
        if not isinstance(self.counts, dict):
            raise ValidationError({"counts": _("Give a count for each component type.")})
        if causes := [*filter(None, map(self._count_fault, self.counts))]:
            raise ValidationError({"counts": causes})

    def _count_fault(self, key: str) -> str:
        definition, count = catalogue.COMPONENTS.get(key), self.counts[key]
        if key in COUNTED_APART:
            cause = _("%(component)s has a field of its own: %(field)s.")
            return cause % {"component": definition, "field": COUNTED_APART[key]}
        if definition is None or key not in self.countable_components():
            cause = _("This cannot be counted on unit %(unit)s: %(component)s.")
            return cause % {"unit": self.code, "component": definition or key}
        most = most_members(definition)
        if type(count) is not int or not 0 <= count <= most:
            cause = _("%(component)s: the count is a whole number from 0 to %(most)d.")
            return cause % {"component": definition, "most": most}
        return ""


def most_members(definition: catalogue.ComponentType) -> int:
    return 1 if definition.single else 999
