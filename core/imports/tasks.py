from django.utils.translation import gettext_lazy as _

from core import jobs
from core.access import Action
from core.imports import services
from core.models import Job
from core.tables.loading import loaders


def _describe(job: Job) -> object:
    label = loaders[job.inputs["kind"]].label
    return f"{label} · {_('Check only')}" if job.inputs["dry_run"] else label


for _action in Action:
    jobs.register(
        jobs.JobKind(
            services.job_kind(_action),
            _("Load a file"),
            services.work,
            "imports:job",
            _action,
            describe=_describe,
        )
    )
