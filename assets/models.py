from __future__ import annotations

from decimal import Decimal
from urllib.parse import urlencode

from django.core.exceptions import ValidationError
from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.db.models.functions import Left, Length, Lower
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from assets import catalogue, choices, codes
from core.access import ScopedQuerySet
from core.models import Logged, Site
from core.text import plain, tidy, tidy_lines
from core.validators import between, currency_code, not_far_ahead, positive_up_to

_LONGITUDE = between(-180, 180, _("This is off the Earth: a longitude is from −180 to 180."))
_LATITUDE = between(-90, 90, _("This is off the Earth: a latitude is from −90 to 90."))
_YEAR = [*between(1000, 2200), not_far_ahead]

IS_SYNTHETIC = models.Q(synthetic=True) | models.Q(site__synthetic=True)


class Positioned(models.Model):
    lon = models.FloatField(_("longitude"), null=True, blank=True, validators=_LONGITUDE)
    lat = models.FloatField(_("latitude"), null=True, blank=True, validators=_LATITUDE)

    class Meta:
        abstract = True

    def clean(self) -> None:
        if (self.lon is None) != (self.lat is None):
            missing = "lon" if self.lon is None else "lat"
            raise ValidationError({missing: _("A position needs a longitude and a latitude.")})
        if self.lon == 0 and self.lat == 0:
            raise ValidationError({"lon": _("0, 0 is no position. Leave both blank if unknown.")})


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
        _("year designed"), null=True, blank=True, validators=_YEAR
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

    class Meta:
        abstract = True


class Asset(Logged, Positioned, SeismicFacts):
    site_path = "site"

    site = models.ForeignKey(Site, models.PROTECT, related_name="assets", verbose_name=_("site"))
    code = models.CharField(_("code"), max_length=60)
    name = models.CharField(_("name"), max_length=200, blank=True)
    kind = models.CharField(_("kind"), max_length=20, choices=choices.Kind)
    structure_type = models.CharField(
        _("structure type"),
        max_length=20,
        choices=choices.StructureType,
        blank=True,
        help_text=_("Taken for the units that state none of their own."),
    )
    position_approximate = models.BooleanField(_("position is approximate"), default=False)
    length_m = models.FloatField(
        _("length (m)"), null=True, blank=True, validators=positive_up_to(200_000)
    )
    width_m = models.FloatField(
        _("width (m)"), null=True, blank=True, validators=positive_up_to(2000)
    )
    year_built = models.PositiveSmallIntegerField(
        _("year built"), null=True, blank=True, validators=_YEAR
    )
    importance = models.CharField(
        _("importance"), max_length=10, choices=choices.Importance, blank=True
    )
    # 15 digits: as many as SQLite keeps exactly.
    replacement_cost = models.DecimalField(
        _("replacement cost"),
        null=True,
        blank=True,
        validators=[MinValueValidator(Decimal("0.01"))],
        max_digits=15,
        decimal_places=2,
    )
    currency = models.CharField(_("currency"), max_length=3, blank=True, validators=[currency_code])
    price_year = models.PositiveSmallIntegerField(
        _("price year"), null=True, blank=True, validators=between(1900, 2200)
    )
    synthetic = models.BooleanField(
        _("synthetic"), default=False, help_text=_("Made-up data, labelled as such everywhere.")
    )
    notes = models.TextField(_("notes"), blank=True)

    objects = ScopedQuerySet.as_manager()

    class Meta:
        verbose_name = _("asset")
        verbose_name_plural = _("assets")
        ordering = [
            "site__synthetic",
            "site__code",
            "kind",
            Left("code", 1),
            Length("code"),
            "code",
        ]
        constraints = [
            models.UniqueConstraint(
                "site",
                Lower("code"),
                name="asset_code_unique",
                violation_error_message=_("Another asset of this site has this code."),
            )
        ]

    def __str__(self) -> str:
        return f"{self.full_code} {self.name}".strip()

    def get_absolute_url(self) -> str:
        return reverse("assets:asset", args=[self.pk])

    @property
    def full_code(self) -> str:
        return f"{self.site.code}-{self.code}"

    @property
    def list_query(self) -> str:
        """The query string that narrows any list to this asset."""
        return urlencode({"site": self.site.code, "asset": self.code})

    @property
    def is_synthetic(self) -> bool:
        return self.synthetic or self.site.synthetic

    @property
    def implied_unit_codes(self) -> list[str]:
        """A bridge's spans and piers. Each is stored only once something is recorded about it."""
        is_bridge = self.kind == choices.Kind.BRIDGE
        return codes.bridge_unit_codes(self.spans) if is_bridge and self.spans else []

    def clean(self) -> None:
        self.code, self.name, self.notes = plain(self.code), tidy(self.name), tidy_lines(self.notes)
        super().clean()
        _check_structure_type(self.structure_type, self.kind)
        if self.replacement_cost is not None and hasattr(self, "site"):
            # Fixed now, so that a later change of the site's defaults cannot restate the amount.
            self.currency = self.currency or self.site.currency
            self.price_year = self.price_year or self.site.price_year


class Unit(Logged, Positioned):
    """The stretch of an asset that is inspected as one: between two bollards, or one caisson."""

    site_path = "asset__site"

    asset = models.ForeignKey(Asset, models.PROTECT, related_name="units", verbose_name=_("asset"))
    code = models.CharField(_("code"), max_length=30)
    structure_type = models.CharField(
        _("structure type"), max_length=20, choices=choices.StructureType, blank=True
    )
    length_m = models.FloatField(
        _("length (m)"), null=True, blank=True, validators=positive_up_to(20_000)
    )
    year_built = models.PositiveSmallIntegerField(
        _("year built"),
        null=True,
        blank=True,
        validators=_YEAR,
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

    def member_counts(self) -> dict[str, int]:
        """Members of each component type: as counted on this unit, or else as its template says."""
        counts = dict(catalogue.template(self.asset.kind, self.effective_type))
        rails = None if self.rail_length_m is None else int(self.rail_length_m > 0)
        counted = {"fender": self.fender_count, "kerb": self.kerb_count, "crane_rail": rails}
        return counts | {key: n for key, n in counted.items() if n is not None and key in counts}

    def clean(self) -> None:
        super().clean()
        if hasattr(self, "asset"):
            self.code = codes.unit_code(self.code, self.asset.kind)
            _check_structure_type(self.structure_type, self.asset.kind)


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
    notes = models.TextField(_("notes"), blank=True)

    objects = ScopedQuerySet.as_manager()

    class Meta:
        verbose_name = _("component")
        verbose_name_plural = _("components")
        ordering = ["unit", "code"]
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
        unit = self.unit
        # By the unit's own type only: a wharf of one type may have an odd unit of another.
        possible = catalogue.possible_components(unit.asset.kind, unit.structure_type)
        if self._state.adding and self.type not in possible:
            cause = _("Unit %(unit)s (%(type)s) cannot have this component: %(component)s.")
            what = unit.get_structure_type_display() or unit.asset.get_kind_display()
            details = {"unit": unit.code, "type": what, "component": self.definition}
            raise ValidationError({"type": cause % details})


def _check_structure_type(structure_type: str, kind: str) -> None:
    possible = choices.STRUCTURE_TYPES.get(kind)
    if structure_type and possible and structure_type not in possible:
        labels = (f"{each} ({choices.StructureType(each).label})" for each in possible)
        cause = _("This kind of asset has one of these structure types: %(types)s.")
        raise ValidationError({"structure_type": cause % {"types": ", ".join(labels)}})
