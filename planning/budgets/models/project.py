from __future__ import annotations

from django.db import models
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from assets.models import Asset
from core.access import ScopedQuerySet
from core.models import Logged, this_year
from core.text import tidy
from core.validators import between, currency_code
from planning.budgets.choices import Account
from planning.orders.models.order import NOT_NEGATIVE

LONGEST_YEARS = 10  # over which one piece of work may be spread


class Project(Logged):
    """A planner's own candidate for a budget: work that no inspection or assessment proposes."""

    site_path = "asset__site"

    asset = models.ForeignKey(
        Asset, models.PROTECT, related_name="projects", verbose_name=_("asset")
    )
    title = models.CharField(_("title"), max_length=200)
    # 15 digits: as many as SQLite keeps exactly.
    cost = models.DecimalField(
        _("cost"), max_digits=15, decimal_places=2, validators=[NOT_NEGATIVE]
    )
    benefit = models.DecimalField(
        _("benefit"),
        max_digits=19,
        decimal_places=6,
        validators=[NOT_NEGATIVE],
        help_text=_("Its present value, if the work starts in a plan's first year."),
    )
    currency = models.CharField(_("currency"), max_length=3, blank=True, validators=[currency_code])
    price_year = models.PositiveSmallIntegerField(
        _("price year"), default=this_year, validators=between(1900, 2200)
    )
    duration = models.PositiveSmallIntegerField(
        _("duration in years"),
        default=1,
        validators=between(1, LONGEST_YEARS),
        help_text=_("The cost is spread evenly over them."),
    )
    account = models.CharField(
        _("budget account"), max_length=10, choices=Account, default=Account.CAPITAL
    )

    objects = ScopedQuerySet.as_manager()

    class Meta:
        verbose_name = _("project")
        verbose_name_plural = _("projects")
        ordering = ["id"]
        constraints = [
            models.UniqueConstraint(
                fields=["asset", "title"],
                name="project_title_unique",
                violation_error_message=_("This asset already has a project with this title."),
            )
        ]

    def __str__(self) -> str:
        return f"{self.asset.full_code} {self.title}"

    def get_absolute_url(self) -> str:
        return f"{reverse('budgets:projects')}?{self.asset.list_query}"

    def clean(self) -> None:
        self.title = tidy(self.title)
        if hasattr(self, "asset"):
            # Fixed now, so that a later change of the site's default cannot restate the amounts.
            self.currency = self.currency or self.asset.site.currency
