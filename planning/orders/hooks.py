"""What work orders add to the repair list, and to the pages of assets and defects."""

from collections.abc import Iterator
from typing import Any

from django.db.models import OuterRef, Subquery
from django.db.models.functions import JSONObject
from django.http import HttpRequest
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from assets import history
from assets.models import Asset
from core import log_words, navigation, panels
from core.access import Action, may
from core.log_words import DEFAULT, Words
from inspections.choices import DefectStatus
from inspections.models import Defect
from planning import ordered
from planning.orders import queries
from planning.orders.choices import Status
from planning.orders.models import OrderLine, order_code

SHOWN = 5


def _order_of_defect() -> Subquery:
    facts = JSONObject(
        id="order_id", site="order__site__code", number="order__number", status="order__status"
    )
    lines = queries.lines_to_do().filter(defect=OuterRef("pk")).order_by()
    return Subquery(lines.values(facts=facts))


def _read_order(facts: dict[str, Any]) -> ordered.Order:
    status, code = Status(facts["status"]), order_code(facts["site"], facts["number"])
    url = reverse("orders:workorder", args=[facts["id"]])
    return ordered.Order(facts["id"], code, status.value, status.label, url)


def _ordered_defects() -> Any:
    return queries.lines_to_do().exclude(defect=None).order_by().values_list("defect", flat=True)


def _may_order(request: HttpRequest, asset: Asset) -> bool:
    return may(request.user, Action.ORDER_WORK, asset.site_id) and not asset.retired_on


def _of_asset(request: HttpRequest, asset: Asset) -> dict[str, Any] | None:
    orders = list(queries.estimated_orders().filter(asset=asset)[:SHOWN])
    context = {"asset": asset, "orders": orders, "may_order": _may_order(request, asset)}
    return context if orders or context["may_order"] else None


def _of_defect(request: HttpRequest, defect: Defect) -> dict[str, Any] | None:
    lines = defect.order_lines.select_related("order__site").order_by("-id")
    return {"lines": lines} if lines else None


def _order_button(request: HttpRequest, defect: Defect) -> dict[str, Any] | None:
    if defect.status != DefectStatus.OPEN or not _may_order(request, defect.asset):
        return None
    return None if queries.lines_to_do().filter(defect=defect).exists() else {"defect": defect}


def _completions(asset: Asset) -> Iterator[history.Event]:
    for order in asset.work_orders.select_related("site"):
        if order.completed_on:
            text = _("Work order completed: %(order)s") % {"order": order}
            yield history.Event(order.completed_on, text, order.get_absolute_url())


history.supply(_completions)
ordered.supply(ordered.Source(_order_of_defect, _read_order, _ordered_defects))
navigation.add(
    navigation.MenuEntry(41, _("Work orders"), "orders:orders", under="planning:repairs")
)
panels.add("ticked-repairs", panels.Panel(10, "orders/ticked.html", lambda request, _none: {}))
panels.add("asset-end", panels.Panel(20, "orders/asset_panel.html", _of_asset))
panels.add("defect", panels.Panel(10, "orders/defect_panel.html", _of_defect))
panels.add("defect-actions", panels.Panel(10, "orders/defect_button.html", _order_button))
log_words.describe(OrderLine, unit_price=Words(blank=DEFAULT), seen_again=_("seen again in"))
