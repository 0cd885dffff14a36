"""The `forecast` file: the shares of each level by year, and the rates behind them."""

from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from django.core.exceptions import ValidationError
from django.utils.text import format_lazy
from django.utils.translation import gettext_lazy as _

from assets.catalogue import component_choices
from core.tables import exporting
from core.tables.cells import YES_OR_NO, Choice, Column, Label
from core.tables.writer import Sheet, notes_sheet
from planning.forecast.choices import Basis, Exposure
from ratings.schemes import scheme_choices

NOTES = (
    _(
        "Each year a member passes to the next of its scheme's four levels with a fixed chance, "
        "counted from when it was last seen. The shares are of members, whatever their size, at "
        "the end of each year. A member whose defects are all repaired is sound again."
    ),
    _(
        "Each site and scheme is fitted to its own approved periodic inspections. The intervals "
        "take members as independent, so they are narrower than the real uncertainty."
    ),
    _(
        "Use it to compare plans, not to predict one asset. On Ontario's bridges this method "
        "forecast too much decline, and did worse than assuming that nothing changes."
    ),
)
_SHARE = "0.0%"
_SCHEME = Column("scheme", _("Scheme"), Choice(scheme_choices()))
_SYNTHETIC = Column("synthetic", _("Synthetic"), YES_OR_NO)
_MEMBERS = (Column("members", _("Members seen")), Column("unknown", _("Members never seen")))
_CASES = {"recorded": _("As last seen"), "no_work": _("No work"), "with_plan": _("With the plan")}
_LEVELS = [
    Column(f"level_{n}", format_lazy(_("Share at level {number}"), number=n), number_format=_SHARE)
    for n in range(1, 5)
]
_OUTLOOK = (
    *(Column("sites", _("Sites")), _SCHEME, Column("case", _("Case"), Choice(_CASES.items()))),
    *(Column("year", _("Year")), *_LEVELS, *_MEMBERS),
    Column("provisional", _("Members with a provisional rate")),
    _SYNTHETIC,
)
_RATES = (
    *(Column("site", _("Site")), _SCHEME),
    Column("component", _("Component"), Choice(component_choices())),
    Column("exposure", _("Exposure"), Choice(Exposure.choices)),
    Column("p", _("Yearly chance of the next level"), number_format="0.00%"),
    Column("low", _("Interval from"), number_format="0.00%"),
    Column("high", _("Interval to"), number_format="0.00%"),
    Column("basis", _("Rests on"), Choice(Basis.choices)),
    Column("observations", _("Observations")),
    Column("worsened", _("Of which got worse")),
    *(*_MEMBERS, _SYNTHETIC),
)


def _sheets(selection: exporting.Selection) -> Sequence[Sheet]:
    from planning.forecast import forms  # here, so that other commands start without it

    if selection.filters.get("asset"):
        raise ValidationError({"asset": _("A forecast is of whole sites.")})
    choice = forms.Choice(selection.filters, selection.actor, list(selection.sites())).checked()
    rates = (
        vars(rate) | {"site": rate.site.code, "synthetic": rate.site.synthetic}
        for rate in choice.rates()
    )
    fits, plan = choice.fits, choice.cleaned_data["plan"]
    notes: list[tuple[Label, Label]] = [
        *((_("Method"), note) for note in NOTES),
        *([(_("Budget plan"), str(plan))] if plan else []),
        *((site.code, _("The records have changed since the fit.")) for site in fits.stale),
        *((site.code, _("Not fitted yet.")) for site in fits.never_run),
    ]
    return [
        Sheet(_("Forecast"), _OUTLOOK, _rows(choice.outlooks())),
        Sheet(_("Rates of deterioration"), _RATES, rates),
        notes_sheet(notes),
    ]


def _rows(outlooks: Iterable[Any]) -> Iterator[dict[str, Any]]:
    for outlook in outlooks:
        shares = [("recorded", None, outlook.recorded)] + [
            (case, row["year"], row[case])
            for case in ("no_work", "with_plan")
            for row in outlook.rows
            if row[case]
        ]
        for case, year, of_levels in shares:
            levels = {level.name: share for level, share in zip(_LEVELS, of_levels, strict=True)}
            own = {"sites": " ".join(outlook.sites), "case": case, "year": year}
            yield vars(outlook) | own | levels


exporting.register(exporting.Export("forecast", _("Forecast"), _sheets))
