from datetime import date
from decimal import Decimal
from uuid import uuid4

import pytest
from django.core.exceptions import ValidationError
from django.db import IntegrityError, transaction

from assets.models import Asset
from core.access import OPERATOR
from core.errors import Conflict
from core.models import Site
from inspections.models import Defect
from planning.methods.pricing import TREATMENTS
from planning.orders import queries
from planning.orders.models import OrderLine, WorkOrder
from planning.orders.services import lines, orders, workflow
from tests.helpers import exported, survey

EPOXY, FENDER = TREATMENTS["epoxy_injection"].price, TREATMENTS["replace_fender"].price


def estimate(order):
    found = queries.estimated_orders().get(pk=order.pk)
    return found.estimated_cost, found.unpriced, found.placeholders


def changed(actor, record, **facts):
    record.refresh_from_db()
    for name, value in facts.items():
        setattr(record, name, value)
    return (orders if isinstance(record, WorkOrder) else lines).save(actor, record)


def test_lines_are_filled_in_from_the_repair_list(order):
    assert [(e.treatment, e.quantity, e.measure, e.cost, e.pricing) for e in order.lines.all()] == [
        ("epoxy_injection", 2, "length_m", 2 * EPOXY, "placeholder"),
        ("repair_mortar", None, "area_m2", None, "no_quantity"),
        ("replace_fender", 2, "count", 2 * FENDER, "placeholder"),
    ]
    assert estimate(order) == (2 * EPOXY + 2 * FENDER, 1, 2)
    assert (order.currency, order.price_year) == ("TWD", 2026)  # the placeholders', not the site's


def test_each_asset_gets_an_order_and_each_site_its_own_numbers(defects):
    survey("2020-01-01", "routine", "B01,apron,,spall,3,1m2", asset="W2", create=True)
    survey("2020-01-01", "routine", "B01,apron,,spall,3,1m2", site="TPE", create=True)
    made = orders.order_defects(OPERATOR, Defect.objects.all()).made
    assert [(each.code, each.asset.code, each.lines.count()) for each in made] == [
        ("KEL-WO0001", "W1", 3),
        ("KEL-WO0002", "W2", 1),
        ("TPE-WO0001", "W1", 1),
    ]


def test_a_defect_is_in_one_live_order_at_most(order, defects, planner):
    again = orders.order_defects(planner, defects.values())
    assert (again.made, again.earlier) == ([], [order])
    other = orders.save(planner, WorkOrder(asset=order.asset))
    with pytest.raises(ValidationError, match="already in work order KEL-WO0001"):
        lines.save(planner, OrderLine(order=other, defect=defects["crack"]))
    with pytest.raises(IntegrityError), transaction.atomic():
        OrderLine.objects.create(order=other, defect=defects["crack"])

    workflow.cancel(planner, order, "No bids")
    added = lines.save(planner, OrderLine(order=other, defect=defects["crack"]))
    assert (added.treatment, added.quantity) == ("epoxy_injection", 2)


def test_closed_defects_and_retired_assets_get_no_order(defects, planner, wharf):
    survey("2020-02-01", "routine", "B01,beam,B1,,1,")
    placed = orders.order_defects(planner, [defects["crack"], defects["spall"]])
    assert placed.made[0].lines.get().defect == defects["spall"]
    assert "Closed by a later inspection" in placed.skipped[0]

    Asset.objects.update(retired_on=date(2021, 1, 1))
    placed = orders.order_defects(planner, [defects["fallen"]])
    assert (placed.made, placed.skipped) == ([], ["KEL-W1 is retired, and gets no new work."])
    with pytest.raises(ValidationError, match="retired"):
        orders.save(planner, WorkOrder(asset=wharf))


def test_a_line_cannot_take_another_assets_defect(order, planner):
    survey("2020-01-01", "routine", "B01,apron,,spall,3,1m2", asset="W2", create=True)
    with pytest.raises(ValidationError, match="another asset"):
        lines.save(planner, OrderLine(order=order, defect=Defect.objects.get(asset__code="W2")))


def test_a_price_is_a_placeholder_until_the_user_gives_one(order, line, planner):
    assert changed(planner, line("crack"), quantity=Decimal(3)).pricing == "placeholder"
    own = changed(planner, line("crack"), unit_price=Decimal("1000.50"))
    assert (own.pricing, own.cost) == ("own", 3002)  # 3001.5, rounded up
    free = changed(planner, line("fallen"), unit_price=Decimal(0))  # under warranty
    assert (free.pricing, free.cost) == ("own", 0)
    assert estimate(order) == (3002, 1, 0)


