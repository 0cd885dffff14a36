"""The plots of the pages. Each page has the same figures in a table too."""

from collections.abc import Sequence

from django.utils.safestring import SafeString, mark_safe
from django.utils.translation import gettext as _

from core.charts import svg
from core.charts.svg import Axis, Cell, Series
from core.figures import figure
from inspections.instruments.methods.trend import as_year
from inspections.instruments.results import Levels, Protection, SteelPoint

_MARGINS_MV = (50, 100)  # where the map's shade changes: for the eye only
_YEARS_PROJECTED = 50


def profile(levels: Levels) -> SafeString:
    """Elevation along the asset: the first survey, and as many of the latest as fit."""
    first, *later = (survey.date for survey in levels.surveys)
    to_scale = all(point.where.distance_m is not None for point in levels.points)
    placed = [
        (point.where.distance_m if to_scale else number, point.by_date)
        for number, point in enumerate(levels.points)
    ]
    series = [
        Series(str(day), [(x, elevations[day]) for x, elevations in placed if day in elevations])
        for day in reversed([first, *later[1 - svg.MOST_SERIES :]])
    ]
    names = [point.where.point or point.where.label for point in levels.points]
    along = Axis(_("Distance (m)")) if to_scale else Axis(_("Point"), names=names)
    return _lines(_("Profile by date"), series, along, Axis(_("Elevation (m)"), least_span=0.02))


def movement(levels: Levels) -> SafeString | None:
    series = []
    for point in levels.fastest_first[: svg.MOST_SERIES]:
        start = point.readings[0].value
        moved = [(as_year(day), 1000 * (level - start)) for day, level in point.by_date.items()]
        label = point.where.label
        if point.doubts:
            label = _("To check: %(point)s") % {"point": label}
        series.append(Series(label, moved))
    if not series:
        return None
    change = Axis(_("Change in elevation (mm)"), least_span=10)
    return _lines(_("The points that sink fastest"), series, _years(), change)


def potential_map(protection: Protection) -> SafeString:
    near, far = _MARGINS_MV

    def cell(potential_mv: float) -> Cell:
        if not protection.limit.protects(potential_mv):
            return Cell(f"{potential_mv:g}*", "unprotected")
        steps = sum(protection.limit.margin_mv(potential_mv) >= each for each in _MARGINS_MV)
        return Cell(f"{potential_mv:g}", f"margin-{steps}")

    distances, rows = protection.grid
    cells = [[cell(each.potential_mv) if each else None for each in row] for row in rows.values()]
    legend = [
        Cell(_("* Not protected"), "unprotected"),
        Cell(_("Margin under %(high)d mV") % {"high": near}, "margin-0"),
        Cell(_("Margin %(low)d–%(high)d mV") % {"low": near, "high": far}, "margin-1"),
        Cell(_("Margin %(low)d mV or more") % {"low": far}, "margin-2"),
    ]
    title = _("Potentials in mV by distance and depth. Protected: %(protected)d of %(count)d.")
    title %= {"protected": protection.protected_count, "count": len(protection.readings)}
    columns = [figure(distance) for distance in distances]
    return mark_safe(svg.heat_map(title, _("Distance (m)"), list(rows), columns, cells, legend))


def potentials_by_date(surveys: Sequence[Protection]) -> SafeString | None:
    """As margins, which can be compared even where the electrodes differ."""
    if len(surveys) < 2:
        return None
    dated = [(as_year(each.survey.date), each.limit.margin_mv, each) for each in surveys]
    series = [
        Series(_("Least protected"), [(x, margin(p.weakest.value)) for x, margin, p in dated]),
        Series(_("Best protected"), [(x, margin(p.strongest.value)) for x, margin, p in dated]),
        Series(_("Limit of protection"), [(dated[0][0], 0), (dated[-1][0], 0)], guide="limit"),
    ]
    return _lines(_("Protection by date"), series, _years(), Axis(_("Margin to the limit (mV)")))


def thickness(point: SteelPoint) -> SafeString:
    measured = [(as_year(day), value) for day, value in point.by_date.items()]
    series = [Series(_("Measured"), measured)]
    if point.original_mm and point.year_built:
        series.append(Series(_("As built"), [(point.year_built + 0.5, point.original_mm)]))
    if (rate := point.corrosion.rate) and (life := point.corrosion.remaining_years):
        years, (now, latest) = min(life, _YEARS_PROJECTED), measured[-1]
        ahead = [(now, latest), (now + years, latest - rate * years)]
        series.append(Series(_("Projected"), ahead, guide="projection"))
    if point.required_mm:
        shown = [year for each in series for year, _value in each.points]
        level = [(min(shown) - 0.5, point.required_mm), (max(shown) + 0.5, point.required_mm)]
        series.append(Series(_("Required thickness (mm)"), level, guide="limit"))
    title = _("Thickness at %(point)s") % {"point": point.where.label}
    return _lines(title, series, _years(), Axis(_("Thickness (mm)"), least_span=1))


def _years() -> Axis:
    return Axis(_("Year"), least_span=1, whole=True)


def _lines(title: str, series: Sequence[Series], x: Axis, y: Axis) -> SafeString:
    return mark_safe(svg.line_chart(title, series, x, y))  # `svg` escapes every text
