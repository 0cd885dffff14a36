from assets.models import Asset
from seismic.screening.models import Evaluation, ScreeningFacts, VibrationUnit
from tests.helpers import MANAGER, SECRET
from tests.screening.helpers import screen

RESTRICTED = {
    "GET screening:unit-new screening:unit-edit screening:facts": MANAGER,
    "GET screening:evaluation-new screening:evaluation-edit": MANAGER,
    "POST screening:start api:screening-list": MANAGER,
    "POST api:vibration-unit-list api:screening-facts-list api:seismic-evaluation-list": MANAGER,
    "POST api:load-vibration_units api:load-screening_facts": MANAGER,
    "PATCH api:vibration-unit-detail api:screening-facts-detail": MANAGER,
    "PATCH api:seismic-evaluation-detail": MANAGER,
    "DELETE api:vibration-unit-detail api:screening-facts-detail": MANAGER,
    "DELETE api:seismic-evaluation-detail": MANAGER,
}
READ_BY_ALL = """
    screening:ranking screening:run screening:bridge
    api:screening-list api:screening-detail api:screening-sites api:screening-retrofit-methods
    api:vibration-unit-list api:vibration-unit-detail
    api:screening-facts-list api:screening-facts-detail
    api:seismic-evaluation-list api:seismic-evaluation-detail
"""


def records(ids, inspector):
    bridge = Asset.objects.create(site_id=ids["site"], code="SCR", kind="bridge", name=SECRET)
    own = {"asset": bridge, "notes": SECRET}
    unit = VibrationUnit.objects.create(code=SECRET, **own)
    facts = ScreeningFacts.objects.create(**own)
    result = {"date": "2020-01-01", "mode": "scour", "place": SECRET, "capacity_ratio": 0.5}
    evaluation = Evaluation.objects.create(**result, **own)
    job = screen()
    routes = {
        "screening:bridge screening:facts api:screening-detail": bridge,
        "screening:unit-new screening:evaluation-new": bridge,
        "screening:unit-edit api:vibration-unit-detail": unit,
        "api:screening-facts-detail": facts,
        "screening:evaluation-edit api:seismic-evaluation-detail": evaluation,
        "screening:run": job,
    }
    return {name: {"pk": record.pk} for names, record in routes.items() for name in names.split()}
