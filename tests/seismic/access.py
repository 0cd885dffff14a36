from tests.helpers import MANAGER, OFFICE

RESTRICTED = {
    "GET seismic:scenario-new": MANAGER,
    "POST api:scenario-list": MANAGER,
    "GET seismic:export api:scenario-export": OFFICE,
}
READ_BY_ALL = """
    seismic:scenarios seismic:scenario seismic:map-data api:scenario-list api:scenario-detail
    api:scenario-results
"""


def bodies(ids):
    return {"api:scenario-list": {"fault": "meishan"}}
