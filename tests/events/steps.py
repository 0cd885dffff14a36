"""What the tests of the response share."""

from core import jobs
from core.models import Job
from inspections.schedule.models import Assignment
from tests.helpers import load

# The bridge of the loss study's worked example: class 2C, on medium ground.
_BRIDGE = "bridge,370,27.1,10,20,simple,single_column,1975,no,deep,medium"
_HEADER = (
    "site,code,lon,lat,importance,kind,length_m,width_m,spans,skew_deg,continuity,pier_type,"
    "design_year,retrofitted,foundation,ground"
)


def bridges(*rows, site="KEL"):
    """Each row is code, longitude, latitude and importance."""
    load("assets", "\n".join([_HEADER, *(f"{site},{row},{_BRIDGE}" for row in rows)]))


def work():
    """What a worker would do. It is never sent the scenarios, which an event's job runs itself."""
    queued = Job.objects.filter(kind="earthquake", status="queued")
    for pk in queued.order_by("pk").values_list("pk", flat=True):
        jobs.run(pk)


def arrive(content, **options):
    name = "report.json" if content.startswith(b"{") else "grid.xml"
    report = load("earthquakes", content, name=name, **options)
    work()
    return report


def assigned():
    return [each.asset.code for each in Assignment.objects.select_related("asset")]
