"""The sensitivity charts. The page has the same figures in a table too."""

from collections.abc import Iterator

from django.utils.safestring import SafeString, mark_safe
from django.utils.translation import gettext as _

from core.charts import svg
from planning.retrofits.choices import CASES, FACTOR_LABELS
from planning.retrofits.study import Study


def sensitivity(study: Study) -> Iterator[tuple[str, SafeString]]:
    """The title and the chart of each case. With no cost there is no ratio to draw."""
    if study.result.direct.bc is None:
        return
    steps = [_("Much lower"), _("Lower"), _("As given"), _("Higher"), _("Much higher")]
    middle = len(steps) // 2
    for case, title in CASES.items():
        points = {name: [(middle, getattr(study.result, case).bc)] for name in FACTOR_LABELS}
        for each in study.variations:
            points[each.factor].append((middle + each.step, getattr(each.appraisal, case).bc))
        series = [svg.Series(str(FACTOR_LABELS[name]), line) for name, line in points.items()]
        ratios = [ratio for line in points.values() for _step, ratio in line]
        if min(ratios) / 2 < 1 < max(ratios) * 2:  # further off, it would flatten the others
            series.append(svg.Series(_("Breaks even"), [(0, 1), (len(steps) - 1, 1)], "limit"))
        axes = svg.Axis("", names=steps), svg.Axis(_("Benefit/cost"))
        yield str(title), mark_safe(svg.line_chart(str(title), series, *axes))  # `svg` escapes
