"""Fits the rates of deterioration, so that the forecast has something to show."""

from collections.abc import Mapping

from core import jobs
from core.access import OPERATOR
from core.models import Site
from planning.forecast import services


def install(sites: Mapping[str, Site]) -> None:
    if sites:
        jobs.run(services.create_job(OPERATOR, list(sites.values())).pk)
