from __future__ import annotations

import uuid
from decimal import Decimal
from functools import cached_property
from typing import Any, Self

from django.core.exceptions import ValidationError
from django.core.serializers.json import DjangoJSONEncoder
from django.db import models
from django.db.models import Case, Exists, OuterRef, Value, When
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from core.access import ScopedQuerySet
from core.models import Job, Logged, Site, User, this_year
from core.text import tidy
from core.validators import between, currency_code
from planning.budgets.choices import Account, Standing, Status, Work
from planning.orders.models import WorkOrder
from planning.orders.models.order import NOT_NEGATIVE

MOST_YEARS = 30
_CAP: Any = models.DecimalField(max_digits=15, decimal_places=2, validators=[NOT_NEGATIVE])
_CAPS: dict[str, Any] = {"blank": True, "encoder": DjangoJSONEncoder}
_TERMS = (
    *("start_year", "caps", "account_caps", "site_caps", "currency"),
    *("discount_pct", "inflation_pct", "work", "with_indirect", "decisions"),
)


def every_kind_of_work() -> list[str]:
    return list(Work.values)


def _approved_later() -> Exists:
    """Of an allocation: a plan that was approved after its own has its site and year."""
    same = Allocation.objects.filter(site=OuterRef("site"), year=OuterRef("year"))
    return Exists(same.filter(plan__approved_at__gt=OuterRef("plan__approved_at")))


class PlanQuerySet(ScopedQuerySet["Plan"]):
    def with_standing(self) -> Self:
        own, later = Allocation.objects.filter(plan=OuterRef("pk")), _approved_later()
        return self.annotate(
            standing=Case(
                When(~Exists(own.filter(later)), then="status"),
                When(Exists(own.filter(~later)), then=Value(Standing.PARTLY_SUPERSEDED.value)),
                default=Value(Standing.SUPERSEDED.value),
            )
        )

    def _at_sites(self, site_ids: set[int]) -> Self:
        """A plan's totals tell of all its sites, so it takes a role at every one."""
        covered = Plan.sites.through.objects.values("plan_id")
        return self.filter(pk__in=covered.filter(site_id__in=site_ids)).exclude(
            pk__in=covered.exclude(site_id__in=site_ids)
        )


