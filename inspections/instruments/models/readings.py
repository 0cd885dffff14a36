from __future__ import annotations

from typing import Any, ClassVar

from django.core.exceptions import ValidationError
from django.db import models
from django.db.models import Q
from django.utils.translation import gettext_lazy as _

from assets import catalogue, unit_templates
from assets.choices import Kind
from assets.models import Unit
from core.access import ScopedQuerySet
from core.figures import figure
from core.models import Logged
from core.text import fold, tidy
from core.validators import between, positive_up_to
from inspections.instruments.choices import SEABED, SurveyKind, Zone
from inspections.instruments.methods.places import Place
from inspections.instruments.methods.trend import settled
from inspections.instruments.models.survey import Survey

_DISTANCE = between(0, 200_000)
_IN_METRES = _("No such asset is at this height. Give the elevation in metres.")
_ELEVATION = between(-200, 4000, _IN_METRES)
_HIGHEST_IN_A_HARBOUR_M = 100
_THICKEST_MM = 200
_ROLLING_ALLOWANCE = 1.5  # plate is rolled a little over its nominal thickness, never by this
_LOWEST_MV = -3000
_VOLTS_BELOW = 10


def in_millivolts(potential: float) -> None:
    if 0 < abs(potential) < _VOLTS_BELOW:
        cause = _("This looks like volts. Give millivolts (-950), or write the unit (-0.95 V).")
    elif potential >= 0:
        cause = _("Steel in the sea has a negative potential. Is the minus sign missing?")
    elif not potential >= _LOWEST_MV:
        cause = _("No steel has a potential like this. Check the number.")
    else:
        return
    raise ValidationError(cause, code="implausible")


class Reading(Logged):
    site_path = "survey__asset__site"
    #: The names by which files, the entry grid and the API know its values.
    names: ClassVar[tuple[str, ...]]
    #: Those of them that say where it was taken, and the one that was measured.
    where: ClassVar[tuple[str, ...]]
    measure: ClassVar[str]

    survey = models.ForeignKey(Survey, models.CASCADE, editable=False)

    objects = ScopedQuerySet.as_manager()

    class Meta:
        abstract = True

    def __str__(self) -> str:
        return f"{self.survey} {self.label}"

    @property
    def filed_under(self) -> Survey:
        return self.survey

    @property
    def label(self) -> str:
        """Where it was taken, in words."""
        raise NotImplementedError

    @property
    def value(self) -> float:
        return getattr(self, self.measure)

    @property
    def place(self) -> Place:
        parts = map(self.given, self.where)
        return tuple(fold(part) if isinstance(part, str) else part for part in parts)

    def given(self, name: str) -> Any:
        """A value as a file holds it: a unit by its code, and None for a blank."""
        value = getattr(self, name)
        return value.code if isinstance(value, Unit) else None if value == "" else value

    def row(self) -> dict[str, Any]:
        return {name: self.given(name) for name in self.names}

    def clean(self) -> None:
        # So that an export, which has 15 digits, loads back as the same numbers.
        for field in self._meta.concrete_fields:
            if isinstance(value := field.value_from_object(self), float):
                setattr(self, field.name, settled(value))


class PointReading(Reading):
    """A reading at a point that is marked on the structure, and is measured again and again."""

    point = models.CharField(_("point"), max_length=60, blank=True)
    unit = models.ForeignKey(Unit, models.PROTECT, null=True, blank=True, verbose_name=_("unit"))

    class Meta:
        abstract = True

    def clean(self) -> None:
        super().clean()
        self.point = tidy(self.point)
        if all(part is None for part in self.place):
            raise ValidationError({"point": _("Name the point, or say where it is.")})


class LevelReading(PointReading):
    names = ("point", "distance_m", "unit", "elevation_m")
    where = names[:3]
    measure = "elevation_m"

    distance_m = models.FloatField(_("distance (m)"), null=True, blank=True, validators=_DISTANCE)
    elevation_m = models.FloatField(_("elevation (m)"), validators=_ELEVATION)

    class Meta:
        verbose_name = _("level reading")
        verbose_name_plural = _("level readings")
        default_related_name = SurveyKind.LEVELS.value
        ordering = ["id"]

    @property
    def label(self) -> str:
        return _joined(self.point, self.given("unit"), _metres(self.distance_m))

    def clean(self) -> None:
        super().clean()
        if self.survey.asset.kind != Kind.BRIDGE and self.elevation_m > _HIGHEST_IN_A_HARBOUR_M:
            raise ValidationError({"elevation_m": _IN_METRES})


