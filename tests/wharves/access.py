from core.models import Job
from seismic.wharves.choices import WHARF_CHECKS
from seismic.wharves.models import Analysis, Result, Section
from tests.helpers import MANAGER, SECRET
from tests.wharves.sections import example

_LISTS = "api:wharfsection-list api:wharfanalysis-list"
_DETAILS = "api:wharfsection-detail api:wharfanalysis-detail"

RESTRICTED = {
    "GET wharves:trial wharves:section-edit wharves:analysis-new wharves:analysis-edit": MANAGER,
    "POST wharves:section-preview wharves:section-delete wharves:analysis-delete": MANAGER,
    "POST wharves:run-new api:wharfrun-list api:wharfsection-trial api:load-sections": MANAGER,
    f"POST {_LISTS}": MANAGER,
    f"PATCH {_DETAILS}": MANAGER,
    f"DELETE {_DETAILS}": MANAGER,
}
READ_BY_ALL = f"""
    wharves:results wharves:run wharves:sheet wharves:sheet-file wharves:section-file
    {_LISTS} {_DETAILS} api:wharfsection-file api:wharfcheck-list api:wharfcheck-detail
    api:wharfcheck-sheet api:wharfrun-list api:wharfrun-detail api:wharfrun-record
"""
_PIER = example("pier", datum=SECRET)
_SUMMARY = {"verdict": "meets", "level": "II", "governing": "yield", "levels": []}
_SUMMARY |= dict.fromkeys(("gaps", "not_made", "by_blow_count"), ())
_SUMMARY |= dict.fromkeys(("unstable", "screening_only", "corrosion_assumed", "analysis_outdated"))


def records(ids, inspector):
    """Rows and no run, as this is done for every rule."""
    unit = {"unit_id": ids["unit"]}
    section = Section.objects.create(**unit, values=_PIER)
    facts = {"level": "II", "grade": 2, "date": "2020-01-01", "author": SECRET, "reference": SECRET}
    analysis = Analysis.objects.create(**unit, **facts)
    job = Job.objects.create(kind=WHARF_CHECKS, inputs={}, status="done")
    job.sites.add(section.owning_site_id)
    Result.objects.create(
        **unit, job=job, stamp=0, method_version=1, verdict="meets", summary=_SUMMARY
    )
    named = {
        "wharves:sheet wharves:section-edit wharves:section-preview wharves:analysis-new": ids[
            "unit"
        ],
        "api:wharfcheck-detail api:wharfcheck-sheet": ids["unit"],
        "wharves:section-file wharves:section-delete": section.pk,
        "api:wharfsection-detail api:wharfsection-file": section.pk,
        "wharves:analysis-edit wharves:analysis-delete api:wharfanalysis-detail": analysis.pk,
        "wharves:run api:wharfrun-detail api:wharfrun-record": job.pk,
    }
    return {name: {"pk": pk} for names, pk in named.items() for name in names.split()} | {
        "wharves:sheet-file": {"pk": ids["unit"], "document_format": "xlsx"}
    }
