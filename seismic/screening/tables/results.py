"""The ranked list as a file."""

from collections.abc import Iterable, Mapping
from typing import Any

from django.utils import timezone
from django.utils.text import format_lazy
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext

from assets.tables import columns as register
from core.tables import exporting, loading
from core.tables.cells import YES_OR_NO, Choice, Column, Label, Whole
from core.tables.writer import Sheet, notes_sheet
from seismic.screening import choices, queries, wording
from seismic.screening.ranking import Ranking


class Several(Choice):
    """Values with spaces between."""

    def in_words(self, value: str) -> str:
        return pgettext("between phrases", "; ").join(str(self.labels[v]) for v in value.split())


def _range(name: str, label: Label, number_format: str = "0.0") -> tuple[Column, Column]:
    low = format_lazy("{} ({})", label, _("low score"))
    return (
        Column(name, label, number_format=number_format),
        Column(f"{name}_low", low, number_format=number_format),
    )


_STATUS = Choice([("assessed", _("Assessed")), ("not_assessed", _("Not assessed"))])
_LEVEL = Choice(choices.Level.choices)
COLUMNS = (
    loading.SITE,
    register.ASSET,
    Column("status", _("Status"), _STATUS),
    Column("rank", _("Rank"), Whole()),
    Column("level", _("Screening level"), _LEVEL),
    Column("level_low", _("Level by the low score"), _LEVEL),
    *_range("score", _("MOTC score")),
    Column("sheet", _("Governing sheet"), Choice(choices.Sheet.choices)),
    Column("unit", _("Vibration unit")),
    *(column for sheet in choices.Sheet for column in _range(sheet.value, sheet.label)),
    Column("unknown_items", _("Unknown items"), Whole()),
    *_range("caltrans", _("Caltrans rating"), "0.00"),
    Column("japanese_rank", _("Japanese rank")),
    Column("triage_group", _("Highway Bureau triage"), Choice(choices.TriageGroup.choices)),
    Column("zone_rise", _("Rise in the zone coefficient (g)"), number_format="0.00"),
    Column("triage_assumed", _("Triage rests on assumptions"), YES_OR_NO),
    Column("first_works", _("Work that does not wait"), Several(choices.FirstWork.choices)),
    Column("seat_check", _("Seat length"), Choice(choices.SeatCheck.choices)),
    Column("demand_pga", _("Demand (g)"), number_format="0.000"),
    Column("zone_assumed", _("Zone coefficient assumed"), YES_OR_NO),
    Column("evaluation", _("Detailed evaluation"), Choice(choices.Verdict.choices)),
    Column("capacity_ratio", _("Least capacity over demand"), number_format="0.000"),
    Column("deficiencies", _("Deficiencies"), Several(choices.Deficiency.choices)),
    Column("outside_method", _("Outside the method"), YES_OR_NO),
    register.ASSET_NAME,
    register.SYNTHETIC,
)
_STALE = Column("stale", _("Out of date"), YES_OR_NO)


def sheets(ranking: Ranking) -> list[Sheet]:
    current = ranking.current
    stale = {site.code for site in (*current.stale, *current.never_run)}
    notes: list[tuple[Label, Any]] = [
        (_("Method"), _("MOTC preliminary seismic assessment (1996)")),
        (_("Unknown items"), wording.UNKNOWNS),
        (_("Limits"), wording.PROVISIONAL),
    ]
    if current.read_at:
        notes.append((_("When"), f"{timezone.localtime(current.read_at):%Y-%m-%d %H:%M}"))
    rows: Iterable[Mapping[str, Any]] = (
        row
        | {name: " ".join(row.get(name, ())) for name in ("first_works", "deficiencies")}
        | {"stale": row["site"] in stale}
        for row in ranking
    )
    return [Sheet(_("Seismic screening"), (*COLUMNS, _STALE), rows), notes_sheet(notes)]


exporting.register(
    exporting.Export(
        "screening",
        _("Seismic screening"),
        lambda selection: sheets(queries.ranking(selection.sites(), selection.filters)),
    )
)
