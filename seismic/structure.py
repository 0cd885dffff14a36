"""One structure's fragility curves, as a run took them or as the register gives them today."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from django.utils.translation import gettext_lazy as _

from assets.models import Asset
from core.charts import svg
from core.models import Job
from seismic import columnar, inputs, runs
from seismic.columnar import Columns
from seismic.methods import fragility, hazus, loss, vulnerability
from seismic.results import Results

STATES = (_("Slight damage"), _("Moderate damage"), _("Extensive damage"), _("Complete damage"))


@dataclass(frozen=True)
class State:
    name: str
    label: Any
    median_g: float | None  # None for one that is never reached
    beta: float
    damage_ratio: float


@dataclass(frozen=True)
class Structure:
    row: dict[str, Any]  # as `Results` gives it
    before: list[State]  # empty where it has no curves
    after: list[State]

    @property
    def measure(self) -> str:
        return "Sa(1.0)" if self.row["kind"] == "bridge" else "PGA"

    @property
    def demand_g(self) -> float | None:
        return self.row["sa10" if self.row["kind"] == "bridge" else "pga"]

    def charts(self) -> list[tuple[Any, str]]:
        """Before and after retrofit, on one scale."""
        medians = [state.median_g or 0 for state in (*self.before, *self.after)]
        reach_g = max(min(1.5 * max(medians), 3), 1.1 * (self.demand_g or 0), 0.5)
        titles = ((_("As it stands"), self.before), (_("After retrofit"), self.after))
        return [(title, self._chart(str(title), states, reach_g)) for title, states in titles]

    def _chart(self, title: str, states: list[State], reach_g: float) -> str:
        levels = np.linspace(0, reach_g, 81)
        padded = [*[states[0]] * (4 - len(states)), *states]
        medians = np.array([[state.median_g or np.inf for state in padded]])
        chances = fragility.exceedance(levels, medians, [state.beta for state in padded]).T
        series = [
            svg.Series(str(state.label), list(zip(levels, 100 * chance, strict=True)), curve=True)
            for state, chance in zip(states, chances[-len(states) :], strict=True)
        ]
        if self.demand_g is not None:
            line = [(self.demand_g, 0.0), (self.demand_g, 100.0)]
            series.append(svg.Series(str(_("This earthquake")), line, guide="limit"))
        up = svg.Axis(str(_("Chance of this or worse (per cent)")))
        return svg.line_chart(title, series, svg.Axis(f"{self.measure} (g)"), up)


def today(asset: Asset) -> Structure:
    """With its annual loss, which settles what its unknown facts are taken to be."""
    tables = runs.parameters_in_force([asset.site])
    columns = inputs.read(Asset.objects.filter(pk=asset.pk), [asset.site])
    return _structure(columns | runs.in_a_year(columns, tables), tables)


def in_run(job: Job, asset: Asset) -> Structure | None:
    stored = columnar.unpack(job.assessment.columns)
    rows = stored["id"] == asset.pk
    columns = {name: values[rows] for name, values in stored.items()}
    known = rows.any() and job.assessment.method_version == loss.VERSION
    return _structure(columns, job.assessment.parameters) if known else None


def _structure(columns: Columns, tables: Mapping[str, Any]) -> Structure:
    row = Results(columns, tables["assumable"])[0]
    facts = vulnerability.facts_of(inputs.stock_of(columns), tables)
    if not facts.bridge[0] and np.isnan(facts.own_medians[0, 0]):
        return Structure(row, [], [])

    def states(*, retrofit: bool) -> list[State]:
        case = np.maximum(columns["haz_type"], 1), columns["ground_used"]
        curves = vulnerability.curves_of(facts, *case, tables, retrofit=retrofit)
        medians = curves.medians_g[0]
        if curves.shaped[0] and "sa03" in columns:
            medians[0] *= hazus.shape_factor(columns["sa03"], columns["sa10"])[0]
        reached = [median if np.isfinite(median) else None for median in medians.tolist()]
        numbers = (reached, curves.beta[0].tolist(), curves.ratios[0].tolist())
        found = [State(*each) for each in zip(fragility.STATES, STATES, *numbers, strict=True)]
        return found if facts.bridge[0] else found[1:]

    before, gains = states(retrofit=False), row["loss_ratio"] != row["loss_ratio_retrofitted"]
    return Structure(
        row, before, states(retrofit=True) if gains or row["loss_ratio"] is None else before
    )
