"""Loading earthquake reports, and exporting an earthquake's ranked list."""

from collections.abc import Iterable, Mapping, Sequence
from functools import partial
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext

from assets.choices import Importance
from assets.queries import selected_assets
from assets.tables import columns as register
from core import jobs
from core.access import OPERATOR, Action
from core.models import Job, Site
from core.tables import exporting, loading
from core.tables.cells import YES_OR_NO, Choice, Code, Column
from core.tables.reader import Row, Table
from core.tables.report import Report as LoadReport
from core.tables.report import UnreadableFile
from core.tables.writer import Sheet, notes_sheet
from core.text import fold
from inspections.choices import Status
from inspections.schedule.choices import AssignmentStatus
from inspections.schedule.models import Assignment
from seismic import tables as scenario
from seismic.events import queries, reading
from seismic.events.choices import Grounds, Outcome, Purpose
from seismic.events.forms import RankedFilters
from seismic.events.models import Event, Ranking, Report, Response
from seismic.events.services import receiving
from seismic.sizing.results import LABELS as USABILITY


class EarthquakeOptions(loading.WholeFileOptions):
    no_site = _("All my sites")

    skip_bad = None  # type: ignore[assignment]
    site = loading.CellField(
        Code(),
        label=_("Site"),
        help_text=_("Unless you choose one, it holds at all that you manage."),
    )
    purpose = forms.ChoiceField(
        label=_("Load it as"),
        widget=forms.RadioSelect,
        required=False,
        choices=[("", _("News: if it is recent, send inspectors")), *Purpose.choices],
    )

    def clean(self) -> dict[str, Any]:
        # A bad report of last week must not hold up the one that calls for inspectors now.
        return self.cleaned_data | {"skip_bad": True}


@loading.register
class EarthquakeLoader(loading.Loader):
    name = "earthquakes"
    label = _("Earthquake reports")
    description = _(
        "A USGS ShakeMap (grid.xml, plain or zipped), or the Central Weather Administration's "
        "reports (E-A0015-001, as JSON)."
    )
    action = Action.ASSESS
    page = "events:events"
    columns = ()
    options_form = EarthquakeOptions
    suffixes = (".xml", ".zip", ".json")

    @classmethod
    def read(cls, content: bytes, options: Mapping[str, Any], report: LoadReport) -> Table:
        try:
            found = reading.read(content)
        except ValidationError as error:
            raise UnreadableFile(" ".join(error.messages)) from error
        if not (found.reports or found.unusable):
            raise UnreadableFile(str(_("The file holds no report.")))
        for cause in found.unusable:
            report.error(cause)
        for remark in found.remarks:
            report.warn(remark)
        rows = [Row(0, {"reading": found}) for _each in found.reports]
        rows += [Row(0, {"reading": found}, bad=True) for _each in found.unusable]
        report.rows = len(rows)
        return Table(report, {}, rows)

    def check(self) -> None:
        self.reading: reading.Reading = self.table.rows[0].values["reading"]
        self.sites, purpose = self._chosen_sites(), self.options["purpose"]
        for report in self.reading.reports:
            self.report.count(Event._meta.verbose_name_plural, self._effect(report))
        quiet = sum(not receiving.is_live(each, purpose) for each in self.reading.reports)
        if quiet and not purpose:
            cause = _(
                "Reports that are not of a real earthquake of the last hours, and so start no "
                "response by themselves: %(count)d. You can start one on the earthquake's page."
            )
            self.report.warn(cause % {"count": quiet})

    def save(self) -> None:
        origin, purpose = self.report.file, self.options["purpose"]
        try:
            queued = receiving.receive(self.actor, self.reading, self.sites, origin, purpose)
        except ValidationError as error:
            raise UnreadableFile(" ".join(error.messages)) from error
        if self.actor is OPERATOR:  # a command cannot count on a worker
            transaction.on_commit(partial(self._do, queued, _priorities(queued)))

    def _chosen_sites(self) -> list[Site]:
        sites = list(Site.objects.visible_to(self.actor, self.action))
        if code := self.options["site"]:
            sites = [site for site in sites if fold(site.code) == fold(code)]
            if not sites:
                cause = _("There is no site “%(site)s” at which you can do this.")
                raise UnreadableFile(cause % {"site": code})
        if not sites:
            raise UnreadableFile(str(_("The register is empty. Load some assets first.")))
        return sites

    def _effect(self, report: Report) -> str:
        everywhere = receiving.known_at_each_site(report, self.options["purpose"])
        known = [everywhere[site.pk] for site in self.sites if site.pk in everywhere]
        if not known:
            return "created"
        lacking = [each for each in known if not each.receipt_of(report)]
        if len(known) < len(self.sites) or any(not k.has_newer_than(report) for k in lacking):
            return "changed"
        if lacking:
            cause = _("A newer version is in force. This one is listed, and changes nothing.")
            self.report.warn(reading.about(report, str(cause)))
        return "unchanged"

    def _do(self, queued: Sequence[Job], before: Mapping[int, int | None]) -> None:
        for job in queued:
            jobs.run(job.pk)
            job.refresh_from_db()
            if job.error:
                self.report.warn(reading.about(_("Assessment failed"), job.error))
        for cause in off_the_map(queries.RESPONSES.filter(job__in=queued)):
            self.report.warn(cause)
        if not all(job.is_finished for job in queued):  # a worker was quicker to take one
            self.report.warn(
                str(_("It is still being assessed. The earthquake's page will say what follows."))
            )
        elif queued:
            self._count_inspections(queued, before)

    def _count_inspections(self, done: Sequence[Job], before: Mapping[int, int | None]) -> None:
        label = str(_("special inspections assigned"))
        self.report.counts[label, "created"] = 0  # that there are none is news too
        for pk, priority in _priorities(done).items():
            known = "unchanged" if before.get(pk) == priority else "changed"
            self.report.count(label, known if pk in before else "created")
        rankings = Ranking.objects.filter(response__job__in=done)
        if waiting := sum(rankings.values_list("unassigned", flat=True)):
            cause = _(
                "Inspections that are called for, but not assigned: %(count)d. A manager can "
                "assign them on the earthquake's page."
            )
            self.report.warn(cause % {"count": waiting})


