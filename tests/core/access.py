"""The rules that tests/security/test_routes.py checks. Each app's folder has such a file.

RESTRICTED    routes that do more than read, and the roles that may use them
READ_BY_ALL   routes that any role may GET
records       optional: makes records at site KEL, and returns arguments for routes, either by the
              first word of their names (`asset` for `assets:asset-edit`) or by their whole names
bodies        optional: requests that are valid enough to get as far as the question of access
"""

from tests.helpers import MANAGER, OFFICE, RECORDERS

RESTRICTED = {
    "GET core:site-new core:site-edit": set(),
    "POST api:site-list core:setting": set(),
    "PATCH api:site-detail api:setting-detail": set(),
    "POST core:job-cancel core:job-rerun core:job-unschedule": MANAGER,
    "POST api:job-cancel api:job-rerun api:job-schedule": MANAGER,
    "GET core:job-schedule": MANAGER,
    "DELETE api:job-schedule": MANAGER,
    "GET core:load": RECORDERS,
    "GET core:export api:export": OFFICE,
}
READ_BY_ALL = """
    dashboard:home password_change core:sites core:site core:files core:changes core:jobs
    core:account core:settings core:setting core:upload api:api-root api:schema api:docs
    api:site-list api:site-detail api:change-list api:change-detail api:job-list api:job-detail
    api:setting-list api:setting-detail
"""


def records(ids, inspector):
    return {"key": "weights-harbour"}


def bodies(ids):
    return {
        "api:site-list": {"code": "NEW"},
        "api:job-schedule": {"first_at": "2099-01-01T00:00", "every": "day"},
    }
