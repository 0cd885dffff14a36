from datetime import date

from core import uploads
from core.access import OPERATOR
from inspections.models import Defect
from planning.orders.models import OrderLine, WorkOrder
from planning.orders.services import lines, orders, photos, workflow
from tests.helpers import OFFICE, RECORDERS, SECRET, photo

RESTRICTED = {
    "GET orders:workorder-new orders:workorder-edit orders:workorder-start": OFFICE,
    "GET orders:workorder-complete orders:workorder-reopen orders:workorder-cancel": OFFICE,
    "GET orders:workorder-add-line orders:orderline-edit": OFFICE,
    "POST orders:from-defects orders:orderline-remove orders:workorder-complete": OFFICE,
    "POST api:workorder-list api:workorder-from-defects api:orderline-list": OFFICE,
    "POST api:workorder-start api:workorder-complete": OFFICE,
    "POST api:workorder-reopen api:workorder-cancel": OFFICE,
    "PATCH api:workorder-detail api:orderline-detail": OFFICE,
    "DELETE api:orderline-detail": OFFICE,
    "GET orders:workorder-add-photos": OFFICE | RECORDERS,
    "POST orders:orderphoto-remove api:orderphoto-list": OFFICE | RECORDERS,
    "DELETE api:orderphoto-detail": OFFICE | RECORDERS,
}
READ_BY_ALL = """
    orders:orders orders:workorder api:workorder-list api:workorder-detail api:workorder-total
    api:orderline-list api:orderline-detail api:orderphoto-list api:orderphoto-detail
    api:orderphoto-content
"""


def records(ids, inspector):
    defect = Defect.objects.get(pk=ids["defect"])
    [order] = orders.order_defects(OPERATOR, [defect]).made
    order.title = order.contractor = order.contract_reference = order.notes = SECRET
    orders.save(OPERATOR, order)
    line = lines.save(OPERATOR, OrderLine(order=order, description=SECRET))
    [added] = photos.add(inspector, order, [uploads.receive(photo())], "before", SECRET)

    finished = orders.save(OPERATOR, WorkOrder(asset=defect.asset, title=SECRET))
    lines.save(OPERATOR, OrderLine(order=finished, description=SECRET))
    finished.refresh_from_db()
    workflow.complete(OPERATOR, finished, date(2020, 6, 1))
    return {
        "workorder": order.pk,
        "orderline": line.pk,
        "orderphoto": added.pk,
        "orders:workorder-reopen": {"pk": finished.pk},
    }


def bodies(ids):
    return {
        "orders:from-defects": {"defect": ids["defect"]},
        "api:workorder-list": {"asset_id": ids["asset"]},
        "api:workorder-from-defects": {"defect_ids": [ids["defect"]]},
        "api:orderline-list": {"order_id": ids["workorder"], "description": "Scaffolding"},
        "api:orderphoto-list": {"order_id": ids["workorder"], "stage": "after", "file": photo()},
    }