def test_a_placeholder_holds_only_in_its_own_measure_and_money(order, line, planner):
    assert changed(planner, line("crack"), measure="area_m2").cost is None
    changed(planner, order, price_year=2028)
    assert estimate(order) == (2 * FENDER * Decimal("1.0609"), 2, 1)  # two years at 3%
    assert line("fallen").escalated_from == 2026
    changed(planner, order, currency="USD")
    assert estimate(order) == (None, 3, 0)
    changed(planner, order, price_year=2026, currency="TWD")
    assert estimate(order) == (2 * FENDER, 2, 1)


def test_a_site_in_another_currency_gets_no_placeholders(defects, planner):
    Site.objects.update(currency="USD")
    [order] = orders.order_defects(planner, defects.values()).made
    assert (order.currency, order.price_year, estimate(order)) == ("USD", 2020, (None, 3, 0))


@pytest.mark.parametrize(
    ("facts", "field"),
    [
        ({"quantity": Decimal(-1)}, "quantity"),
        ({"quantity": Decimal(0)}, "quantity"),
        ({"unit_price": Decimal(-1)}, "unit_price"),
        ({"quantity": Decimal(10**8), "unit_price": Decimal(10**12)}, "quantity"),
        ({"treatment": "paint"}, "treatment"),
    ],
)
def test_a_bad_line_is_refused(line, planner, facts, field):
    with pytest.raises(ValidationError) as refusal:
        changed(planner, line("crack"), **facts)
    assert list(refusal.value.error_dict) == [field]


@pytest.mark.parametrize(
    ("facts", "field"),
    [
        ({"planned_start": date(2021, 2, 1), "planned_end": date(2021, 1, 1)}, "planned_end"),
        ({"planned_end": date(2999, 1, 1)}, "planned_end"),
        ({"started_on": date(2999, 1, 1)}, "started_on"),
        ({"actual_cost": Decimal(-1)}, "actual_cost"),
        ({"currency": "nt$"}, "currency"),
        ({"status": "completed"}, "status"),
        ({"number": 9}, "number"),
    ],
)
def test_bad_facts_are_refused(order, planner, facts, field):
    workflow.start(planner, order, date(2020, 2, 1))
    with pytest.raises(ValidationError) as refusal:
        changed(planner, order, **facts)
    assert list(refusal.value.error_dict) == [field]


def test_the_second_of_two_editors_is_told(order, line, planner):
    stale_order, stale_line = WorkOrder.objects.get(), line("crack")
    changed(planner, line("crack"), quantity=Decimal(5))
    stale_line.quantity = Decimal(7)
    with pytest.raises(Conflict):
        lines.save(planner, stale_line)
    with pytest.raises(Conflict):  # they have not seen the lines as they are
        workflow.complete(planner, stale_order, date(2020, 6, 1))
    assert line("crack").quantity == 5


def test_what_is_sent_twice_is_stored_once(wharf, planner):
    reference = uuid4()
    for _ in range(2):
        order = orders.save(planner, WorkOrder(asset=wharf, title="Retrofit", reference=reference))
        jacket = OrderLine(order=order, description="Jacket", measure="lump_sum")
        jacket.reference = reference
        lines.save(planner, jacket)
    assert [each.quantity for each in WorkOrder.objects.get().lines.all()] == [1]
    with pytest.raises(Conflict):
        orders.save(planner, WorkOrder(asset=wharf, title="Other", reference=reference))


def test_the_repair_list_says_which_order_a_defect_is_in(order, line, planner, api, browse):
    lines.remove(planner, line("spall"))
    assert [row["work_order"] for row in exported("repairs")] == [order.code, order.code, ""]
    assert [row["defect"] for row in exported("repairs", ordered="no")] == ["spall"]
    listed = api(planner).get("/api/v1/repairs/?ordered=yes").json()["results"]
    assert [each["work_order"] for each in listed] == 2 * [
        {"id": order.pk, "code": "KEL-WO0001", "status": "planned"}
    ]
    page = browse(planner).get("/repairs/").text
    assert (page.count(order.code), page.count('name="defect"')) == (2, 1)
