from assets import services
from assets.models import Asset, StatusChange, Unit
from core import uploads
from core.access import OPERATOR
from tests.helpers import MANAGER, RECORDERS, SECRET, photo

RESTRICTED = {
    "GET assets:asset-new assets:asset-edit assets:unit-new assets:unit-edit": MANAGER,
    "GET assets:component-new assets:component-edit": MANAGER,
    "GET assets:part-edit assets:part-component-new": MANAGER,
    "GET assets:asset-status assets:asset-retire assets:asset-reinstate": MANAGER,
    "GET assets:asset-attach assets:unit-attach assets:part-attach": RECORDERS,
    "POST assets:attachment-remove api:attachment-list": RECORDERS,
    "POST api:asset-list api:unit-list api:component-list api:statuschange-list": MANAGER,
    "PATCH api:asset-detail api:unit-detail api:component-detail": MANAGER,
    "DELETE api:attachment-detail": RECORDERS,
    "POST api:load-assets api:load-units": MANAGER,
}
READ_BY_ALL = """
    assets:assets assets:map assets:map-data assets:asset assets:asset-map-data assets:units
    assets:unit assets:part assets:components assets:component assets:attachments
    api:asset-list api:asset-detail api:asset-units api:asset-history api:unit-list api:unit-detail
    api:component-list api:component-detail api:statuschange-list api:statuschange-detail
    api:attachment-list api:attachment-detail api:attachment-content
"""


def records(ids, inspector):
    change = StatusChange(asset=Asset.objects.get(pk=ids["asset"]), reason=SECRET)
    change.status, change.load_limit = "restricted", 2
    unit, file = Unit.objects.get(pk=ids["unit"]), uploads.receive(photo())
    [attachment] = services.attach(inspector, unit, [file], caption=SECRET)
    parts = ("part", "part-edit", "part-component-new", "part-attach")
    return {
        "statuschange": services.change_status(OPERATOR, change).pk,
        "attachment": attachment.pk,
        **{f"assets:{name}": {"code": unit.code} for name in parts},
    }


def bodies(ids):
    return {
        "api:asset-list": {"site": "KEL", "code": "NEW", "kind": "wharf"},
        "api:unit-list": {"asset_id": ids["asset"], "code": "NEW"},
        "api:component-list": {"unit_id": ids["unit"], "type": "fender"},
        "api:statuschange-list": {"asset_id": ids["asset"], "status": "open", "reason": "Mended"},
        "api:attachment-list": {"asset_id": ids["asset"], "file": photo()},
    }
