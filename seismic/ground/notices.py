"""What a log cannot tell. The loader, the page and the API all say it in these words."""

from django.utils.translation import gettext as _

from core.figures import figure
from seismic.ground import queries
from seismic.ground.methods import liquefaction
from seismic.ground.methods.errors import MethodError
from seismic.ground.methods.liquefaction import State
from seismic.ground.methods.spectrum import CLASS_DEPTH_M
from seismic.ground.models import Borehole
from seismic.ground.wording import word


def about(borehole: Borehole) -> list[str]:
    return [*_of_liquefaction(borehole), *_of_class(borehole)]


def _of_liquefaction(borehole: Borehole) -> list[str]:
    # Which slices can be assessed does not depend on the earthquake.
    slices = liquefaction.assess(queries.profile_of(borehole), pga=0.2, magnitude=7.5).slices
    causes = {
        State.NO_WATER_DEPTH: _(
            "The groundwater depth is unknown, so liquefaction is not assessed at %(depths)s m."
        ),
        State.NO_BLOW_COUNT: _("With no blow count, liquefaction is not assessed at %(depths)s m."),
        State.NO_FINES: _("With no fines content, liquefaction is not assessed at %(depths)s m."),
        State.NOT_LOGGED: _(
            "The log stops short of 20 m, so liquefaction is not assessed at %(depths)s m."
        ),
    }
    return [
        cause % {"depths": ", ".join(f"{figure(s.top_m)}–{figure(s.bottom_m)}" for s in found)}
        for state, cause in causes.items()
        if (found := [each for each in slices if each.state == state])
    ]


def _of_class(borehole: Borehole) -> list[str]:
    found = queries.classification_of(borehole)
    if found is None:
        return [word(MethodError("no_speeds"))]
    if found.is_complete:
        return []
    if borehole.depth_m < CLASS_DEPTH_M:
        cause = _("The log stops short of 30 m. The ground class rests on %(known)s m of it.")
    else:
        cause = _(
            "Some layers have no blow count and no speed. The ground class rests on %(known)s m of "
            "the top 30 m."
        )
    return [cause % {"known": figure(round(found.known_m, 2))}]
