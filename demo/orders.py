"""A made-up work order in progress, on the synthetic port."""

from collections.abc import Mapping
from datetime import timedelta
from decimal import Decimal

from django.utils import timezone

from core.access import OPERATOR
from core.models import Site
from planning.orders.choices import Measure
from planning.orders.models import OrderLine
from planning.orders.services import lines, orders, workflow
from planning.queries import repairs_of


def install(sites: Mapping[str, Site]) -> None:
    if "SYN" not in sites:
        return
    defects = [each.defect for each in repairs_of(sites["SYN"].assets.get(code="P1"))]
    today = timezone.localdate()
    for order in orders.order_defects(OPERATOR, defects).made:
        order.title = "梁板修補 Beam and slab repairs"
        order.contractor = "模擬營造 Synthetic contractor"
        order.contract_reference = "SYN-C-001"
        order.planned_start, order.planned_end = (
            today - timedelta(14),
            today + timedelta(45),
        )
        orders.save(OPERATOR, order)
        workflow.start(OPERATOR, order, today - timedelta(10))
        access = OrderLine(order=order, description="施工架 Scaffolding", measure=Measure.LUMP_SUM)
        access.unit_price = Decimal(35_000)
        lines.save(OPERATOR, access)