class Plan(Logged):
    """The terms of a budget. What they buy is its `solution`. Only a draft can change."""

    name = models.CharField(_("name"), max_length=200)
    # Made by the client, so that what is sent twice is stored once.
    reference = models.UUIDField(_("reference"), default=uuid.uuid4, unique=True)
    sites = models.ManyToManyField(Site, related_name="+", verbose_name=_("sites"))
    status = models.CharField(_("status"), max_length=10, choices=Status, default=Status.DRAFT)
    currency = models.CharField(_("currency"), max_length=3, validators=[currency_code])
    start_year = models.PositiveSmallIntegerField(
        _("first year"), default=this_year, validators=between(1990, 2200)
    )
    # A cap is a decimal as text, in the money of its year. Each list has one for every year. In
    # the other two, which are by account and by site id, null is no cap.
    caps = models.JSONField(_("caps"), default=list, **_CAPS)
    account_caps = models.JSONField(_("caps by account"), default=dict, **_CAPS)
    site_caps = models.JSONField(_("caps by site"), default=dict, **_CAPS)
    discount_pct = models.FloatField(_("discount rate, per cent"), validators=between(0, 50))
    inflation_pct = models.FloatField(_("inflation, per cent"), validators=between(-10, 50))
    work = models.JSONField(_("types of work"), default=every_kind_of_work, blank=True)
    with_indirect = models.BooleanField(_("count the indirect benefit of retrofits"), default=False)
    # By a candidate's key: any of `pin` (a year), `excluded`, `tie` (a name) and `duration`.
    decisions = models.JSONField(_("pins, exclusions and ties"), default=dict, blank=True)
    # The latest solve. An earlier one that finishes after it stores nothing.
    job = models.ForeignKey(Job, models.PROTECT, null=True, blank=True, related_name="+")
    created_by = models.ForeignKey(User, models.PROTECT, null=True, blank=True, related_name="+")
    approved_by = models.ForeignKey(User, models.PROTECT, null=True, blank=True, related_name="+")
    approved_at = models.DateTimeField(_("approved at"), null=True, blank=True)

    objects = PlanQuerySet.as_manager()

    class Meta:
        verbose_name = _("budget plan")
        ordering = ["-id"]

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("budgets:plan", args=[self.pk])

    @property
    def owning_site_id(self) -> int | None:
        """None where it spans sites: the log of one of them must not tell of the others."""
        sites = list(self.sites.all())
        return sites[0].pk if len(sites) == 1 else None

    @property
    def years(self) -> range:
        """Its calendar years."""
        return range(self.start_year, self.start_year + len(self.caps))

    @property
    def is_draft(self) -> bool:
        return self.status == Status.DRAFT

    @cached_property
    def standing(self) -> str:
        """A list has it from `with_standing`."""
        stored: Any = Plan.objects.with_standing()
        return stored.values_list("standing", flat=True).get(pk=self.pk)

    @property
    def standing_label(self) -> str:
        return str(Standing(self.standing).label)

    def taken_over(self) -> set[tuple[int, int]]:
        """The site ids and years for which a plan that was approved later is in force."""
        return set(self.allocations.filter(_approved_later()).values_list("site", "year"))

    @property
    def terms(self) -> dict[str, Any]:
        """All of it that a solution depends on."""
        sites = sorted(site.pk for site in self.sites.all())
        return {name: getattr(self, name) for name in _TERMS} | {"sites": sites}

    def clean(self) -> None:
        self.name = tidy(self.name)
        self.work = [each for each in Work.values if each in self.work]
        if not self.work:
            raise ValidationError({"work": _("Choose at least one type of work.")})
        if not 1 <= len(self.caps) <= MOST_YEARS or None in self.caps:
            cause = _("Give a cap for each year, for 1 to %(most)d years.")
            raise ValidationError({"caps": cause % {"most": MOST_YEARS}})
        if self.account_caps.keys() - Account.values:
            raise ValidationError({"account_caps": _("The accounts are capital and recurrent.")})
        self.caps = self._yearly("caps", self.caps)
        for name in ("account_caps", "site_caps"):
            cleaned = {key: self._yearly(name, caps) for key, caps in getattr(self, name).items()}
            setattr(self, name, {key: caps for key, caps in cleaned.items() if any(caps)})

    def _yearly(self, name: str, caps: list[Any]) -> list[str | None]:
        if len(caps) != len(self.caps):
            raise ValidationError({name: _("Give as many caps as the plan has years.")})
        try:
            return [None if cap is None else f"{_CAP.clean(cap, None):.2f}" for cap in caps]
        except ValidationError as error:
            raise ValidationError({name: error.messages}) from error


class Solution(models.Model):
    """A plan's last good result, whole in itself: later records do not change it."""

    plan = models.OneToOneField(Plan, models.CASCADE, related_name="solution")
    terms = models.JSONField(help_text="The plan's, when it was solved.")
    method_version = models.PositiveSmallIntegerField()
    solved_at = models.DateTimeField(default=timezone.now)
    summary = models.JSONField(help_text="Totals and assumptions, for quick pages.")
    # Two columnar values: see `planning.budgets.snapshot`.
    candidates = models.BinaryField()
    lines = models.BinaryField()

    def __str__(self) -> str:
        return str(self.plan)


class Allocation(models.Model):
    """What a saved plan spends at one site in one year, in the money of that year."""

    plan = models.ForeignKey(Plan, models.CASCADE, related_name="allocations")
    site = models.ForeignKey(Site, models.PROTECT, related_name="+")
    year = models.PositiveSmallIntegerField()
    amount = models.DecimalField(max_digits=15, decimal_places=2, default=Decimal)
    repairs = models.DecimalField(
        max_digits=15, decimal_places=2, default=Decimal, help_text="The part that is for repairs."
    )

    class Meta:
        constraints = [models.UniqueConstraint("plan", "site", "year", name="allocation_unique")]

    def __str__(self) -> str:
        return f"{self.plan} {self.site} {self.year}"


class Placement(models.Model):
    """The work order that was made of one of a plan's candidates."""

    plan = models.ForeignKey(Plan, models.PROTECT, related_name="placements")
    key = models.CharField(max_length=60, db_index=True)
    order = models.OneToOneField(WorkOrder, models.PROTECT, related_name="placement")
    year = models.PositiveSmallIntegerField(help_text="In which the plan starts the work.")
    planned = models.DecimalField(max_digits=15, decimal_places=2)

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        return f"{self.plan} {self.key}"
