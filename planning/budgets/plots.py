from collections.abc import Iterable
from decimal import Decimal

from django.utils.safestring import SafeString, mark_safe
from django.utils.translation import gettext as _

from core.charts import svg
from core.charts.svg import Axis, Series
from planning.budgets.choices import Work
from planning.budgets.summary import Summary
from planning.budgets.wording import year_in


def cash_flow(summary: Summary, roc: bool) -> SafeString:
    flows = summary.flows
    unit, label = _unit((flow.cap for flow in flows), summary.currency)
    stacks = {
        str(name): [float(flow.by_work[place]) / unit for flow in flows]
        for place, name in enumerate(Work.labels)
    }
    if summary.committed():
        stacks[_("Already committed")] = [float(flow.committed) / unit for flow in flows]
    caps = Series(_("Cap"), [(n, float(flow.cap) / unit) for n, flow in enumerate(flows)], "limit")
    years = Axis(_("Year"), names=[str(year_in(year, roc)) for year in summary.years])
    return mark_safe(svg.bar_chart(_("Cash flow"), stacks, caps, years, Axis(label)))


def curve(summary: Summary) -> SafeString:
    """A point whose benefit is unknown is not drawn. With no other, there is no chart."""
    points = [point for point in summary.curve if point["benefit"] is not None]
    if not any(point["benefit"] for point in points):
        return mark_safe("")
    across, caps = _unit((point["caps"] for point in points), summary.currency)
    up, benefit = _unit((point["benefit"] for point in points), summary.currency)
    spots = {p["share"]: (float(p["caps"]) / across, p["benefit"] / up) for p in points}
    origin = [(0.0, 0.0)] if len(points) == len(summary.curve) else []
    series = [Series(_("With other caps"), [*origin, *spots.values()])]
    if 1 in spots:
        series.append(Series(_("This plan"), [spots[1]]))
    axes = Axis(f"{_('All caps together')} ({caps})"), Axis(f"{_('Benefit')} ({benefit})")
    return mark_safe(svg.line_chart(_("What more or less money would buy"), series, *axes))


def _unit(amounts: Iterable[Decimal | float], currency: str) -> tuple[float, str]:
    """What to divide by so that an axis has short labels, and its name."""
    if max(amounts) < 100_000:
        return 1, currency
    return 1e6, _("million %(currency)s") % {"currency": currency}
