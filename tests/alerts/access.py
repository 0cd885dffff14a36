from inspections.alerts.models import Alert
from inspections.models import Inspection
from inspections.services import findings, workflow
from tests.helpers import MANAGER, SECRET

RESTRICTED = {
    "POST alerts:alert-acknowledge alerts:acknowledge-shown api:alert-acknowledge": MANAGER,
}
READ_BY_ALL = """
    alerts:alerts alerts:alert alerts:banner api:alert-list api:alert-detail api:alert-recipients
"""


def records(ids, inspector):
    fallen = {"unit": "B01", "component": "fender", "defect": "fallen", "grade": "4"}
    patrol = Inspection(asset_id=ids["asset"], date="2019-03-01", kind="routine", notes=SECRET)
    findings.start_inspection(inspector, patrol, [fallen | {"location": SECRET, "notes": SECRET}])
    workflow.submit(inspector, patrol)
    return {"alert": Alert.objects.latest("pk").pk}


def bodies(ids):
    return {"api:alert-acknowledge": {"note": ""}}
