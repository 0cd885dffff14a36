from assets.models import Asset
from core.access import OPERATOR
from seismic import services
from seismic.models import Fault, OwnCurves, SiteHazard
from tests.helpers import MANAGER, OFFICE, SECRET

RESTRICTED = {
    "GET seismic:scenario-new seismic:curves-edit": MANAGER,
    "POST seismic:annual-start seismic:hazard-remove seismic:curves-remove": MANAGER,
    "POST api:scenario-list api:annual-run-list api:owncurves-list": MANAGER,
    "POST api:load-faults api:load-hazard": MANAGER,
    "PATCH api:owncurves-detail": MANAGER,
    "DELETE api:owncurves-detail api:hazard-detail": MANAGER,
    "GET seismic:export api:scenario-export api:annual-run-export": OFFICE,
}
READ_BY_ALL = """
    seismic:scenarios seismic:scenario seismic:map-data seismic:compare seismic:faults
    seismic:reproduce seismic:scenario-curves seismic:annual seismic:annual-run seismic:curves
    api:scenario-list api:scenario-detail api:scenario-results api:scenario-totals
    api:scenario-reproduce api:scenario-compare api:annual-run-list api:annual-run-detail
    api:annual-run-results api:annual-run-totals api:annual-run-reproduce api:annual-loss-list
    api:annual-loss-totals api:annual-loss-summary api:fault-list
    api:hazard-list api:hazard-detail api:owncurves-list api:owncurves-detail api:fragility-detail
"""
MEDIANS = {"method": "entered", "slight_g": 1, "moderate_g": 2, "extensive_g": 3, "complete_g": 4}


def records(ids, inspector):
    bridge = Asset.objects.create(site_id=ids["site"], code="OWN", kind="bridge", name=SECRET)
    curves = OwnCurves.objects.create(asset=bridge, source=SECRET, **MEDIANS)
    hazard = SiteHazard.objects.create(site=bridge.site, points=[[0.1, 0.01], [1, 0.0001]])
    Fault.objects.create(name="Milun", lines=[[[121.6, 24], [121.6, 24.1]]], length_km=11)
    of_bridge = ("seismic:curves", "seismic:curves-edit", "seismic:curves-remove")
    return {
        "annual": services.run_annual(OPERATOR).pk,
        "owncurves": curves.pk,
        "hazard": hazard.pk,
        "fragility": bridge.pk,
        "other": ids["scenario"],
        **{name: {"asset": bridge.pk} for name in of_bridge},
    }


def bodies(ids):
    return {
        "api:scenario-list": {"fault": "meishan"},
        "api:annual-run-list": {},
        "api:owncurves-list": {"asset_id": ids["fragility"], **MEDIANS},
    }