def _priorities(assessments: Sequence[Job]) -> dict[int, int | None]:
    """Of the assignments for these jobs' earthquakes, by id."""
    theirs = Assignment.objects.filter(responses__job__in=assessments)
    return dict(theirs.values_list("pk", "priority"))


WHOLE, _G, _SHARE = "0", "0.000", "0.0%"
_JUDGED_G = "0.000###"  # 0.0796 must not read as the threshold of 0.08
IMPORTANCE = Choice(Importance.choices)
COLUMNS = (
    Column("rank", _("Rank"), number_format=WHOLE),
    loading.SITE,
    register.ASSET,
    register.ASSET_NAME,
    Column("status", _("Status"), scenario.STATUS),
    Column("reason", _("Reason"), scenario.REASON),
    Column("class", _("Class"), scenario.CLASS),
    Column("importance", _("Importance"), IMPORTANCE),
    Column("pga", "PGA (g)", number_format=_JUDGED_G),
    Column("sa10", "Sa(1.0) (g)", number_format=_G),
    Column("p_severe", _("Extensive or worse"), number_format=_SHARE),
    scenario.ASSUMED,
    Column("station", _("Nearest station")),
    Column("station_km", _("Distance to the station (km)"), number_format="0.0"),
    Column("station_pga", _("Recorded PGA (g)"), number_format=_JUDGED_G),
    Column("to_inspect", _("Why it is inspected"), Choice(Grounds.choices)),
    Column("assignment", _("Assignment"), Choice(AssignmentStatus.choices)),
    Column("inspector", _("Inspector")),
    Column("inspected_on", _("Inspected on")),
    Column("inspection", _("Inspection"), Choice(Status.choices)),
    Column("unprompted", _("Not assigned for this earthquake"), YES_OR_NO),
    Column("found", _("Found"), Choice(Outcome.choices)),
    Column("worst_grade", _("Worst grade")),
    Column("defects", _("Number of defects"), number_format=WHOLE),
    Column("emergencies", _("Number of emergency findings"), number_format=WHOLE),
    Column("unseen", _("Parts not seen"), number_format=WHOLE),
    Column("usability", _("Use after the earthquake"), Choice(list(USABILITY.items()))),
    register.SYNTHETIC,
)
LIMITS = (
    _(
        "The list is by the chance of extensive damage or worse, then importance. A shaken asset "
        "that could not be assessed is ranked at a provisional chance: its damage is unknown, "
        "not nil."
    ),
    _(
        "A Central Weather Administration report is run as a point source, which understates the "
        "shaking along a long rupture. A station's figure is its larger horizontal PGA."
    ),
    _("An inspection also records defects that were there before the earthquake."),
)


