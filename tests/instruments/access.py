from core import uploads
from inspections.instruments import services
from inspections.instruments.models import Survey
from tests.helpers import RECORDERS, SECRET, load, photo

SURVEY_ROUTES = {
    "levels": "api:levelsurvey",
    "potentials": "api:potentialsurvey",
    "thickness": "api:thicknesssurvey",
    "soundings": "api:soundingsurvey",
}
_RECORDS = [*SURVEY_ROUTES.values(), "api:instrumentreport"]
_LISTS, _DETAILS = (" ".join(f"{each}-{end}" for each in _RECORDS) for end in ("list", "detail"))
_RESULTS = [
    f"api:instrumentresult-{name}" for name in ("settlement", "protection", "thickness", "seabed")
]

RESTRICTED = {
    "GET instruments:choose instruments:survey-new instruments:survey-edit": RECORDERS,
    "GET instruments:report-new instruments:report-edit": RECORDERS,
    "POST instruments:survey-delete instruments:report-delete": RECORDERS,
    "POST api:load-levels api:load-potentials api:load-thickness api:load-soundings": RECORDERS,
    f"POST {_LISTS}": RECORDERS,
    f"PATCH {_DETAILS}": RECORDERS,
    f"DELETE {_DETAILS}": RECORDERS,
}
READ_BY_ALL = f"""
    instruments:surveys instruments:survey instruments:history instruments:reports
    {_LISTS} {_DETAILS} api:instrumentreport-content {" ".join(_RESULTS)}
"""


def records(ids, inspector):
    at = {"site": "KEL", "asset": "W1", "date": "2020-01-01"}
    load("levels", f"point,elevation_m,datum,survey_notes\n{SECRET},4,{SECRET},{SECRET}", **at)
    load("potentials", f"distance_m,depth,potential_mv,survey_notes\n0,1,-900,{SECRET}", **at)
    load("thickness", f"point,measured_mm\n{SECRET},12", **at)
    load("soundings", f"point,seabed_m\n{SECRET},-9", **at)
    surveys = {survey.kind: survey for survey in Survey.objects.all()}
    facts = {"instrument": SECRET, "summary": SECRET, "date": at["date"]}
    asset = surveys["levels"].asset
    [report] = services.add_reports(inspector, asset, [uploads.receive(photo())], **facts)
    named = {
        "instruments:survey instruments:survey-edit instruments:survey-delete": surveys["levels"],
        "instruments:report-edit instruments:report-delete": report,
        "api:instrumentreport-detail api:instrumentreport-content": report,
        " ".join(["instruments:report-new", *_RESULTS]): asset,
        **{f"{route}-detail": surveys[kind] for kind, route in SURVEY_ROUTES.items()},
    }
    return {
        name: {"pk": record.pk} for names, record in named.items() for name in names.split()
    } | {
        name: {"pk": asset.pk, "kind": "levels"}
        for name in ("instruments:history", "instruments:survey-new")
    }
