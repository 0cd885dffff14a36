from datetime import date
from decimal import Decimal
from io import BytesIO
from uuid import uuid4

import openpyxl
import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from core import uploads
from core.access import OPERATOR
from inspections.models import Defect, Photo
from planning.orders.models import OrderLine, OrderPhoto, WorkOrder
from planning.orders.services import lines, orders, workflow
from tests.helpers import export_file, exported, photo, survey

API = "/api/v1/work-orders/"


def address(name, record):
    return reverse(f"orders:{name}", args=[record.pk])


def test_ticking_twice_leads_to_one_order(defects, planner, browse):
    ticks = {"defect": [each.pk for each in defects.values()]}
    answers = [browse(planner).post("/work-orders/from-defects/", ticks) for _ in range(2)]
    assert {answer.url for answer in answers} == {WorkOrder.objects.get().get_absolute_url()}


@pytest.mark.parametrize(
    ("back", "expected"),
    [("/repairs/?site=KEL", "/repairs/?site=KEL"), ("//example.com/", "/repairs/")],
)
def test_ticking_nothing_returns_to_the_list(defects, planner, browse, back, expected):
    assert browse(planner).post("/work-orders/from-defects/", {"back": back}).url == expected


def test_only_who_may_order_is_offered_to(defects, planner, inspector, browse):
    page = defects["crack"].get_absolute_url()
    for path in ("/repairs/", page):
        assert "from-defects" in browse(planner).get(path).text
        assert "from-defects" not in browse(inspector).get(path).text
    orders.order_defects(planner, [defects["crack"]])
    ordered = browse(planner).get(page).text
    assert "KEL-WO0001" in ordered
    assert "from-defects" not in ordered


def test_a_line_sent_twice_is_added_once_and_filled_in(order, line, defects, planner, browse):
    lines.remove(planner, line("crack"))
    sent = {"token": uuid4(), "defect": defects["crack"].pk, "unit_price": "100"}
    for _ in range(2):
        assert browse(planner).post(address("workorder-add-line", order), sent).status_code == 302
    assert (line("crack").treatment, line("crack").cost) == ("epoxy_injection", 200)


def test_saving_a_line_as_it_came_leaves_its_price_a_placeholder(line, planner, browse):
    pages, url = browse(planner), address("orderline-edit", line("crack"))
    shown = {f.name: f.value() or "" for f in pages.get(url).context["form"]}
    assert pages.post(url, shown).status_code == 302
    assert (line("crack").pricing, line("crack").version) == ("placeholder", 1)


def test_a_refused_completion_keeps_what_was_typed(order, line, planner, browse):
    sent = {"version": 1, "completed_on": "2019-01-01", "actual_cost": "777"}
    sent["left_out"] = line("spall").pk
    page = browse(planner).post(address("workorder-complete", order), sent).text
    assert "No approved inspection had found this by 2019-01-01" in page
    assert 'value="777"' in page
    assert f'name="left_out" value="{line("spall").pk}" checked' in page


def test_the_actual_cost_is_added_after_completion(order, planner, browse):
    workflow.complete(planner, order, date(2020, 6, 1))
    pages, url = browse(planner), address("workorder-edit", order)
    assert "cannot be negative" in pages.post(url, {"actual_cost": "-1"}).text
    page = pages.post(url, {"actual_cost": "1234.5", "actual_price_year": 2021}, follow=True).text
    assert '1,234.50</strong> <span class="help">TWD, 2021 prices' in page


@pytest.mark.parametrize("text", ["1e400", "-1", "NaN", "9" * 30, "x", "\0"])
def test_mangled_values_are_refused_on_the_page(order, line, planner, browse, text):
    pages, valid = browse(planner), {"version": 1, "completed_on": "2020-06-01", "actual_cost": 1}
    for url, names in (
        (address("orderline-edit", line("crack")), "quantity unit_price measure"),
        (address("workorder-add-line", order), "defect token"),
        (address("workorder-edit", order), "price_year planned_end currency"),
        (address("workorder-complete", order), "version actual_cost actual_price_year left_out"),
    ):
        for name in names.split():
            assert pages.post(url, valid | {name: text}).context["form"].errors, name
    assert WorkOrder.objects.get().version == 1


