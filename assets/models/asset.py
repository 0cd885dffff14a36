from __future__ import annotations

from collections.abc import Mapping
from decimal import Decimal
from typing import Any, Self
from urllib.parse import urlencode

from django.core.validators import MinValueValidator
from django.db import models
from django.db.models.functions import Left, Length, Lower
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from assets import choices, codes, inventory
from assets.models.base import YEAR, HarbourFacts, Positioned, check_fit
from assets.models.bridge import BridgeFacts
from assets.models.status import Operated
from core.access import ScopedQuerySet
from core.models import Logged, Site
from core.text import plain, tidy, tidy_lines
from core.validators import between, currency_code, positive_up_to

IS_SYNTHETIC = models.Q(synthetic=True) | models.Q(site__synthetic=True)


class AssetQuerySet(ScopedQuerySet["Asset"]):
    def in_service(self) -> Self:
        return self.filter(retired_on=None)


class Asset(Logged, Positioned, HarbourFacts, BridgeFacts, Operated):
    site_path = "site"

    site = models.ForeignKey(Site, models.PROTECT, related_name="assets", verbose_name=_("site"))
    code = models.CharField(_("code"), max_length=60)
    name = models.CharField(_("name"), max_length=200, blank=True)
    kind = models.CharField(_("kind"), max_length=20, choices=choices.Kind)
    structure_type = models.CharField(
        _("structure type"),
        max_length=30,
        choices=choices.StructureType,
        blank=True,
        help_text=_("Taken for the units that state none of their own."),
    )
    use = models.CharField(_("use"), max_length=20, choices=choices.Use, blank=True)
    managing_office = models.CharField(_("managing office"), max_length=200, blank=True)
    position_approximate = models.BooleanField(_("position is approximate"), default=False)
    length_m = models.FloatField(
        _("length (m)"), null=True, blank=True, validators=positive_up_to(200_000)
    )
    width_m = models.FloatField(
        _("width (m)"), null=True, blank=True, validators=positive_up_to(2000)
    )
    year_built = models.PositiveSmallIntegerField(
        _("year built"), null=True, blank=True, validators=YEAR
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

    objects = AssetQuerySet.as_manager()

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
        # Enough to count a site's assets without reading their long rows.
        indexes = [
            models.Index(fields=["site", "retired_on", "kind", "synthetic"], name="asset_in_short")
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

    def implies_unit(self, code: str) -> bool:
        """Whether the asset has this unit though the register may have no row for it."""
        every_bridges = (codes.WHOLE_BRIDGE, "A1", "A2")
        is_bridge = self.kind == choices.Kind.BRIDGE
        return is_bridge and (code in every_bridges or code in self.implied_unit_codes)

    def outdated_by(self, edits: Mapping[str, Any]) -> dict[str, Any]:
        """Blanks to apply with these edits: for what only followed from a fact that they change.

        A new layout thus brings its own number of spans, unless the edits state one too.
        """
        changed = {name for name, value in edits.items() if value and value != getattr(self, name)}
        names = [
            name
            for source, facts in self._following().items()
            for name, value in facts.items()
            if source in changed and getattr(self, name) == value
        ]
        if "kind" in changed:
            names += [name for name in inventory.refused_on(edits["kind"]) if hasattr(self, name)]
        fields: Any = (self._meta.get_field(name) for name in names if name not in edits)
        return {field.name: field.get_default() for field in fields}

    def clean(self) -> None:
        self.code, self.name, self.notes = plain(self.code), tidy(self.name), tidy_lines(self.notes)
        self.managing_office = tidy(self.managing_office)
        super().clean()
        check_fit(self, self.kind)
        self._clean_bridge()
        if self.replacement_cost is not None and hasattr(self, "site"):
            # Fixed now, so that a later change of the site's defaults cannot restate the amount.
            self.currency = self.currency or self.site.currency
            self.price_year = self.price_year or self.site.price_year
