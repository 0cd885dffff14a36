"""The order of the seismic priority list. Nothing is blended: each key only breaks ties."""

import numpy as np

from planning.retrofits.methods._data import Floats, Ints

#: Most urgent first. What nobody has screened may be anything, so it comes before the routine.
LEVELS = ("at_once", "soon", "unscreened", "routine")


def order(levels: Ints, yields: Floats, annual_loss: Floats, scores: Floats) -> Ints:
    """The indices of the assets from first to last. Each argument has shape (n,).

    `levels` are places in `LEVELS`, and `yields` the annual loss avoided for each dollar of
    retrofit. Within a level an unknown (NaN) yield follows those that gain, and leads those that
    gain nothing. The annual loss breaks ties, then the screening score.
    """
    yields = np.where(np.isnan(yields), np.finfo(float).tiny, yields)
    return np.lexsort((-scores, -annual_loss, -yields, levels))
