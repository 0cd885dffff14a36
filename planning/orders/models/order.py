from __future__ import annotations

import uuid
from datetime import date
from typing import Any

from django.core.exceptions import ValidationError
from django.core.validators import MinValueValidator
from django.db import models
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from assets.models import Asset
from core.access import ScopedQuerySet
from core.models import Logged, Site, Upload
from core.text import tidy, tidy_lines
from core.validators import between, currency_code, in_the_past, not_far_ahead
from planning.orders.choices import LIVE, Stage, Status

YEAR = between(1900, 2200)
NOT_NEGATIVE = MinValueValidator(0, _("An amount cannot be negative."))
# 15 digits: as many as SQLite keeps exactly.
MONEY: dict[str, Any] = {"max_digits": 15, "decimal_places": 2, "null": True, "blank": True}


def order_code(site_code: str, number: int) -> str:
    return f"{site_code}-WO{number:04d}"


def plannable(day: date) -> None:
    if day.year < 1900:
        raise ValidationError(_("This date is before 1900."), code="too_early")
    not_far_ahead(day.year)


class WorkOrder(Logged):
    """Work on one asset. Its estimate is the sum of its lines."""

    site_path = "site"

    # The asset's, repeated so that the database can keep a site's numbers apart.
    site = models.ForeignKey(Site, models.PROTECT, related_name="+", editable=False)
    number = models.PositiveIntegerField(_("work order number"), editable=False)
    asset = models.ForeignKey(
        Asset, models.PROTECT, related_name="work_orders", verbose_name=_("asset")
    )
    # Made by the client, so that what is sent twice is stored once.
    reference = models.UUIDField(_("reference"), default=uuid.uuid4)
    title = models.CharField(_("title"), max_length=200, blank=True)
    status = models.CharField(_("status"), max_length=20, choices=Status, default=Status.PLANNED)
    reason = models.TextField(_("reason"), blank=True)  # of the cancellation, or the reopening
    contractor = models.CharField(_("contractor"), max_length=200, blank=True)
    contract_reference = models.CharField(_("contract reference"), max_length=100, blank=True)
    planned_start = models.DateField(
        _("planned start"), null=True, blank=True, validators=[plannable]
    )
    planned_end = models.DateField(
        _("planned completion"), null=True, blank=True, validators=[plannable]
    )
    started_on = models.DateField(_("started on"), null=True, blank=True, validators=[in_the_past])
    completed_on = models.DateField(
        _("completed on"), null=True, blank=True, validators=[in_the_past]
    )
    currency = models.CharField(_("currency"), max_length=3, blank=True, validators=[currency_code])
    price_year = models.PositiveSmallIntegerField(
        _("price year of the estimate"), null=True, blank=True, validators=YEAR
    )
    actual_cost = models.DecimalField(_("actual cost"), validators=[NOT_NEGATIVE], **MONEY)
    actual_price_year = models.PositiveSmallIntegerField(
        _("price year of the actual cost"), null=True, blank=True, validators=YEAR
    )
    notes = models.TextField(_("notes"), blank=True)

    objects = ScopedQuerySet.as_manager()

    class Meta:
        verbose_name = _("work order")
        ordering = ["-id"]
        constraints = [
            models.UniqueConstraint("site", "number", name="work_order_number_unique"),
            models.UniqueConstraint("asset", "reference", name="work_order_reference_unique"),
            models.CheckConstraint(
                condition=models.Q(status=Status.COMPLETED, completed_on__isnull=False)
                | (~models.Q(status=Status.COMPLETED) & models.Q(completed_on__isnull=True)),
                name="work_order_dated_if_completed",
            ),
        ]

    def __str__(self) -> str:
        return f"{self.code} {self.title}".strip()

    def get_absolute_url(self) -> str:
        return reverse("orders:workorder", args=[self.pk])

    @property
    def code(self) -> str:
        return order_code(self.site.code, self.number)

    @property
    def is_live(self) -> bool:
        return self.status in LIVE

    @property
    def is_late(self) -> bool:
        return self.is_live and (self.planned_end or date.max) < timezone.localdate()

    def clean(self) -> None:
        self.title, self.contractor = tidy(self.title), tidy(self.contractor)
        self.contract_reference = tidy(self.contract_reference)
        self.reason, self.notes = tidy_lines(self.reason), tidy_lines(self.notes)
        if self.site_id:
            # Fixed now, so that a later change of the site's defaults cannot restate an amount.
            self.currency = self.currency or self.site.currency
            self.price_year = self.price_year or self.site.price_year
            self.actual_price_year = self.actual_price_year or self.site.price_year
        if self.actual_cost is None:
            self.actual_price_year = None
        cause = _("Work cannot end on %(end)s if it starts on %(start)s.")
        errors = {
            name: cause % {"start": start, "end": end}
            for name, start, end in (
                ("planned_end", self.planned_start, self.planned_end),
                ("started_on", self.started_on, self.completed_on),
            )
            if isinstance(start, date) and isinstance(end, date) and end < start
        }
        if errors:
            raise ValidationError(errors)


class OrderPhoto(Upload):
    site_path = "order__site"

    order = models.ForeignKey(WorkOrder, models.PROTECT, related_name="photos")
    stage = models.CharField(_("when taken"), max_length=10, choices=Stage)

    objects = ScopedQuerySet.as_manager()

    class Meta:
        verbose_name = _("photo")
        ordering = ["id"]
        constraints = [
            models.UniqueConstraint("order", "stage", "digest", name="order_photo_unique")
        ]

    @property
    def filed_under(self) -> WorkOrder:
        return self.order
