from __future__ import annotations

import uuid
from decimal import ROUND_HALF_UP, Decimal

from django.core.exceptions import ValidationError
from django.db import models
from django.utils.translation import gettext_lazy as _

from core.access import ScopedQuerySet
from core.models import Logged
from core.text import tidy
from core.validators import positive
from inspections.models import Defect, Finding, Repair
from planning.methods import pricing
from planning.methods.escalation import escalate
from planning.methods.pricing import TREATMENTS, Book
from planning.orders.choices import Measure, Outcome, Pricing
from planning.orders.models.order import MONEY, NOT_NEGATIVE, WorkOrder
from planning.parameters import escalation_rate
from planning.treatments import treatment_choices

QUANTITY_PLACES = 6
_TOO_MUCH = Decimal(10) ** (MONEY["max_digits"] - MONEY["decimal_places"])


class OrderLine(Logged):
    """One item of work. It may mend a defect, or be work of another kind, such as a retrofit."""

    site_path = "order__site"

    order = models.ForeignKey(WorkOrder, models.PROTECT, related_name="lines")
    # Made by the client, so that what is sent twice is stored once.
    reference = models.UUIDField(_("reference"), default=uuid.uuid4)
    defect = models.ForeignKey(
        Defect,
        models.PROTECT,
        null=True,
        blank=True,
        related_name="order_lines",
        verbose_name=_("defect"),
    )
    # The defect as it was when it was ordered.
    finding = models.ForeignKey(Finding, models.PROTECT, null=True, blank=True, related_name="+")
    treatment = models.CharField(
        _("treatment"), max_length=40, choices=treatment_choices, blank=True
    )
    description = models.CharField(_("description"), max_length=300, blank=True)
    quantity = models.DecimalField(
        _("quantity"),
        max_digits=15,
        decimal_places=QUANTITY_PLACES,
        null=True,
        blank=True,
        validators=[positive],
    )
    measure = models.CharField(_("measured in"), max_length=10, choices=Measure, blank=True)
    # Apart, so that saving a form as it came cannot turn a placeholder into a real price.
    unit_price = models.DecimalField(_("own unit price"), validators=[NOT_NEGATIVE], **MONEY)
    placeholder_price = models.DecimalField(_("placeholder price"), editable=False, **MONEY)
    book_price = models.DecimalField(_("price from the price book"), editable=False, **MONEY)
    escalated_from = models.PositiveSmallIntegerField(
        _("escalated from the price year"), null=True, blank=True, editable=False
    )
    cost = models.DecimalField(_("estimated cost"), editable=False, **MONEY)
    outcome = models.CharField(_("outcome"), max_length=10, choices=Outcome, default=Outcome.TO_DO)
    repair = models.OneToOneField(
        Repair, models.PROTECT, null=True, blank=True, related_name="order_line"
    )
    # What an inspection had already seen of the defect after the day of completion.
    seen_again = models.ForeignKey(Finding, models.PROTECT, null=True, blank=True, related_name="+")

    objects = ScopedQuerySet.as_manager()

    class Meta:
        verbose_name = _("line of a work order")
        ordering = ["id"]
        constraints = [
            models.UniqueConstraint(
                fields=["defect"],
                condition=models.Q(outcome=Outcome.TO_DO),
                name="defect_in_one_live_order",
                violation_error_message=_("This defect is already in a work order."),
            ),
            models.UniqueConstraint("order", "reference", name="order_line_reference_unique"),
        ]

    def __str__(self) -> str:
        return f"{self.order.code} {self.subject}"

    def get_absolute_url(self) -> str:
        return self.order.get_absolute_url()

    @property
    def filed_under(self) -> WorkOrder:
        return self.order

    @property
    def subject(self) -> str:
        return str(self.defect or self.description or self.get_treatment_display())

    @property
    def usual_measure(self) -> str:
        return TREATMENTS[self.treatment].measure if self.treatment in TREATMENTS else ""

    @property
    def price(self) -> Decimal | None:
        return self.listed_price if self.unit_price is None else self.unit_price

    @property
    def listed_price(self) -> Decimal | None:
        """As it stood when the line was made, in the order's price year."""
        return self.placeholder_price if self.book_price is None else self.book_price

    @property
    def at_placeholder(self) -> bool:
        return self.unit_price is None and self.placeholder_price is not None

    @property
    def pricing(self) -> Pricing:
        if self.price is None:
            return Pricing.NO_PRICE
        if self.quantity is None:
            return Pricing.NO_QUANTITY
        return Pricing.PLACEHOLDER if self.at_placeholder else Pricing.OWN

    def clean(self) -> None:
        self.description = tidy(self.description)
        if not (self.defect_id or self.treatment or self.description):
            raise ValidationError({"description": _("Choose a treatment, or describe the work.")})
        self.measure = self.measure or self.usual_measure
        if self.measure == Measure.LUMP_SUM and self.quantity is None:
            self.quantity = Decimal(1)
        if self.quantity is not None and not self.measure:
            raise ValidationError({"measure": _("Say what the quantity is measured in.")})

    def take_price(self, book: Book) -> None:
        """Only a price in the line's measure and the order's currency is taken."""
        self.placeholder_price = self.book_price = self.escalated_from = None
        listed, year = book.listed(self.treatment), self.order.price_year
        if not (listed and year):
            return
        if (self.measure, self.order.currency) == (self.usual_measure, listed.currency):
            amount = escalate(listed.amount, listed.price_year, year, escalation_rate())
            if amount >= _TOO_MUCH:
                raise ValidationError(_("The price is too large in this price year."))
            taken = amount.quantize(Decimal("0.01"), ROUND_HALF_UP)
            setattr(self, "book_price" if listed.own else "placeholder_price", taken)
            self.escalated_from = listed.price_year if listed.price_year != year else None

    def work_out_cost(self) -> None:
        self.cost = pricing.cost(self.quantity, self.price)
        if self.cost and self.cost >= _TOO_MUCH:
            raise ValidationError({"quantity": _("Quantity × unit price is too large.")})
