from core.models import Job
from tests.helpers import PLANNER

RESTRICTED = {"POST forecast:fit api:forecast-fit": PLANNER}
READ_BY_ALL = "forecast:forecast forecast:job api:forecast-outlook api:forecast-rates"


def records(ids, inspector):
    job = Job.objects.create(kind="forecast", inputs={})
    job.sites.add(ids["site"])
    return {"forecast:job": {"pk": job.pk}}


def bodies(ids):
    return {"api:forecast-fit": {}}
