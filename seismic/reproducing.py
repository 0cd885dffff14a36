"""Computing a loss run again from what it stored."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from django.utils.translation import gettext as _

from core.models import Job
from seismic import columnar, runs
from seismic.methods.loss import VERSION


@dataclass(frozen=True)
class Verdict:
    reproduced: bool
    detail: str


def check(job: Job) -> Verdict:
    assessment = job.assessment
    if assessment.method_version != VERSION:
        detail = _(
            "It was computed by version %(then)d of the method, and this is version %(now)d."
        )
        return Verdict(False, detail % {"then": assessment.method_version, "now": VERSION})
    stored = columnar.unpack(assessment.columns)
    again = runs.figures(job, stored, assessment.parameters)
    if differing := [name for name, values in again.items() if not _agree(values, stored[name])]:
        detail = _("Computed again from what it stored, it differs in: %(columns)s.")
        return Verdict(False, detail % {"columns": ", ".join(differing)})
    return Verdict(True, _("Computed again from what it stored, every figure is the same."))


def _agree(first: Any, second: Any) -> bool:
    """Another processor may round the last digits otherwise."""
    if first.dtype.kind == "f":
        return np.allclose(first, second, rtol=1e-9, atol=1e-12, equal_nan=True)
    return np.array_equal(first, second)
