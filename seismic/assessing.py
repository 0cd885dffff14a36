"""The subcommands of `caisson assess`. Each app registers its own from `subcommands`."""

from abc import ABC, abstractmethod
from typing import Any, ClassVar, TypeVar

from django.core.management import CommandError, CommandParser

from core import jobs
from core.access import OPERATOR
from core.management.base import CaissonCommand
from core.models import Job, Site
from core.tables.exporting import Selection
from seismic import standing


class Subcommand(ABC):
    name: ClassVar[str]
    help: ClassVar[str]

    def __init__(self, command: CaissonCommand) -> None:
        self.command = command

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("--site", help="only this site, by code")
        parser.add_argument("--out", metavar="FILE", help=".csv, .xlsx, or - for standard output")

    @abstractmethod
    def handle(self, **options: Any) -> None: ...

    def run_job(self, kind: str, site: str | None, inputs: Any = None) -> tuple[Job, list[Site]]:
        """Store a job and do it in this process. One that does not finish ends the command."""
        sites = list(Selection(OPERATOR, {"site": site}).sites())
        job = standing.create_job(OPERATOR, kind, sites, inputs)
        jobs.run(job.pk)
        job.refresh_from_db()
        if job.status != Job.Status.DONE:
            raise CommandError(f"Job {job.pk} did not finish. {job.error}")
        return job, sites


subcommands: dict[str, type[Subcommand]] = {}
_Subcommand = TypeVar("_Subcommand", bound=type[Subcommand])


def register(subcommand: _Subcommand) -> _Subcommand:
    subcommands[subcommand.name] = subcommand
    return subcommand
