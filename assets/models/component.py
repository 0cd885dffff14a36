from __future__ import annotations

from django.core.exceptions import ValidationError
from django.core.validators import MaxValueValidator
from django.db import models
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from assets import catalogue
from assets.models.asset import Asset
from assets.models.unit import Unit
from core.access import ScopedQuerySet
from core.models import Logged
from core.validators import in_the_past


class Component(Logged):
    """One member of a unit. It is stored when it is first needed, not when the unit is."""

    site_path = "unit__asset__site"

    unit = models.ForeignKey(Unit, models.PROTECT, related_name="components")
    type = models.CharField(_("component"), max_length=30, choices=catalogue.component_choices)
    number = models.PositiveSmallIntegerField(
        _("member number"),
        default=0,
        validators=[MaxValueValidator(999)],
        help_text=_("0 stands for members that a survey does not tell apart."),
    )
    code = models.CharField(_("code"), max_length=10, blank=True, editable=False)
    retired_on = models.DateField(
        _("retired on"),
        null=True,
        blank=True,
        validators=[in_the_past],
        help_text=_("When it was removed for good. Its defects close, and it leaves the index."),
    )
    notes = models.TextField(_("notes"), blank=True)

    objects = ScopedQuerySet.as_manager()

    class Meta:
        verbose_name = _("component")
        verbose_name_plural = _("components")
        ordering = ["unit", "code"]
        indexes = [
            models.Index(
                fields=["unit"],
                condition=models.Q(retired_on__isnull=False),
                name="component_retired",
            ),
            models.Index(fields=["code"], name="component_by_code"),
        ]
        constraints = [
            models.UniqueConstraint(
                "unit",
                "type",
                "number",
                name="component_unique",
                violation_error_message=_("This unit already has that component."),
            )
        ]

    def __str__(self) -> str:
        return self.full_code

    def get_absolute_url(self) -> str:
        return reverse("assets:component", args=[self.pk])

    @property
    def full_code(self) -> str:
        return f"{self.unit.full_code}-{self.code}"

    @property
    def filed_under(self) -> Asset:
        return self.unit.asset

    @property
    def definition(self) -> catalogue.ComponentType:
        return catalogue.COMPONENTS[self.type]

    @property
    def name(self) -> str:
        numbered = self.number and not self.definition.single
        return f"{self.definition} {self.number}" if numbered else str(self.definition)

    def clean(self) -> None:
        if self.type not in catalogue.COMPONENTS or not hasattr(self, "unit"):
            return
        if self.definition.single:
            self.number = 1
        self.code = self.definition.member_code(self.number or 0)
        if self.retired_on and not self.number:
            raise ValidationError({"retired_on": _("Only a numbered member can be retired.")})
        unit = self.unit
        if self._state.adding and self.type not in unit.possible_components():
            cause = _("Unit %(unit)s (%(type)s) cannot have this component: %(component)s.")
            what = unit.part_label or unit.get_structure_type_display()
            what = what or unit.asset.get_kind_display()
            details = {"unit": unit.code, "type": what, "component": self.definition}
            raise ValidationError({"type": cause % details})
