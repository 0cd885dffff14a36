"""What a plan says of itself, in the same words on its page and in every file."""

from collections.abc import Iterator, Mapping
from typing import Any

from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy, pgettext

from assets.catalogue import defect_choices
from core.figures import figure, money, percent
from core.tables.notation import ROC_OFFSET
from planning import treatments
from planning.budgets import commitments
from planning.budgets.choices import Doubt, Reason, Standing, Work
from planning.budgets.summary import Summary
from planning.methods.pricing import TREATMENTS
from ratings.urgency import Urgency

_Row = Mapping[str, Any]
PRICING = treatments.PRICING | {
    "own": "",
    "study_rates": gettext_lazy("At programme-average rates"),
    "no_estimate": gettext_lazy("Unpriced: no estimate of the retrofit"),
}
NO_CANDIDATES = gettext_lazy(
    "There are no candidates. Approved inspections give repairs, an assessment of annual loss "
    "gives retrofits, and you can add projects of your own or load them from a file."
)
SMALL_RATE_PCT = 0.2  # under this, a fraction was probably typed for a percentage


def year_in(year: int, roc: bool) -> int:
    return year - ROC_OFFSET if roc else year


def span(summary: Summary, roc: bool) -> str:
    ends = dict.fromkeys(str(year_in(year, roc)) for year in (summary.years[0], summary.years[-1]))
    return (_("ROC %(years)s") if roc else "%(years)s") % {"years": "–".join(ends)}


def in_money_of_the_year(summary: Summary) -> str:
    return _("%(currency)s, in the money of each year") % {"currency": summary.currency}


def title(row: _Row) -> str:
    if row["work"] == Work.REPAIR:
        return _("Repairs: %(urgency)s") % {"urgency": Urgency(row["urgency"]).label}
    return _("Seismic retrofit") if row["work"] == Work.RETROFIT else row["title"]


def treatment(line: _Row) -> str:
    """What one line is for."""
    if line["treatment"] in TREATMENTS:
        return treatments.treatment_name(TREATMENTS[line["treatment"]])
    if line["defect_id"]:
        return str(dict(defect_choices()).get(line["defect"], line["defect"]))
    return f"{title(line)} {part(line['delay'], line['duration'])}".strip()


def part(delay: int, duration: int) -> str:
    return f"({delay + 1}/{duration})" if duration > 1 else ""


def code(line: _Row) -> str:
    return line["code"] or f"{line['site']}-{line['asset']}"


def remarks(row: _Row, *, of_line: bool = False) -> str:
    """The marks of a candidate or of a line, for a file."""
    priced = row["pricing"] if of_line else "placeholder" if row["placeholder"] else "own"
    marks = (
        PRICING.get(priced, ""),
        row["synthetic"] and _("Synthetic"),
        row["late"] and _("After its deadline"),
        row.get("below_cost") and not of_line and _("Costs more than its benefit"),
        row["pin"] and _("Pinned"),
        row["tie"] and _("Tie %(name)s") % {"name": row["tie"]},
        row["doubt"] and not of_line and Doubt(row["doubt"]).label,
    )
    return pgettext("between remarks", "; ").join(str(mark) for mark in marks if mark)


def proof(summary: Summary) -> str:
    if summary.benefit is None:
        return _("No funded work has a known benefit, so none was chosen for it")
    if not summary.gap:
        return _("Proven best")
    gap = percent(max(summary.gap, 0.0001), 2)
    return _("Within %(gap)s of a proven bound") % {"gap": gap}


def shortfall(summary: Summary) -> str:
    if summary.solution.method_version < 2:
        return _(
            "In this older result, a shortfall may leave out money that other work has taken. "
            "Solve a copy for the full figure."
        )
    return _(
        "A shortfall is the least to add to the caps for the work to start in the year shown, "
        "with all funded work kept as it is. It is the sum over the work's years. Pin the work "
        "too, or a new solve may spend that money on something else."
    )


def unforeseen(plan: Any) -> str:
    """The one remark that reads today's records."""
    if not (amount := commitments.unforeseen(plan)):
        return ""
    return _(
        "Other plans' work orders now take %(amount)s more of these caps than this result allows "
        "for. Solve it again, or solve a copy."
    ) % {"amount": f"{money(amount)} {plan.currency}"}


def approval(plan: Any) -> str:
    if plan.approved_at is None:
        return ""
    return f"{_('Approved on')} {timezone.localdate(plan.approved_at)} {plan.approved_by or ''}"


def alarms(summary: Summary) -> Iterator[str]:
    """What must not be overlooked."""
    for cap, amount in summary.emergency_shortfall:
        text = _("The first year's cap is too small for the emergencies. Shortfall: %(amount)s.")
        if cap:
            text = _(
                "The first year's cap for %(cap)s is too small for the emergencies. "
                "Shortfall: %(amount)s."
            )
        yield text % {"cap": cap, "amount": f"{money(amount)} {summary.currency}"}
    for flow in summary.flows:
        if flow.committed > flow.cap:
            text = _("Earlier plans' work orders already pass the cap of %(year)d by %(amount)s.")
            over = f"{money(flow.committed - flow.cap)} {summary.currency}"
            yield text % {"year": flow.year, "amount": over}
    reasons = {each.reason: each.candidates for each in summary.unfunded}
    counts = summary.counts
    for count, text in (
        (
            counts["emergencies_unfunded"],
            _("Assets whose emergency repairs are not funded: %(count)d."),
        ),
        (
            counts["emergencies_late"],
            _("Assets whose emergency repairs wait for a later year: %(count)d."),
        ),
        (
            counts["emergencies_unpriced"],
            _("Assets with emergency repairs that have no price, and so no money: %(count)d."),
        ),
        (reasons.get(Reason.PIN_OVER_CAP), _("Pinned candidates that do not fit: %(count)d.")),
    ):
        if count:
            yield text % {"count": count}