class PotentialReading(Reading):
    names = ("distance_m", "depth", "potential_mv")
    where = names[:2]
    measure = "potential_mv"

    distance_m = models.FloatField(_("distance (m)"), validators=_DISTANCE)
    depth_m = models.FloatField(_("depth (m)"), null=True, blank=True)
    at_seabed = models.BooleanField(_("at the seabed"), default=False)
    potential_mv = models.FloatField(_("potential (mV)"), validators=[in_millivolts])

    class Meta:
        verbose_name = _("potential reading")
        verbose_name_plural = _("potential readings")
        default_related_name = SurveyKind.POTENTIALS.value
        ordering = ["at_seabed", "depth_m", "distance_m"]
        constraints = [
            models.CheckConstraint(
                condition=Q(at_seabed=True, depth_m__isnull=True)
                | Q(at_seabed=False, depth_m__isnull=False),
                name="potential_has_one_depth",
            )
        ]

    @property
    def depth(self) -> float | str | None:
        return SEABED if self.at_seabed else self.depth_m

    @depth.setter
    def depth(self, depth: Any) -> None:
        self.at_seabed = depth == SEABED
        self.depth_m = None if self.at_seabed else depth

    @property
    def depth_label(self) -> str:
        return str(_("Seabed")) if self.at_seabed else _metres(self.depth_m)

    @property
    def label(self) -> str:
        place = {"distance": _metres(self.distance_m), "depth": self.depth_label}
        if self.at_seabed:
            return _("%(distance)s along, at the seabed") % place
        return _("%(distance)s along, depth %(depth)s") % place

    def clean(self) -> None:
        super().clean()
        if not (self.at_seabed or (self.depth_m is not None and 0 <= self.depth_m <= 100)):
            cause = _("A depth is from 0 to 100 m down from the water's surface, or “seabed”.")
            raise ValidationError({"depth": cause})


class ThicknessReading(PointReading):
    where = ("point", "unit", "component", "member", "elevation_m", "zone")
    names = (*where, "original_mm", "required_mm", "measured_mm")
    measure = "measured_mm"

    component = models.CharField(
        _("component"), max_length=30, choices=catalogue.component_choices, blank=True
    )
    member = models.PositiveSmallIntegerField(
        _("member number"), null=True, blank=True, validators=between(1, 999)
    )
    elevation_m = models.FloatField(
        _("elevation (m)"), null=True, blank=True, validators=_ELEVATION
    )
    zone = models.CharField(_("corrosion zone"), max_length=20, choices=Zone, blank=True)
    original_mm = models.FloatField(
        _("original thickness (mm)"), null=True, blank=True, validators=positive_up_to(_THICKEST_MM)
    )
    required_mm = models.FloatField(
        _("required thickness (mm)"), null=True, blank=True, validators=positive_up_to(_THICKEST_MM)
    )
    measured_mm = models.FloatField(
        _("measured thickness (mm)"), validators=between(0, _THICKEST_MM)
    )

    class Meta:
        verbose_name = _("thickness reading")
        verbose_name_plural = _("thickness readings")
        default_related_name = SurveyKind.THICKNESS.value
        ordering = ["id"]

    @property
    def label(self) -> str:
        member = f"{self.get_component_display()} {self.member or ''}".strip()
        height = _metres(self.elevation_m) or self.get_zone_display()
        return _joined(self.point, self.given("unit"), member, height)

    def clean(self) -> None:
        super().clean()
        if self.component and self.component not in self._components():
            cause = _("%(place)s cannot have this component: %(component)s.")
            place = (self.unit or self.survey.asset).code
            details = {"place": place, "component": self.get_component_display()}
            raise ValidationError({"component": cause % details})
        if self.original_mm is None:
            return
        if self.required_mm is not None and self.required_mm > self.original_mm:
            raise ValidationError({"required_mm": _("This is more than the original thickness.")})
        if self.measured_mm > _ROLLING_ALLOWANCE * self.original_mm:
            cause = _("This is far more than the original thickness. Is a decimal point missing?")
            raise ValidationError({"measured_mm": cause})

    def _components(self) -> tuple[str, ...]:
        if self.unit:
            return self.unit.possible_components()
        return unit_templates.possible_components(self.survey.asset.kind)


class SoundingReading(PointReading):
    names = ("point", "distance_m", "unit", "seabed_m")
    where = names[:3]
    measure = "seabed_m"

    distance_m = models.FloatField(_("distance (m)"), null=True, blank=True, validators=_DISTANCE)
    seabed_m = models.FloatField(_("seabed level (m)"), validators=_ELEVATION)

    class Meta:
        verbose_name = _("sounding")
        verbose_name_plural = _("soundings")
        default_related_name = SurveyKind.SOUNDINGS.value
        ordering = ["id"]

    @property
    def label(self) -> str:
        return _joined(self.point, self.given("unit"), _metres(self.distance_m))

    def clean(self) -> None:
        super().clean()
        if self.survey.asset.kind != Kind.BRIDGE and self.seabed_m > 0:
            cause = _("Give the seabed's level, not its depth: 10.5 m below the datum is -10.5.")
            raise ValidationError({"seabed_m": cause})


READINGS: dict[str, type[Reading]] = {
    SurveyKind.LEVELS: LevelReading,
    SurveyKind.POTENTIALS: PotentialReading,
    SurveyKind.THICKNESS: ThicknessReading,
    SurveyKind.SOUNDINGS: SoundingReading,
}


def _metres(length: float | None) -> str:
    return "" if length is None else f"{figure(length)} m"


def _joined(*parts: str | None) -> str:
    return " · ".join(filter(None, parts))
