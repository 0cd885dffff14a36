"""The files of a scenario's results, and of annual loss."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext

from assets.choices import Ground
from assets.models import Asset
from assets.tables import columns as register
from core.models import Job
from core.tables import exporting, loading
from core.tables.cells import YES_OR_NO, CellType, Choice, Column, Label
from core.tables.columnar import ColumnRows
from core.tables.writer import Sheet, notes_sheet
from seismic import queries, standing
from seismic.choices import ANNUAL, Basis, Grouping, Reason, Susceptibility
from seismic.earthquakes import Earthquake
from seismic.results import Results
from seismic.totals import Summary

STATUS = Choice([("assessed", _("Assessed")), ("not_assessed", _("Not assessed"))])
REASON = Choice(Reason.choices)
LIMITS = _("Fault offset, landslides, tsunamis and indirect losses are not included.")
CAUTION = _("Where the register does not know a fact, the cautious value is taken and listed.")
SPREAD = _(
    "The spread is one standard deviation. Its lower value takes structures to fail independently, "
    "and its upper value takes them all to fare alike. Neither counts doubt about the shaking."
)
ESTIMATED = _("The magnitude is estimated from the fault's length. Give one if you know better.")
HAZARD = _(
    "The hazard curve is provisional, but where the owner has loaded one. It is scaled to each "
    "structure's zone coefficient."
)


class ClassName(CellType):
    def in_words(self, value: str) -> str:
        return str(_("Harbour structure")) if value == "harbour" else value


class Facts(CellType):
    """Names of the register's columns, with spaces between."""

    def in_words(self, value: str) -> str:
        fields: Any = map(Asset._meta.get_field, value.split())
        return pgettext("between items", ", ").join(str(field.verbose_name) for field in fields)


CLASS = ClassName()
ASSUMED = Column("assumed", _("Assumed"), Facts())
_G, _SHARE, _MONEY = "0.000", "0.0%", "#,##0"
_WHICH = (
    loading.SITE,
    register.ASSET,
    Column("status", _("Status"), STATUS),
    Column("class", _("Class"), CLASS),
)
_ABOUT = (
    Column("rebuild_cost", _("Rebuild cost"), number_format=_MONEY),
    Column("currency", _("Currency")),
    Column("price_year", _("Price year")),
    Column("ground_used", _("Ground"), Choice(Ground.choices)),
    Column("liquefaction", _("Susceptibility to liquefaction"), Choice(Susceptibility.choices)),
    Column("curves", _("Own curves"), Choice(Basis.choices)),
    ASSUMED,
    Column("outside_method", _("Outside the method"), YES_OR_NO),
    Column("reason", _("Reason"), REASON),
    Column("route", Grouping.ROUTE.label),
    register.ASSET_NAME,
    register.SYNTHETIC,
)
_LOSS = Column("loss", _("Loss"), number_format=_MONEY)
_RETROFITTED = Column("loss_retrofitted", _("Loss after retrofit"), number_format=_MONEY)
_SHAKING = Column("loss_shaking", _("Loss without liquefaction"), number_format=_MONEY)
_WORST = Column("loss_worst_ground", _("Loss if unknown ground liquefies"), number_format=_MONEY)
COLUMNS = (
    *_WHICH,
    Column("pga", "PGA (g)", number_format=_G),
    Column("sa03", "Sa(0.3) (g)", number_format=_G),
    Column("sa10", "Sa(1.0) (g)", number_format=_G),
    Column("p_slight", _("Slight damage"), number_format=_SHARE),
    Column("p_moderate", _("Moderate damage"), number_format=_SHARE),
    Column("p_extensive", _("Extensive damage"), number_format=_SHARE),
    Column("p_complete", _("Complete damage"), number_format=_SHARE),
    *(_LOSS, _RETROFITTED, _SHAKING, _WORST),
    Column("loss_ratio", _("Loss ratio"), number_format=_SHARE),
    Column("restore_days", _("Days to restore"), number_format="0.0"),
    Column("distance_km", _("Distance (km)"), number_format="0.0"),
    Column("position_approximate", _("Approximate position"), YES_OR_NO),
    *_ABOUT,
)
#: Each is the column of a run's row without `annual_`.
_YEARLY = (
    replace(_LOSS, label=_("Annual loss")),
    replace(_RETROFITTED, label=_("Annual loss after retrofit")),
    *(_SHAKING, _WORST),
    Column("loss_ratio", _("Annual loss ratio"), number_format="0.000%"),
    Column("loss_ratio_retrofitted", _("Annual loss ratio after retrofit"), number_format="0.000%"),
)
ANNUAL_COLUMNS = (*_WHICH, *(replace(c, name=f"annual_{c.name}") for c in _YEARLY), *_ABOUT)
_TOTALS = (
    Column("by", _("Totals by"), Choice(Grouping.choices)),
    Column("group", _("Name")),
    Column("assets", _("Assets")),
    *(*_ABOUT[:3], _LOSS, _RETROFITTED, _SHAKING, _WORST),
    Column("sd_independent", _("Spread, if independent"), number_format=_MONEY),
    Column("sd_correlated", _("Spread, if all alike"), number_format=_MONEY),
)

