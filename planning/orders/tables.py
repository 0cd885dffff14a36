"""The `work_orders` file. As a workbook, it has the lines and the totals too."""

from collections.abc import Iterator
from typing import Any

from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from assets.queries import selected_assets
from assets.tables import columns as register
from core.tables import exporting, loading
from core.tables.cells import Choice, Column
from core.tables.writer import Sheet, notes_sheet
from inspections.tables import columns as finding
from planning.orders import queries
from planning.orders.choices import Measure, Outcome, Pricing, Status
from planning.orders.filters import OrderFilters
from planning.orders.models import OrderLine
from planning.tables.prices import TREATMENT

_WHOLE, _EXACT = "#,##0", "#,##0.00"
_ORDER = Column("work_order", _("Work order"))
_CURRENCY, _PRICE_YEAR = Column("currency", _("Currency")), Column("price_year", _("Price year"))
_ESTIMATE = Column("estimated_cost", _("Estimated cost"), number_format=_WHOLE)
_ACTUAL = Column("actual_cost", _("Actual cost"), number_format=_EXACT)
_COUNTS = (
    Column("line_count", _("Lines")),
    Column("unpriced", _("Unpriced lines")),
    Column("placeholders", _("Lines at placeholder prices")),
)
_OWN = (
    Column("title", _("Title")),
    Column("status", _("Status"), Choice(Status.choices)),
    Column("contractor", _("Contractor")),
    Column("contract_reference", _("Contract reference")),
    Column("planned_start", _("Planned start")),
    Column("planned_end", _("Planned completion")),
    Column("started_on", _("Started on")),
    Column("completed_on", _("Completed on")),
    *(*_COUNTS, _ESTIMATE, _CURRENCY, _PRICE_YEAR, _ACTUAL),
    Column("actual_price_year", _("Price year of the actual cost")),
    Column("reason", _("Reason")),
    Column("notes", _("Notes")),
)
COLUMNS = (_ORDER, loading.SITE, register.ASSET, *_OWN, register.ASSET_NAME, register.SYNTHETIC)
_LINE_COLUMNS = (
    *(_ORDER, finding.COMPONENT_CODE, finding.DEFECT, finding.LOCATION, finding.GRADE, TREATMENT),
    Column("description", _("Description")),
    Column("quantity", _("Quantity")),
    Column("measure", _("Measured in"), Choice(Measure.choices)),
    Column("unit_price", _("Unit price"), number_format=_EXACT),
    *(_ESTIMATE, _CURRENCY, _PRICE_YEAR),
    Column("pricing", _("Pricing"), Choice(Pricing.choices)),
    Column("outcome", _("Outcome"), Choice(Outcome.choices)),
    register.SYNTHETIC,
    Column("escalated_from", _("Escalated from the price year")),
)
_SUMMARY = (
    *(_CURRENCY, _PRICE_YEAR, _ESTIMATE, *_COUNTS, _ACTUAL),
    Column("synthetic", _("Synthetic orders")),
)
TOTALS = _(
    "Amounts in different currencies or price years are never added. Estimates leave out unpriced "
    "lines, lines that were not done, and cancelled orders. Actual costs include cancelled orders."
)
PLACEHOLDERS = _("A placeholder price is no quotation.")


def _sheets(selection: exporting.Selection) -> list[Sheet]:
    orders = queries.estimated_orders().filter(asset__in=selected_assets(selection))
    orders = selection.narrow(orders, OrderFilters).order_by("site__code", "number")
    lines = queries.LINES.prefetch_related(None).filter(order__in=orders.values("pk"))
    lines = lines.order_by("order__site__code", "order__number", "id")
    totals = queries.totals(orders)
    notes: list[tuple[Any, Any]] = [
        (_("Date"), timezone.localdate()),
        (_("Total"), TOTALS),
        (_("Placeholder price"), PLACEHOLDERS),
        (_("Completed orders with no actual cost"), totals.without_actual_cost),
    ]
    return [
        Sheet(_("Work orders"), COLUMNS, _orders(orders)),
        Sheet(_("Lines"), _LINE_COLUMNS, _lines(lines)),
        Sheet(_("Summary"), _SUMMARY, map(vars, [*totals.estimated, *totals.spent])),
        notes_sheet(notes),
    ]


def _orders(orders: Any) -> Iterator[dict[str, Any]]:
    for order in orders.iterator():
        yield {column.name: getattr(order, column.name) for column in _OWN} | {
            "work_order": order.code,
            "site": order.site.code,
            "asset": order.asset.code,
            "asset_name": order.asset.name,
            "synthetic": order.asset.is_synthetic,
        }


def _lines(lines: Any) -> Iterator[dict[str, Any]]:
    for line in lines.iterator():
        own = ("treatment", "description", "quantity", "measure", "outcome")
        yield {name: getattr(line, name) for name in own} | {
            "work_order": line.order.code,
            "unit_price": line.price,
            "estimated_cost": line.cost,
            "currency": line.order.currency,
            "price_year": line.order.price_year,
            "escalated_from": line.escalated_from if line.unit_price is None else None,
            "pricing": line.pricing.value,
            "synthetic": line.order.asset.is_synthetic,
            **_as_ordered(line),
        }


def _as_ordered(line: OrderLine) -> dict[str, Any]:
    if not line.finding:
        return {}
    facts = {name: getattr(line.finding, name) for name in ("defect", "location", "grade")}
    return facts | {"component_code": line.finding.component.full_code}


exporting.register(exporting.Export("work_orders", _("Work orders"), _sheets))
