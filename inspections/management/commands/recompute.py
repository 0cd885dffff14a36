from typing import Any

from django.core.management import CommandError
from django.utils.translation import gettext as _

from core import jobs
from core.access import OPERATOR
from core.management.base import CaissonCommand
from inspections import tasks


class Command(CaissonCommand):
    help = "Recompute every grade, index and urgency from the approved inspections."

    def handle(self, *args: Any, **options: Any) -> None:
        job = tasks.recomputation(OPERATOR)
        jobs.run(job.pk)
        job.refresh_from_db()
        if job.status != job.Status.DONE:
            raise CommandError(job.error or _("This job failed."))
        self.say(_("Every index is up to date."))