def test_photos(order, defects, inspector, user, planner, browse):
    finding = defects["crack"].latest
    taken = uploads.receive(photo(colour="red")).fields(inspector)
    found = Photo.objects.create(inspection=finding.inspection, finding=finding, **taken)
    workflow.complete(planner, order, date(2020, 6, 1))
    pages, url = browse(inspector), address("workorder-add-photos", order)
    for _ in range(2):
        pages.post(url, {"stage": "after", "pictures": [photo(), photo(colour="blue")]})
    first, second = OrderPhoto.objects.all()
    assert pages.get(order.get_absolute_url()).context["galleries"] == [
        ("before", [found], []),
        ("after", [], [first, second]),
    ]
    colleague = browse(user("inspector", name="colleague"))
    assert colleague.post(address("orderphoto-remove", first)).status_code == 403
    pages.post(address("orderphoto-remove", first))
    assert OrderPhoto.objects.get() == second


@pytest.fixture
def in_several_moneys(wharf):
    for currency, year, price, actual in [
        ("TWD", 2020, 100, 150),
        ("TWD", 2020, 20, None),
        ("TWD", 2020, None, None),
        ("TWD", 2021, 3, Decimal("0.10")),
        ("USD", 2020, None, 7),
        ("TWD", 2020, 5000, "cancelled"),
    ]:
        order = orders.save(OPERATOR, WorkOrder(asset=wharf, currency=currency, price_year=year))
        work = OrderLine(order=order, description="=1+1", measure="lump_sum", unit_price=price)
        lines.save(OPERATOR, work)
        order.refresh_from_db()
        if actual == "cancelled":
            workflow.cancel(OPERATOR, order, "Not needed")
        else:
            cost = {"actual_cost": actual, "actual_price_year": year}
            workflow.complete(OPERATOR, order, date(year, 6, 1), **cost)


def test_totals_keep_currencies_and_price_years_apart(in_several_moneys, planner, api, browse):
    totals = api(planner).get(f"{API}total/").json()
    assert [
        (each["currency"], each["price_year"], each["estimated_cost"], each["unpriced"])
        for each in totals["estimated"]
    ] == [("TWD", 2020, "120.00", 1), ("TWD", 2021, "3.00", 0), ("USD", 2020, None, 1)]
    assert [each["actual_cost"] for each in totals["spent"]] == ["150.00", "0.10", "7.00"]
    assert totals["without_actual_cost"] == 2
    assert browse(planner).get("/work-orders/").text.count('class="tile"') == 7

    book = openpyxl.load_workbook(BytesIO(export_file("work_orders", "xlsx")))
    assert [row[:3] for row in book["Summary"].values][1:4] == [
        *(("TWD", 2020, 120), ("TWD", 2021, 3), ("USD", 2020, None))
    ]
    assert (book["Lines"]["G2"].value, book["Lines"]["G2"].data_type) == ("=1+1", "s")


@pytest.mark.parametrize(
    ("filters", "numbers"),
    [
        ({"status": "cancelled"}, [6]),
        ({"status": "live"}, []),
        ({"completed_from": "2021-01-01"}, [4]),
        ({"q": "kel-wo0002"}, [2]),
        ({"q": "西1號", "completed_to": "2020-12-31"}, [1, 2, 3, 5]),
    ],
)
def test_the_export_follows_the_lists_filters(in_several_moneys, filters, numbers):
    rows = exported("work_orders", **filters)
    assert [row["work_order"] for row in rows] == [f"KEL-WO000{n}" for n in numbers]