def cautions(summary: Summary) -> Iterator[str]:
    counts, left_out = summary.counts, summary.stored["left_out"]
    yield from _doubtful_terms(summary)
    if committed := summary.committed():
        text = _("Taken off the caps, as earlier plans have ordered it: %(amount)s.")
        yield text % {"amount": f"{money(committed)} {summary.currency}"}
    for count, text in (
        (counts["late"], _("Funded, but after the deadline: %(count)d.")),
        (counts["placeholder_lines"], _("Funded lines at a placeholder price: %(count)d.")),
        (counts["benefit_unknown"], _("Funded, with a benefit that is unknown: %(count)d.")),
        (counts.get("below_cost"), _("Funded, though the cost exceeds the benefit: %(count)d.")),
        (counts["synthetic"], _("Funded, on synthetic assets: %(count)d.")),
        (left_out.get("ordered"), _("Left out, as they are in work orders already: %(count)d.")),
        (left_out.get("unassessed"), _("Bridges left out for want of an estimate: %(count)d.")),
    ):
        if count:
            yield text % {"count": count}
    if summary.stored["stale_losses"]:
        yield _("The annual losses were out of date when this plan was solved.")


def _doubtful_terms(summary: Summary) -> Iterator[str]:
    if summary.years[0] < timezone.localdate(summary.solution.solved_at).year:
        text = _("The plan starts in %(year)d, which was already past when it was solved.")
        yield text % {"year": summary.years[0]}
    for name, text in (
        ("discount_pct", _("The discount rate is %(rate)s%%. For %(meant)s%%, give %(meant)s.")),
        ("inflation_pct", _("Inflation is %(rate)s%%. For %(meant)s%%, give %(meant)s.")),
    ):
        if 0 < abs(rate := summary.terms[name]) < SMALL_RATE_PCT:
            yield text % {"rate": f"{rate:g}", "meant": f"{rate * 100:g}"}


def assumptions(summary: Summary) -> Iterator[tuple[str, str]]:
    terms, stored = summary.terms, summary.stored
    solved_at = timezone.localtime(summary.solution.solved_at)
    yield _("Records as of"), f"{solved_at:%Y-%m-%d %H:%M}"
    yield (
        _("Money"),
        _(
            "Costs and caps are in %(currency)s of the year of the work. Each cost is escalated "
            "from its price year at %(inflation)s a year, and rounded line by line."
        )
        % {"currency": summary.currency, "inflation": f"{figure(terms['inflation_pct'])}%"},
    )
    yield (
        _("Benefit"),
        _(
            "Present values in the money of the first year, at a real discount rate of "
            "%(discount)s. An unknown benefit is in no total."
        )
        % {"discount": f"{figure(terms['discount_pct'])}%"},
    )
    yield (
        _("Order of funding"),
        _(
            "Emergencies; pinned work; work with a deadline; all else for the greatest benefit; "
            "and last, work whose benefit is unknown. The bound and the worst-first plan keep the "
            "first three as they are."
        ),
    )
    yield (
        _("Already committed"),
        _(
            "Earlier plans' work orders at these sites: as planned, or at their actual cost "
            "once they are closed. Orders that no plan made are not counted."
        ),
    )
    if summary.unfunded or summary.counts["late"]:
        yield _("Shortfall"), shortfall(summary)
    for pool in (*summary.by_account, *summary.by_site):
        if any(cap is not None for cap in pool.caps):
            yield f"{_('Caps')} · {pool.label}", " / ".join(map(money, pool.caps))
            if any(pool.committed):
                label = f"{_('Already committed')} · {pool.label}"
                yield label, " / ".join(map(money, pool.committed))
    if Work.REPAIR in terms["work"]:
        yield (
            _("Repairs (provisional)"),
            _(
                "Benefit is rebuild cost × index gained / 100. What is overdue, or still for an "
                "engineer to judge, is due in the first year. A placeholder price is no quotation."
            ),
        )
    if Work.RETROFIT in terms["work"]:
        text = _(
            "Costs are at programme-average rates. Benefit is the annual loss avoided, for "
            "%(years)d years. One retrofit spends about %(most)s a year at most (provisional)."
        ) % {"years": stored["benefit_years"], "most": money(stored["retrofit_per_year"])}
        indirect = _("Indirect benefit is not counted.")
        if terms["with_indirect"]:
            indirect = _("Indirect benefit is counted, at %(multiple)s times the direct.")
        yield _("Retrofits"), f"{text} {indirect % {'multiple': figure(stored['indirect'])}}"
    for site in summary.sites:
        if site.synthetic or site.credit:
            yield str(site), site.credit or _("Made-up data, labelled as such everywhere.")


def marks(plan: Any, summary: Summary) -> list[str]:
    """Why a file must not be taken for a final, true record."""
    found = (
        plan.approved_at is None and _("Not approved"),
        plan.standing in (Standing.SUPERSEDED, Standing.PARTLY_SUPERSEDED) and plan.standing_label,
        unforeseen(plan) and _("Other plans have ordered more since it was solved"),
        summary.terms != plan.terms and _("Changed since it was solved"),
        summary.counts["any_synthetic"] and _("Includes synthetic data"),
        summary.counts["placeholder_lines"] and _("Includes placeholder prices"),
    )
    return [str(mark) for mark in found if mark]