_FAR_KM = 400  # the length of Taiwan
_ALL_OFF_GRID = _(
    "The ShakeMap covers none of these assets, so their damage is unknown, not nil. Check that it "
    "is the right map, and that their positions are right."
)
_SOME_OFF_GRID = _(
    "Assets that the ShakeMap does not cover: %(count)d. Their damage is unknown, not nil."
)
_ALL_UNPLACED = _("None of these assets has a position, so their damage is unknown, not nil.")


def caveats(results: Results, summary: Summary) -> list[Label]:
    """What the reader of these totals must know."""
    counted = {
        _(
            "Bridges with no liquefaction index: %(count)d. Their loss is from shaking alone, and "
            "may be much more."
        ): summary.unknown_liquefaction,
        _("Assessed, but in no total for want of a cost: %(count)d."): summary.unpriced,
        _(
            "Harbour structures, whose curves are a screening with provisional damage ratios: "
            "%(count)d."
        ): summary.harbour,
    }
    said: list[Label] = [text % {"count": count} for text, count in counted.items() if count]
    nearest_km = np.fmin.reduce(results.column("distance_km"), initial=np.inf)
    if _FAR_KM < nearest_km < np.inf:
        far = _("The nearest asset is %(km)d km from the earthquake. Check its position.")
        said.insert(0, far % {"km": nearest_km})
    return [*unreached(results), *said, LIMITS]


def unreached(results: Results) -> list[Label]:
    """Where an earthquake gives assets no shaking, their silence must not pass for safety."""
    off_grid, unplaced = results.count_unreached()
    if off_grid + unplaced < len(results):
        return [_SOME_OFF_GRID % {"count": off_grid}] if off_grid else []
    if off_grid:
        return [_ALL_OFF_GRID]
    return [_ALL_UNPLACED] if unplaced else []


def sheets(job: Job, results: Results) -> list[Sheet]:
    if job.kind == ANNUAL:
        return annual_sheets(results)
    earthquake = Earthquake(**job.inputs)
    notes = [
        (_("Earthquake"), str(earthquake)),
        *([(_("Magnitude"), ESTIMATED)] if earthquake.magnitude_estimated else []),
        (_("Depth (km)"), earthquake.depth_km),
        (_("Epicentre or trace"), " ".join(f"{lon},{lat}" for lon, lat in earthquake.trace)),
        (_("Method"), f"HAZ-Taiwan, Hazus, v{job.result['method_version']}"),
    ]
    return [Sheet(_("Results"), COLUMNS, results.table()), *_others(results, notes)]


def annual_sheets(results: Results, notes: Sequence[tuple[Label, Any]] = ()) -> list[Sheet]:
    arrays = results.table().arrays
    rows = ColumnRows({**arrays, **{f"annual_{c.name}": arrays[c.name] for c in _YEARLY}})
    first = Sheet(_("Annual loss"), ANNUAL_COLUMNS, rows)
    return [first, *_others(results, [*notes, (_("Method"), HAZARD)])]


def _others(results: Results, notes: Sequence[tuple[Label, Any]]) -> list[Sheet]:
    totals = (
        {"by": grouping, "group": name, **vars(total)}
        for grouping in Grouping.values
        for name, summary in results.by(grouping)
        for total in summary.totals
    )
    limits = [(_("Limits"), caveat) for caveat in (*caveats(results, results.summary()), SPREAD)]
    about = notes_sheet([*notes, *limits, (_("Assumed"), CAUTION)])
    return [Sheet(_("Totals"), _TOTALS, totals), about]


def _annual_export(selection: exporting.Selection) -> list[Sheet]:
    current = standing.current(ANNUAL, selection.sites())
    results = queries.annual_results(current)
    if results is None:
        return [Sheet(_("Annual loss"), ANNUAL_COLUMNS, [])]
    filters = {"kind": selection.filters.get("kind", ""), "q": selection.filters.get("q", "")}
    states = {_("Stale"): current.stale, _("Not assessed"): current.never_run}
    notes = [(state, str(site)) for state, sites in states.items() for site in sites]
    return annual_sheets(
        results.matching(**filters, asset=selection.filters.get("asset", "")), notes
    )


exporting.register(exporting.Export("annual", _("Annual loss"), _annual_export))