def test_an_order_past_its_planned_end_is_behind_schedule(order, planner, browse):
    order.planned_end = date(2020, 3, 1)
    orders.save(planner, order)
    page = browse(planner).get("/work-orders/?status=late")
    assert [each.is_late for each in page.context["page_obj"]] == [True]


def test_the_whole_way_through_the_api(defects, planner, api):
    client = api(planner)
    ids = [defects["crack"].pk, defects["spall"].pk]
    answer = client.post(f"{API}from-defects/", {"defect_ids": ids})
    [made] = answer.json()["made"]
    assert (answer.status_code, made["line_count"], made["unpriced"]) == (201, 2, 1)
    url = f"{API}{made['id']}/"
    assert client.patch(url, {"contractor": "甲", "version": 1}).json()["version"] == 2
    assert client.patch(url, {"contractor": "乙", "version": 1}).status_code == 409

    new = {"order_id": made["id"], "defect_id": defects["fallen"].pk, "unit_price": "10"}
    added = client.post("/api/v1/work-order-lines/", new).json()
    assert (added["cost"], added["pricing"]) == ("20.00", "own")
    survey("2020-03-01", "routine", "B01,beam,B1,crack,4,2m")
    crack, spall, _added = client.get("/api/v1/work-order-lines/").json()["results"]
    assert (crack["drift"]["kind"], spall["drift"]) == ("grown", None)

    assert client.post(f"{url}start/", {"started_on": "2020-05-01"}).status_code == 200
    completion = {"completed_on": "2020-06-01", "left_out": [spall["id"]]}
    assert "covered_findings" in client.post(f"{url}complete/", completion).json()["fields"]
    completion["covered_findings"] = [crack["drift"]["finding_id"]]
    assert client.post(f"{url}complete/", completion).json()["status"] == "completed"
    assert [row["defect"] for row in exported("repairs")] == ["spall"]

    sent = {"order_id": made["id"], "stage": "after", "file": photo()}
    assert client.post("/api/v1/work-order-photos/", sent, format="multipart").status_code == 201
    assert client.post(f"{url}reopen/", {"reason": "Mistake"}).json()["status"] == "in_progress"
    assert client.post(f"{url}cancel/", {"reason": "Stopped"}).json()["reason"] == "Stopped"
    assert client.delete(url).status_code == 405


@pytest.mark.parametrize(
    "path",
    [
        *("/work-orders/", "/work-orders/{}/", "/work-orders/{}/complete/"),
        *("/work-orders/{}/lines/", "/repairs/", API, f"{API}total/"),
        *("/api/v1/work-order-lines/", "/api/v1/exports/work_orders.xlsx"),
    ],
)
def test_more_records_take_no_more_queries(order, planner, browse, path):
    def queries():
        client = browse(planner)
        with CaptureQueriesContext(connection) as made:
            assert client.get(path.format(order.pk)).status_code == 200
        return len(made)

    survey("2020-02-01", "routine", "B02,apron,,spall,2,1m2")
    few = queries()
    for asset in ("W1", "W2", "W3"):
        rows = [f"B01,apron,X={n},spall,3,1m2" for n in range(5)]
        survey("2020-03-01", "routine", *rows, asset=asset, create=True)
    survey("2020-04-01", "routine", "B01,beam,B1,crack,4,2m", "B01,beam,B2,,1,")
    for defect in Defect.objects.filter(asset=order.asset, order_lines=None)[:3]:
        lines.save(planner, OrderLine(order=order, defect=defect))
    orders.order_defects(planner, Defect.objects.exclude(asset=order.asset))
    assert queries() == few <= 15


def test_only_an_order_that_can_be_edited_asks_for_a_price(order, planner, browse):
    assert "Type your own" in browse(planner).get(order.get_absolute_url()).text
    workflow.complete(planner, order, date(2020, 6, 1))
    page = browse(planner).get(order.get_absolute_url()).text
    assert "no quotation" in page
    assert "Type your own" not in page
