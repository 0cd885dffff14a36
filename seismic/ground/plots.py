"""The plots of the pages."""

from itertools import groupby

import numpy as np
from django.utils.safestring import SafeString, mark_safe
from django.utils.translation import gettext as _
from django.utils.translation import pgettext

from core.charts.svg import Axis, Series, line_chart
from core.figures import figure
from seismic.ground.methods import movement
from seismic.ground.methods.liquefaction import DEPTH_M, Assessment, Slice
from seismic.ground.results import Response
from seismic.methods._data import Floats

_WIDEST_FL = 2
_BUCKETS = 800  # about one to a pixel


def safety_factors(assessment: Assessment) -> SafeString:
    """FL by depth. The line breaks where it is unknown, which must not look like safe ground."""
    series = []
    for unknown, run in groupby(assessment.slices, lambda each: each.is_unknown):
        points = [(_drawn(each), z) for each in run for z in (each.top_m, each.bottom_m)]
        depths = f"{figure(points[0][1])}–{figure(points[-1][1])} m"
        label = f"{_('Not assessed') if unknown else 'FL'} {depths}"
        series.append(Series(label, points, "projection" if unknown else "series-0", curve=True))
    series.append(Series("FL = 1", [(1, 0), (1, DEPTH_M)], "limit"))
    across = Axis(_("FL (drawn at 2 where it is more, or the soil cannot liquefy)"), _WIDEST_FL)
    depth = Axis(pgettext("below the ground", "Depth (m)"), downward=True)
    return mark_safe(line_chart(_("Safety against liquefaction"), series, across, depth))


def _drawn(part: Slice) -> float:
    if part.is_unknown:
        return 0
    return _WIDEST_FL if part.fl is None else min(part.fl, _WIDEST_FL)


def acceleration(response: Response) -> SafeString:
    motion, title = response.motion, _("Acceleration (g)")
    series = [Series(title, _thinned(motion.times_s, motion.acceleration), "trace", curve=True)]
    if kt := response.kt:
        for label, level in (("+kt", kt), ("−kt", -kt)):
            series.append(Series(label, [(0, level), (motion.duration_s, level)], "limit"))
    return mark_safe(line_chart(title, series, Axis(_("Time (s)")), Axis(title)))


def spectrum(response: Response) -> SafeString:
    series = [Series(_("The record"), response.spectrum, curve=True)]
    if target := response.target:
        points = [(period, target.sa(period)) for period, _sa in response.spectrum]
        series.append(Series(_("Target spectrum"), points, "limit"))
    return mark_safe(
        line_chart(_("Response spectrum"), series, Axis(_("Period (s)")), Axis("Sa (g)"))
    )


def sliding(response: Response) -> SafeString | None:
    if not (response.kt and response.sliding and response.sliding.movement_cm):
        return None
    series = [
        Series(
            label,
            _thinned(*movement.sliding_history(response.motion, response.kt, sign)),
            curve=True,
        )
        for label, sign in ((_("As recorded"), 1), (_("Reversed"), -1))
    ]
    title = _("Sliding (cm)")
    return mark_safe(line_chart(title, series, Axis(_("Time (s)")), Axis(title)))


def _thinned(times_s: Floats, values: Floats) -> list[tuple[float, float]]:
    """The lowest and the highest of each short stretch, so that no peak is lost."""
    stretches = np.array_split(np.arange(len(values)), min(_BUCKETS, len(values)))
    kept = {at for each in stretches for at in each[[values[each].argmin(), values[each].argmax()]]}
    return [(float(times_s[at]), float(values[at])) for at in sorted(kept)]
