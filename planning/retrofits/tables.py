"""The `retrofits` and `appraisal` files. Both take the list's filters."""

from collections.abc import Sequence
from functools import partial

from django.utils.translation import gettext_lazy as _

from core.tables import exporting
from core.tables.writer import Sheet


def _sheets(selection: exporting.Selection, *, appraised: bool) -> Sequence[Sheet]:
    # Here, so that other commands start without them.
    from assets.queries import selected_assets
    from planning.retrofits import runs, sheets
    from planning.retrofits.filters import RetrofitFilters
    from planning.retrofits.forms import ProgrammeTerms
    from planning.retrofits.programme import Programme

    sites = list(selection.sites())
    others = {k: v for k, v in selection.filters.items() if k not in ("site", "asset")}
    assets = selected_assets(selection).filter(retired_on=None)
    ranking = RetrofitFilters(others, assets).checked_ranking(sites)
    form = ProgrammeTerms.checked(others)
    write = sheets.programme_appraisal if appraised else sheets.priority_list
    notes = [(gap.label, str(gap)) for gap in runs.gaps(sites)]
    return write(Programme(ranking, form.terms(), *form.periods()), notes)


exporting.register(exporting.Export("retrofits", _("Retrofits"), partial(_sheets, appraised=False)))
exporting.register(
    exporting.Export("appraisal", _("Appraisal of retrofits"), partial(_sheets, appraised=True))
)
