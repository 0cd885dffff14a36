from core import uploads
from core.access import OPERATOR
from inspections import tasks
from inspections.models import Finding
from inspections.services import photos
from tests.helpers import MANAGER, RECORDERS, SECRET, photo

RESTRICTED = {
    "POST inspections:approve inspections:return": MANAGER,
    "POST api:inspection-approve api:inspection-send-back": MANAGER,
    "GET inspections:inspection-new inspections:inspection-edit": RECORDERS,
    "GET inspections:finding-edit": RECORDERS,
    "POST inspections:finding-add inspections:finding-remove inspections:submit": RECORDERS,
    "POST inspections:revise inspections:discard api:load-findings": RECORDERS,
    "POST api:inspection-list api:inspection-add-finding api:inspection-submit": RECORDERS,
    "POST api:inspection-revise": RECORDERS,
    "PATCH api:inspection-detail api:finding-detail": RECORDERS,
    "DELETE api:inspection-detail api:finding-detail": RECORDERS,
    "GET inspections:inspection-photos inspections:finding-photos": RECORDERS,
    "POST inspections:photo-remove api:photo-list": RECORDERS,
    "DELETE api:photo-detail": RECORDERS,
    "GET inspections:defect-judge inspections:override": MANAGER,
    "POST api:defect-judge api:condition-override": MANAGER,
    "POST inspections:recomputation api:condition-recompute": set(),
}
READ_BY_ALL = """
    inspections:inspections inspections:inspection inspections:defect inspections:conditions
    inspections:recomputation inspections:defects inspections:condition api:inspection-result
    api:photo-list api:photo-detail api:photo-content api:scheme-list api:scheme-detail
    api:inspection-list api:inspection-detail api:inspection-closes api:inspection-closed-later
    api:finding-list api:finding-detail api:defect-list api:defect-detail api:condition-list
    api:condition-detail api:condition-units api:inspection-lowered-later
"""


def records(ids, inspector):
    finding = Finding.objects.get(pk=ids["finding"])
    file = uploads.receive(photo())
    [added] = photos.add(inspector, finding.inspection, [file], finding, caption=SECRET)
    return {
        "photo": added.pk,
        "scheme": "harbour",
        "inspections:finding-add": {"pk": ids["inspection"]},
        "api:scheme-detail": {"name": "deru"},
        "core:upload": {"model": "photo", "pk": added.pk, "rendition": "preview"},
        "recomputation": tasks.queue_recomputation(OPERATOR).pk,
    }


def bodies(ids):
    new = {"asset_id": ids["asset"], "kind": "special", "date": "2022-01-01"}
    return {
        "api:inspection-list": new,
        "api:photo-list": {"inspection_id": ids["inspection"], "file": photo()},
        "api:defect-judge": {"r": 1, "u": 1, "reason": "Seen from the boat."},
        "api:condition-override": {"grade": "A", "reason": "Seen from the boat."},
    }
