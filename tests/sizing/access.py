from tests.helpers import RECORDERS

_CHECKS = (f"api:quick{name}-list" for name in ("armour", "crest", "berth", "bollards", "fender"))

RESTRICTED = {
    "GET sizing:movements-edit": RECORDERS,
    "PATCH api:wharfmovement-detail": RECORDERS,
    f"POST {' '.join(_CHECKS)}": {"viewer", "inspector", "manager", "planner"},
}
READ_BY_ALL = "sizing:quick-checks api:wharfmovement-detail"


def records(ids, inspector):
    return {"sizing:movements-edit": {"pk": ids["inspection"]}, "wharfmovement": ids["inspection"]}
