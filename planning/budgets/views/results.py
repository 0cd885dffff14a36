"""The tabs of a plan. They read its stored solution, and never the records behind it."""

import uuid
from collections.abc import Iterable, Mapping
from math import isnan
from typing import Any

from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render

from assets.models import Asset
from core.access import Action, may
from core.paging import page_of
from planning.budgets import following, plots, snapshot, unplanned, wording
from planning.budgets.choices import Doubt, Reason, Work
from planning.budgets.comparing import Comparison
from planning.budgets.exports import formats
from planning.budgets.filters import RowFilters
from planning.budgets.methods.amounts import dollars
from planning.budgets.models import LONGEST_YEARS, Plan
from planning.budgets.queries import PLANS, summary_of
from planning.budgets.views.base import plan_or_404
from planning.orders.choices import Measure


def summary(request: HttpRequest, pk: int) -> HttpResponse:
    context = _context(request, pk, "summary")
    if (solved := context["summary"]) and solved.counts["candidates"]:
        context |= {
            "proof": wording.proof(solved),
            "alarms": list(wording.alarms(solved)),
            "cautions": list(wording.cautions(solved)),
            "assumptions": list(wording.assumptions(solved)),
            "works": Work.choices,
            "cash_flow": plots.cash_flow(solved, context["roc"]),
            "curve": plots.curve(solved),
        }
    return render(request, "budgets/summary.html", context | {"advice": wording.NO_CANDIDATES})


def candidates(request: HttpRequest, pk: int, tab: str) -> HttpResponse:
    context = _context(request, pk, tab)
    plan = context["plan"]
    if not context["summary"]:
        return redirect(plan)
    rows = snapshot.candidates(plan)
    if tab == "decisions":
        rows = rows.where(rows.among("key", plan.decisions))
    else:
        rows = rows.where((rows.columns["year"] > 0) == (tab == "funded"))
    without = {"funded": "reason", "unfunded": "year"}.get(tab, "")
    filters = RowFilters(request.GET, context["summary"], without=without)
    rows = filters.narrow(rows)
    context |= _paged(request, plan, rows) | _total(rows, "cost")
    context |= {"filters": filters, "durations": range(1, LONGEST_YEARS + 1)}
    if any(row["shortfall"] for row in context["rows"]):
        context["shortfall_note"] = wording.shortfall(context["summary"])
    return render(request, "budgets/candidates.html", context)


def lines(request: HttpRequest, pk: int) -> HttpResponse:
    """The funded lines; or those of one candidate, funded or not."""
    context = _context(request, pk, "lines")
    plan = context["plan"]
    if not context["summary"]:
        return redirect(plan)
    filters = RowFilters(request.GET, context["summary"], without="reason")
    rows = filters.narrow(snapshot.lines(plan))
    if not request.GET.get("key"):
        rows = rows.where(rows.columns["year"] > 0)
    context |= _paged(request, plan, rows) | _total(rows, "amount") | {"filters": filters}
    for line in context["rows"]:
        line |= {
            "code": wording.code(line),
            "treatment": wording.treatment(line),
            "measure": line["measure"] and Measure(line["measure"]).label,
            "pricing_note": wording.PRICING.get(line["pricing"], ""),
        }
    return render(request, "budgets/lines.html", context)


def compare(request: HttpRequest, pk: int) -> HttpResponse:
    context = _context(request, pk, "compare")
    plan, chosen = context["plan"], request.GET.get("with", "")
    if not context["summary"]:
        return redirect(plan)
    others = PLANS.visible_to(request.user).exclude(solution=None).exclude(pk=pk)
    context["others"] = others.prefetch_related(None).values_list("pk", "name")
    if chosen:
        if not (chosen.isascii() and chosen.isdigit()):
            raise Http404
        context["other"] = other = get_object_or_404(others, pk=chosen)
        context["comparison"] = comparison = Comparison(plan, other)
        context |= _paged(request, plan, comparison.moves)
    return render(request, "budgets/compare.html", context)


def progress(request: HttpRequest, pk: int) -> HttpResponse:
    context = _context(request, pk, "progress")
    plan = context["plan"]
    if not context["summary"]:
        return redirect(plan)
    context["years"] = [] if plan.is_draft else following.progress(plan)
    page = page_of(request, following.placements(plan))
    return render(request, "budgets/progress.html", context | {"page_obj": page})


def export(request: HttpRequest, pk: int, file_format: str) -> HttpResponse:
    plan = plan_or_404(request, pk, Action.EXPORT)
    if not summary_of(plan):
        raise Http404
    return formats.download(plan, file_format, roc=_roc(request), in_words=True)


def _roc(request: HttpRequest) -> bool:
    return request.GET.get("calendar") == "roc"


def _context(request: HttpRequest, pk: int, tab: str) -> dict[str, Any]:
    plan, roc = plan_or_404(request, pk), _roc(request)
    sites, solved = plan.sites.all(), summary_of(plan)
    here = {a.value: all(may(request.user, a, site.pk) for site in sites) for a in Action}
    return {
        "plan": plan,
        "summary": solved,
        "tab": tab,
        "here": here,
        "editing": here["plan"] and plan.is_draft,
        "outdated": solved and solved.terms != plan.terms,
        "unforeseen": solved and tab in ("summary", "progress") and wording.unforeseen(plan),
        "unplanned": solved and tab in ("summary", "progress") and unplanned.beside(plan),
        "solving": plan.is_draft and plan.job and not plan.job.is_finished,
        "roc": roc,
        "calendar": "calendar=roc" if roc else "",
        "span": solved and wording.span(solved, roc),
        "money_note": solved and wording.in_money_of_the_year(solved),
        "reference": uuid.uuid4(),
    }


def _paged(request: HttpRequest, plan: Plan, rows: snapshot.Rows) -> dict[str, Any]:
    page = page_of(request, rows)
    return {"page_obj": page, "rows": _shown(plan, page.object_list)}


def _shown(plan: Plan, rows: Iterable[Mapping[str, Any]]) -> list[dict[str, Any]]:
    stored = Asset.objects.select_related("site").order_by()
    assets = stored.in_bulk({row["asset_id"] for row in rows})
    return [
        {name: None if isinstance(v, float) and isnan(v) else v for name, v in row.items()}
        | {name: _known(row[name]) for name in ("cost", "shortfall", "amount") if name in row}
        | {
            "record": assets.get(row["asset_id"]),
            "label": wording.title(row),
            "why": row["reason"] and Reason(row["reason"]).label,
            "doubt": row["doubt"] and Doubt(row["doubt"]).label,
            "decided": plan.decisions.get(row["key"], {}),
        }
        for row in rows
    ]


def _total(rows: snapshot.Rows, name: str) -> dict[str, Any]:
    amounts = rows.columns[name]
    known = amounts[amounts >= 0].tolist()
    return {"total": dollars(sum(known)) if known else None, "unpriced": len(rows) - len(known)}


def _known(cents: int) -> Any:
    return None if cents < 0 else dollars(cents)
