"""An inspection's report: the one document from which its PDF and its workbook are written."""

import re
from collections.abc import Iterator

from django.http import HttpResponse
from django.utils import translation
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy, pgettext

from core.documents import formats
from core.documents.blocks import (
    Alarm,
    Block,
    Cell,
    Document,
    Facts,
    Paragraph,
    Section,
    Strip,
    Tile,
    Tiles,
)
from core.tables.cells import Label
from inspections.choices import InspectionKind, Status
from inspections.models import Inspection
from inspections.reports import approvals, findings
from inspections.reports.queries import Record, record_of
from inspections.reports.schemes import Layout, layout_of
from inspections.reports.wording import badge, day, listed, measure, phrases, sentences
from ratings.urgency import Urgency

_MARKS: dict[str, Label] = {
    Status.DRAFT: gettext_lazy("Draft, not approved"),
    Status.SUBMITTED: gettext_lazy("Submitted, not approved"),
    Status.RETURNED: gettext_lazy("Returned, not approved"),
    Status.SUPERSEDED: gettext_lazy("Superseded revision"),
}


def report(inspection: Inspection, language: str) -> Document:
    """The caller has checked that its user may see the inspection."""
    record, asset = record_of(inspection), inspection.asset
    layout = layout_of(record)
    with translation.override(language):
        sections = {
            pgettext("of a report", "Summary"): _summary(record, layout),
            _("Condition of the asset"): _condition(record, layout),
            _("Findings"): _findings(record, layout),
            _("Photos"): _photos(record),
            _("Warnings"): approvals.warnings(record),
            _("Approvals"): approvals.approvals(record),
            _("Scale and sources"): _legend(record, layout),
        }
        marks = [_MARKS.get(inspection.status), asset.is_synthetic and _("Synthetic data")]
        revision = _("Revision %(number)d") % {"number": inspection.revision}
        return Document(
            language,
            title=_("Inspection report"),
            subject=phrases(asset, inspection.get_kind_display()),
            owner=asset.site.name or asset.site.code,
            reference=phrases(asset.full_code, inspection.date, revision),
            marks=[str(mark) for mark in marks if mark],
            facts=Facts([pair for pair in _facts(inspection) if pair[1] not in (None, "")]),
            sections=[Section(title, list(blocks)) for title, blocks in sections.items()],
        )


def download(inspection: Inspection, language: str | None, file_format: str) -> HttpResponse:
    document = report(inspection, formats.language_of(language))
    code = re.sub(r"[^\w-]+", "_", inspection.asset.full_code)
    name = f"{code}-{inspection.date}-{inspection.kind}-r{inspection.revision}"
    status = "" if inspection.status == Status.APPROVED else f"-{inspection.status}"
    return formats.download(f"{name}{status}-{document.language}", document, file_format)


def _facts(inspection: Inspection) -> Iterator[tuple[Label, Cell]]:
    asset = inspection.asset
    yield _("Site"), str(asset.site)
    yield _("Asset"), str(asset)
    yield _("Kind"), phrases(asset.get_kind_display(), asset.get_structure_type_display())
    yield _("Year built"), str(asset.year_built or "")
    yield _("Length (m)"), measure(asset.length_m)
    yield _("Width (m)"), measure(asset.width_m)
    yield _("Number of spans"), asset.spans
    if asset.lon is not None and asset.lat is not None:
        position = f"{asset.lon:.5f}, {asset.lat:.5f}"
        if asset.position_approximate:
            position = _("%(position)s (approximate)") % {"position": position}
        yield _("Longitude, latitude"), position
    yield _("Kind of inspection"), inspection.get_kind_display()
    yield _("Date inspected"), day(inspection.date)
    periodic = inspection.kind == InspectionKind.PERIODIC
    yield _("Scope"), inspection.get_scope_display() if periodic else _("The items listed")
    yield _("Scheme"), inspection.get_scheme_display()
    yield _("Revision"), inspection.revision
    status = inspection.get_status_display()
    yield _("Status"), status if inspection.status == Status.APPROVED else Alarm(status)
    yield _("Recorded by"), str(inspection.recorded_by or _("Not stated"))
    yield _("Loaded from"), inspection.source


