from __future__ import annotations

from django.core.exceptions import ValidationError
from django.db import models
from django.utils.translation import gettext_lazy as _

from assets.models import Asset
from core.access import ScopedQuerySet
from core.models import Logged, Site
from core.text import tidy
from core.validators import between, currency_code, not_far_ahead, positive_up_to
from inspections.models import Defect
from planning.treatments import treatment_choices


class Price(Logged):
    """A site's own unit price for a treatment. It takes the place of the placeholder there."""

    site_path = "site"

    site = models.ForeignKey(Site, models.PROTECT, related_name="prices", verbose_name=_("site"))
    treatment = models.CharField(_("treatment"), max_length=40, choices=treatment_choices)
    unit_price = models.DecimalField(
        _("unit price"), max_digits=12, decimal_places=2, validators=positive_up_to(1_000_000_000)
    )
    currency = models.CharField(_("currency"), max_length=3, blank=True, validators=[currency_code])
    price_year = models.PositiveSmallIntegerField(
        _("price year"), blank=True, validators=[*between(1900, 2200), not_far_ahead]
    )
    source = models.CharField(_("source of the price"), max_length=200, blank=True)

    objects = ScopedQuerySet.as_manager()

    class Meta:
        verbose_name = _("price")
        verbose_name_plural = _("prices")
        ordering = ["site__code", "treatment"]
        constraints = [
            models.UniqueConstraint(
                "site",
                "treatment",
                name="price_unique",
                violation_error_message=_("This site has a price for this treatment. Change it."),
            )
        ]

    def __str__(self) -> str:
        return f"{self.site.code} {self.treatment}"

    @property
    def filed_under(self) -> Site:
        return self.site

    def clean(self) -> None:
        self.source = tidy(self.source)
        # Fixed now, so that a later change of the site's defaults cannot restate the amount.
        self.currency = self.currency or self.site.currency
        self.price_year = self.site.price_year if self.price_year is None else self.price_year
        if self.currency != self.site.currency:
            cause = _("%(site)s keeps its accounts in %(currency)s, and nothing is converted.")
            facts = {"site": self.site.code, "currency": self.site.currency}
            raise ValidationError({"currency": cause % facts})


class Facets(models.Model):
    """What the repair list is filtered and counted by."""

    site_path = "site"

    # With no constraint, whose check could wait for an editor who is waiting for the list.
    site = models.ForeignKey(
        Site, models.CASCADE, related_name="+", db_constraint=False, db_index=False
    )
    kind = models.CharField(max_length=20, help_text="Of the asset.")
    synthetic = models.BooleanField(help_text="The asset's own mark. Its site may have one too.")
    scheme = models.CharField(max_length=10)
    inspection = models.CharField(max_length=10, help_text="The kind that last saw the defect.")
    urgency_rank = models.PositiveSmallIntegerField()
    to_judge = models.BooleanField(help_text="Its grade leaves something to an engineer.")
    treatment = models.CharField(max_length=40, help_text="Blank: an engineer must choose it.")
    measured = models.BooleanField(help_text="It has a quantity in the treatment's measure.")

    objects = ScopedQuerySet.as_manager()

    class Meta:
        abstract = True


FACETS = tuple(field.attname for field in Facets._meta.fields)


class Need(Facets):
    """A line of the repair list: an open defect that calls for a repair, of an asset in service.

    It is derived, by `services.needs`. It holds no price, weight or rank, so changing those
    rewrites none of these rows.
    """

    defect = models.OneToOneField(Defect, models.CASCADE, primary_key=True, related_name="+")
    asset = models.ForeignKey(Asset, models.CASCADE, related_name="+", db_constraint=False)
    code = models.TextField(help_text="The component's full code, less the site's.")
    component = models.CharField(max_length=40, help_text="Its type.")
    defect_kind = models.CharField(max_length=40)
    quantity = models.FloatField(null=True)
    severity = models.FloatField()
    importance = models.CharField(max_length=10)
    first_seen = models.DateField()
    due_on = models.DateField(null=True)

    class Meta:
        indexes = [
            # Rows that share the first four rank alike. The rest spare a filter the table.
            models.Index(
                fields=[
                    *("urgency_rank", "component", "severity", "importance", "due_on", "site"),
                    *("kind", "scheme", "inspection", "to_judge", "treatment", "measured"),
                    *("defect", "first_seen", "code"),
                ],
                name="need_by_band",
            )
        ]

    def __str__(self) -> str:
        return f"{self.code} {self.defect_kind}"


class NeedTally(Facets):
    """How many `Need`s share these facets, and their cost at their treatment's listed price."""

    repairs = models.PositiveIntegerField()
    cost = models.PositiveBigIntegerField(help_text="The sum of the lines' whole dollars.")

    class Meta:
        constraints = [models.UniqueConstraint(fields=FACETS, name="need_tally_unique")]

    def __str__(self) -> str:
        return f"{self.treatment}: {self.repairs}"


class Edition(models.Model):
    """One row: the rules by which `Need`s and their tallies were made. Their writers lock it."""

    digest = models.CharField(max_length=64, blank=True)

    def __str__(self) -> str:
        return self.digest
