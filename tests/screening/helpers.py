from assets.models import Asset
from core import jobs
from core.access import OPERATOR
from demo.loading import load_rows
from seismic import standing
from seismic.screening import services
from seismic.screening.models import Evaluation, VibrationUnit
from seismic.screening.workings import Workings
from tests.helpers import load


def bridge_with(code="B1", site="KEL", **facts):
    load_rows("assets", [{"site": site, "code": code, "kind": "bridge", **facts}])
    return Asset.objects.get(site__code=site, code=code)


def enter(bridge, code="U1", **facts):
    return services.save(OPERATOR, VibrationUnit(asset=bridge, code=code, **facts))


def evaluate(bridge, mode, date="2020-01-01", **result):
    return services.save(OPERATOR, Evaluation(asset=bridge, mode=mode, date=date, **result))


def inspect(*rows, date="2020-01-01", kind="periodic", approve=True):
    """Of B1. With no rows, all is sound."""
    content = "\n".join(["unit,component,defect,grade,depth_cm", *(rows or [",,,1___,"])])
    load("findings", content, site="KEL", asset="B1", date=date, inspection=kind, approve=approve)


def screen():
    job = standing.create_job(OPERATOR, services.SCREENING)
    jobs.run(job.pk)
    job.refresh_from_db()
    assert job.status == "done", job.error
    return job


def line(bridge, code):
    """(low factor, high factor, source) of one line, for each vibration unit."""
    return [
        (round(item.factor_low, 4), round(item.factor, 4), item.source)
        for unit in Workings(bridge).units()
        for sheet in unit.sheets
        for item in sheet.items
        if item.line == code
    ]