def _summary(record: Record, layout: Layout) -> Iterator[Block]:
    entries = record.entries
    emergencies = [entry for entry in entries if entry.urgency == Urgency.EMERGENCY]
    undecided = [entry for entry in entries if entry.urgency == Urgency.UNDETERMINED]
    if emergencies:
        said = _("Findings that call for emergency repair: %(count)d.")
        yield Paragraph(said % {"count": len(emergencies)}, "alarm")
    else:
        yield Paragraph(_("No finding of this inspection is classed as an emergency."))
    if undecided:
        said = _("Findings whose urgency an engineer must still judge: %(count)d.")
        yield Paragraph(said % {"count": len(undecided)}, "alarm")
    if earlier := _worse_from_before(record):
        said = _(
            "Earlier inspections left defects open that are worse than any found now: %(units)s."
        )
        yield Paragraph(said % {"units": listed(earlier)}, "alarm")

    defects = _("Defects: %(count)d") % {"count": sum(entry.grade.is_defect for entry in entries)}
    unseen = sum(not entry.grade.seen for entry in entries)
    of_which = phrases(defects, unseen and _("Not seen: %(count)d") % {"count": unseen})
    yield Tiles([*layout.tiles(), Tile(_("Findings"), len(entries), of_which)])
    yield from layout.explanation()
    yield Paragraph(_standing(record), "note")
    for title, urgent in ((_("Emergencies"), emergencies), (Urgency.UNDETERMINED.label, undecided)):
        if urgent:
            yield Paragraph(title, "heading")
            yield findings.listing(urgent, layout, in_full=False)
    if entries:
        yield Paragraph(_("Findings by grade and urgency"), "heading")
        yield findings.counts(record, layout)
        yield from findings.totals(record)
    if record.inspection.notes:
        yield Paragraph(_("Notes"), "heading")
        yield Paragraph(record.inspection.notes)


def _worse_from_before(record: Record) -> list[str]:
    """The units whose grade none of this inspection's findings reaches, each with that grade."""
    scheme = record.scheme
    found = scheme.worst([scheme.sound, *(entry.grade.code for entry in record.entries)])
    return [
        f"{unit['unit']} ({scheme.grade(unit['grade']).mark})"
        for unit in record.result.units
        if scheme.worst([found, unit["grade"]]) != found
    ]


def _standing(record: Record) -> str:
    return sentences(
        _(
            "The rating is that of the asset after this inspection, with the defects that earlier "
            "inspections left open. The findings and their totals are of this inspection alone."
        ),
        _("The figures were fixed at approval: later inspections and repairs do not change them.")
        if record.is_final
        else _("The figures are those that approval would give today, and may change."),
    )


def _condition(record: Record, layout: Layout) -> Iterator[Block]:
    if units := record.result.units:
        yield Paragraph(_("Units by their worst open grade"), "heading")
        yield Paragraph(_("A unit of which nothing has been seen is not shown."), "note")
        yield Strip([(unit["unit"], badge(record.scheme.grade(unit["grade"]))) for unit in units])
    else:
        yield Paragraph(_("No unit has a grade."))
    yield from layout.workings()


def _findings(record: Record, layout: Layout) -> Iterator[Block]:
    if record.inspection.kind == InspectionKind.PERIODIC:
        said = _("A periodic inspection takes all in its scope as sound, but for its findings.")
    else:
        said = _("This inspection changes only what it lists.")
    if in_full := [entry for entry in record.entries if not entry.only_unseen]:
        yield findings.listing(in_full, layout, in_full=True)
    if unseen := [entry.finding for entry in record.entries if entry.only_unseen]:
        yield Paragraph(_("Not seen, by unit"), "heading")
        yield findings.not_seen(unseen)
    if not record.entries:
        yield Paragraph(_("No findings are recorded."))
    yield Paragraph(said, "note")


def _photos(record: Record) -> Iterator[Block]:
    yield findings.pictures(record) if record.photos else Paragraph(_("No photos are attached."))


def _legend(record: Record, layout: Layout) -> Iterator[Block]:
    asset = record.inspection.asset
    yield Paragraph(record.scheme.label, "heading")
    yield from layout.legend()
    yield Paragraph(_("Sources"), "heading")
    said = _(
        "Provisional marks a default that no published source confirms. The urgency of a grade is "
        "provisional too, where its scale does not state one. Names, codes and the asset's facts "
        "are those of the register on the day of printing."
    )
    yield Paragraph(said, "note")
    if asset.is_synthetic:
        yield Paragraph(_("The data are made up, and describe no real structure."), "alarm")
    if asset.site.credit and record.inspection.source:  # the credit is for data that were loaded
        yield Paragraph(asset.site.credit, "note")
