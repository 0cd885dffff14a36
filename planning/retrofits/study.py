"""The appraisal of one cash flow, with all that its page, its API route and its file show."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from django.utils.translation import gettext as _

from core.figures import figure, percent
from planning.retrofits.choices import CASES
from planning.retrofits.methods import appraisal, sensitivity
from planning.retrofits.methods.appraisal import Appraisal, Case, CashFlow, Terms


@dataclass(frozen=True)
class Study:
    flow: CashFlow
    terms: Terms

    @cached_property
    def result(self) -> Appraisal:
        return appraisal.appraise(self.flow, self.terms)

    @cached_property
    def variations(self) -> list[sensitivity.Variation]:
        return list(sensitivity.variations(self.flow, self.terms))

    @property
    def first_year(self) -> int:
        return int(self.flow.years.min())

    @property
    def cases(self) -> list[dict[str, Any]]:
        cases: dict[str, Case] = {name: getattr(self.result, name) for name in CASES}
        return [
            {
                "case": name,
                "label": CASES[name],
                **{key: getattr(case, key) for key in ("npv", "bc", "irr", "cost", "benefit")},
                "remark": _remark(case),
            }
            for name, case in cases.items()
        ]

    @property
    def years(self) -> Iterator[dict[str, Any]]:
        flow = self.flow
        columns: dict[str, Any] = {
            "year": flow.years,
            "cost": flow.cost,
            "direct_benefit": flow.direct_benefit,
            "indirect_benefit": flow.indirect_benefit(self.terms),
            "discount_factor": flow.discount_factors(self.terms),
        }
        for row in np.argsort(flow.years):
            yield {name: values[row].item() for name, values in columns.items()}

    @property
    def basis(self) -> str:
        terms = self.terms
        return _(
            "Flows are in the money of each year. They are discounted to the first year at "
            "%(rate)s, from a discount rate of %(discount)s and inflation of %(inflation)s. "
            "The indirect benefit is %(indirect)s times the direct. The published multiple comes "
            "from one simulated earthquake, so read both cases."
        ) % {
            "rate": f"{figure(terms.rate * 100)}%",
            "discount": f"{figure(terms.discount * 100)}%",
            "inflation": f"{figure(terms.inflation * 100)}%",
            "indirect": figure(terms.indirect),
        }

    @property
    def break_even(self) -> str:
        multiple = self.result.break_even
        if multiple is None:
            return _("There is no benefit, so no multiple of it breaks even.")
        if not multiple:
            return _("The direct benefit alone covers the cost.")
        text = _("It breaks even if the indirect benefit is %(multiple)s times the direct.")
        return text % {"multiple": f"{self.break_even_multiple:,.2f}"}

    @property
    def break_even_multiple(self) -> float | None:
        """Rounded up, as the study does: rounded down, it would not break even."""
        multiple = self.result.break_even
        return multiple and float(np.ceil(round(multiple * 100, 6))) / 100


def _remark(case: Case) -> str:
    """What must be said of a figure that is missing, or is not the only one."""
    remarks = [] if case.bc is not None else [_("With no cost, there is no benefit/cost ratio.")]
    if not case.changes_sign:
        remarks.append(_("The net flow never changes sign, so it has no IRR."))
    elif not case.rates_of_return:
        remarks.append(_("No rate brings the net flow to zero, so it has no IRR."))
    elif len(case.rates_of_return) > 1:
        rates = ", ".join(percent(rate, 1) for rate in case.rates_of_return)
        text = _("The net flow has several rates of return (%(rates)s), so judge it by the NPV.")
        remarks.append(text % {"rates": rates})
    return " ".join(remarks)
