from tests.helpers import MANAGER

RESTRICTED = {
    "GET assets:asset-new assets:asset-edit assets:unit-new assets:unit-edit": MANAGER,
    "GET assets:component-new assets:component-edit": MANAGER,
    "POST api:asset-list api:unit-list api:component-list": MANAGER,
    "PATCH api:asset-detail api:unit-detail api:component-detail": MANAGER,
    "POST api:load-assets api:load-units": MANAGER,
}
READ_BY_ALL = """
    assets:assets assets:map assets:map-data assets:asset assets:asset-map-data assets:units
    assets:unit assets:components assets:component api:asset-list api:asset-detail api:unit-list
    api:unit-detail api:component-list api:component-detail
"""


def bodies(ids):
    return {
        "api:asset-list": {"site": "KEL", "code": "NEW", "kind": "wharf"},
        "api:unit-list": {"asset_id": ids["asset"], "code": "NEW"},
        "api:component-list": {"unit_id": ids["unit"], "type": "fender"},
    }
