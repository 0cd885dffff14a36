"""The chart of an outlook. The forecast's page has the same figures in a table too."""

from django.utils.safestring import SafeString, mark_safe
from django.utils.translation import gettext as _

from core.charts import svg
from planning.forecast.outlooks import POOR, Outlook


def chart(outlook: Outlook) -> SafeString:
    lines = {
        ("no_work", _("Level 2 to 4, no work")): slice(1, None),
        ("plan", _("Level 2 to 4, with the plan")): slice(1, None),
        ("no_work", _("Level 3 or 4, no work")): POOR,
        ("plan", _("Level 3 or 4, with the plan")): POOR,
        ("no_work", _("Level 4, no work")): slice(-1, None),
        ("plan", _("Level 4, with the plan")): slice(-1, None),
    }
    series = []
    for (case, label), grades in lines.items():
        if case in outlook.counts:
            per_cent = outlook.shares(case)[:, grades].sum(axis=1) * 100
            series.append(svg.Series(label, list(zip(outlook.years, per_cent, strict=True))))
    title = f"{_('Forecast')}: {outlook.label}"
    axes = svg.Axis(_("Year"), whole=True), svg.Axis(_("Per cent of members"))
    return mark_safe(svg.line_chart(title, series, *axes))  # `svg` escapes every text
