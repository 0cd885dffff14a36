import json
from uuid import uuid4

from assets.models import Asset
from inspections.field.services import arrivals
from tests.field.sending import document, finding
from tests.helpers import MANAGER, RECORDERS, SECRET, photo

RESTRICTED = {
    "GET field:app field:parcel api:field-session api:field-guide": RECORDERS,
    "GET api:field-asset-list api:field-asset-detail": RECORDERS,
    "POST api:field-survey-list api:field-survey-photos api:field-parcel": RECORDERS,
    "GET field:arrival-set-aside": MANAGER,
    "POST field:arrival api:arrival-settle api:arrival-set-aside": MANAGER,
}
READ_BY_ALL = """
    field:labels field:arrivals field:arrival api:arrival-list api:arrival-detail api:arrival-case
"""


def records(ids, inspector):
    asset = Asset.objects.get(pk=ids["asset"])
    held = document(asset, finding(unit=SECRET, notes=SECRET), date="2019-01-01", notes=SECRET)
    arrival = arrivals.receive(inspector, json.dumps(held).encode())
    return {"arrival": arrival.pk, "id": held["id"], "api:field-asset-detail": {"pk": asset.pk}}


def bodies(ids):
    file = photo()
    return {"api:field-survey-photos": {"id": uuid4(), "size": file.size, "file": file}}