def off_the_map(responses: Iterable[Response]) -> list[str]:
    """The warning, if one is due, that a ShakeMap says nothing of some of these sites."""
    ranked = (each for each in responses if hasattr(each, "ranking"))
    codes = dict.fromkeys(each.site.code for each in ranked if each.ranking.is_off_the_map)
    text = _(
        "The ShakeMap covers none of the assets at %(sites)s. Their damage is unknown, not nil. "
        "Check that it is the right map, and that their positions are right."
    )
    return [text % {"sites": pgettext("between items", ", ").join(codes)}] if codes else []


def flat(row: Mapping[str, Any]) -> dict[str, Any]:
    """A row of `Ranked`, by `COLUMNS`."""
    asset, assignment, found = row["asset"], row["assignment"], row["found"]
    inspection = row["inspection"]
    inspector = (inspection and inspection.recorded_by) or (assignment and assignment.inspector)
    return {
        **row,
        "site": asset.site.code,
        "asset": asset.code,
        "asset_name": asset.name,
        "synthetic": asset.is_synthetic,
        "status": "assessed" if row["band"] else "not_assessed",
        "to_inspect": row["grounds"],
        "assignment": assignment.status if assignment else "",
        "inspector": inspector.username if inspector else "",
        "inspected_on": inspection and inspection.date,
        "inspection": inspection.status if inspection else "",
        "inspection_id": inspection and inspection.pk,
        "found": found.outcome.value if found else "",
        "usability": found.movement.usability.value if found and found.movement else "",
        "worst_grade": found.worst.code if found and found.worst else "",
        **{
            name: found and getattr(found, name)
            for name in ("unprompted", "defects", "emergencies", "unseen")
        },
    }


def _ranked_list(selection: exporting.Selection) -> list[Sheet]:
    from seismic.events.ranked import Ranked  # here, so that other commands start sooner

    event = _chosen_event(selection)
    if event is None:
        return [Sheet(_("Results"), COLUMNS, [])]
    [event] = queries.described([event], selection.actor, Action.EXPORT)
    assets = selected_assets(selection) if selection.filters.get("asset") else None
    rows = Ranked(event).narrowed(**RankedFilters(selection.filters).chosen(), asset=assets)
    notes: list[tuple[Any, Any]] = [(_("Earthquake"), str(event))]
    for response in event.at_sites:
        facts = [response.state.label]
        if ranking := getattr(response, "ranking", None):
            facts += [ranking.report.get_source_display(), ranking.report, ranking.threshold_text]
        notes.append((response.site.code, " · ".join(map(str, facts))))
    notes += [(_("Limits"), str(each)) for each in (*off_the_map(event.at_sites), *LIMITS)]
    notes.append((_("Exported"), f"{timezone.localtime():%Y-%m-%d %H:%M}"))
    return [Sheet(_("Results"), COLUMNS, map(flat, rows)), notes_sheet(notes)]


def _chosen_event(selection: exporting.Selection) -> Event | None:
    """The one that the filter `event` names by its id, or else the latest."""
    sites, wanted = selection.sites(), selection.filters.get("event")
    if not wanted:
        return queries.latest(sites)
    is_id = wanted.isascii() and wanted.isdigit() and len(wanted) < 19
    theirs = Event.objects.filter(responses__site__in=sites)
    if event := is_id and theirs.filter(pk=wanted).first():
        return event
    raise ValidationError({"event": _("There is no such record at your sites.")})


exporting.register(
    exporting.Export("earthquake", _("Ranked list of the latest earthquake"), _ranked_list)
)
