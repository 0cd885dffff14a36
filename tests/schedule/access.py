from core.access import OPERATOR
from inspections.schedule.models import Assignment, Intervals
from inspections.schedule.services import assignments, intervals
from tests.helpers import MANAGER, RECORDERS, SECRET

RESTRICTED = {
    "GET schedule:site-intervals schedule:assignment-new schedule:assignment-edit": MANAGER,
    "POST schedule:assign-ticked schedule:assignment-cancel api:intervals-list": MANAGER,
    "POST api:assignment-list api:assignment-batch api:assignment-cancel": MANAGER,
    "PATCH api:intervals-detail api:assignment-detail": MANAGER,
    "POST schedule:assignment-start api:assignment-start": RECORDERS,
}
READ_BY_ALL = """
    schedule:due schedule:intervals schedule:assignments schedule:assignment schedule:mine
    api:due-list api:intervals-list api:intervals-detail api:assignment-list api:assignment-detail
"""


def records(ids, inspector):
    own = Intervals(site_id=ids["site"], asset_kind="wharf", routine_months=2)
    asked = {"kind": "special", "reason": "typhoon", "event": SECRET, "note": SECRET}
    dates = {"counts_from": "2023-01-01", "due_on": "2023-01-02"}
    assignment = Assignment(asset_id=ids["asset"], inspector=inspector, **asked, **dates)
    return {
        "intervals": intervals.save_intervals(OPERATOR, own).pk,
        "assignment": assignments.save_assignment(OPERATOR, assignment).pk,
        "asset_kind": "wharf",
    }


def bodies(ids):
    asked = {"kind": "routine", "counts_from": "2023-01-01", "due_on": "2023-01-02"}
    return {
        "api:intervals-list": {"site": "KEL", "asset_kind": "bridge"},
        "api:assignment-list": {"asset_id": ids["asset"], **asked},
        "api:assignment-batch": {"asset_ids": [ids["asset"]], **asked},
        "api:assignment-start": {},
    }
