"""Loading the `findings` file: rows are grouped into inspections, and compared with stored ones."""

import uuid
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from typing import TypeVar

from django import forms
from django.core.exceptions import ValidationError
from django.utils.translation import gettext_lazy as _

from assets import catalogue, unit_templates
from assets.choices import USUAL_TYPES, Kind
from assets.models import Asset
from assets.tables.base import AssetOptions, RegisterLoader, grouped
from core import bulk, changes
from core.access import Action, may
from core.forms import DateInput
from core.models import Logged
from core.tables import cells, loading
from core.tables.loading import CellField
from core.tables.reader import Row
from core.tables.report import UnreadableFile
from inspections import results
from inspections.choices import InspectionKind, Scope, Status
from inspections.models import Finding, Inspection, Result
from inspections.services import conditions, records, workflow
from inspections.tables import columns
from inspections.tables.order import OutOfOrder
from inspections.tables.rows import FindingReader
from inspections.tables.stored import Stored
from ratings.schemes import deru, scheme_choices, schemes_for

_Record = TypeVar("_Record", bound=Logged)
_AS_THE_FILE = ("", _("As the file shows"))
_REFERENCES = uuid.UUID("6f1d0c0e-52c1-4f0b-9a55-0c7a1550ca15")  # a namespace: never change it


class FindingOptions(AssetOptions):
    field_order = ["site", "asset", "date", "inspection", "scheme", "scope"]

    date = CellField(
        cells.Date(), label=_("Date"), help_text=_("For rows with no date."), widget=DateInput
    )
    inspection = CellField(
        columns.KIND,
        label=_("Kind of inspection"),
        widget=forms.Select(choices=[_AS_THE_FILE, *InspectionKind.choices]),
    )
    scheme = CellField(
        columns.SCHEME.type,
        label=_("Scheme"),
        help_text=_("With none given: D.E.R.&U. for bridges and for rows with D or E, else 1–4."),
        widget=forms.Select(choices=[_AS_THE_FILE, *scheme_choices()]),
    )
    scope = CellField(
        columns.SCOPE,
        label=_("Scope"),
        help_text=_("Of a periodic inspection. With none given, above and under water."),
        widget=forms.Select(choices=[_AS_THE_FILE, *Scope.choices]),
    )
    replace = forms.BooleanField(
        label=_("Store a changed inspection as a new revision"), required=False
    )
    approve = forms.BooleanField(label=_("Approve at once, as past records"), required=False)


@loading.register
class FindingLoader(RegisterLoader):
    name = "findings"
    label = _("Findings")
    description = _(
        "One row for each finding. The rows of one asset, date and kind make one inspection. "
        "A blank asset cell means the asset above."
    )
    action = Action.RECORD
    page = "inspections:inspections"
    columns = columns.LOADED
    options_form = FindingOptions

    @bulk.no_cycle_collection()
    def check(self) -> None:
        self.records: list[records.Record] = []
        self.out_of_order = OutOfOrder()
        if not self.table.headings.keys() & {"grade", "d"}:
            cause = _("There is no grade column, nor columns D, E, R and U.")
            raise UnreadableFile(str(cause))
        for batch in self.batches():
            stored = Stored([asset.pk for asset, _rows in batch if asset.pk])
            for asset, rows in batch:
                self._check_asset(asset, rows, stored)

        findings = [finding for record in self.records for finding in record.findings]
        self.components = _new(finding.component for finding in findings)
        self.units = _new(component.unit for component in self.components)
        self.assets = _new(record.inspection.asset for record in self.records)
        self.count_new_sites([asset.site for asset in self.assets])
        # A bridge's spans are in the register already, though they may have no rows yet.
        added = [unit for unit in self.units if not unit.asset.implies_unit(unit.code)]
        for new in (self.assets, added):
            self.count_changes((record, None) for record in new)
        self.implied = [unit for unit in self.units if unit.asset.implies_unit(unit.code)]
        self.units = added
        if typed := sum(bool(unit.structure_type) for unit in self.units):
            cause = _("New units whose structure type is taken from their components: %(count)d.")
            self.report.warn(cause % {"count": typed})
        if self.options["approve"] and (self.options["skip_bad"] or not self.report.errors):
            self.out_of_order.foresee(self.records, dry_run=self.options["dry_run"])
            for warning in self.out_of_order.warnings() if self.options["dry_run"] else ():
                self.report.warn(warning)

    @bulk.no_cycle_collection()
    def save(self) -> None:
        source = self.report.file
        self.save_new_sites([asset.site for asset in self.assets])
        for new in (self.assets, self.units):
            changes.save_all(self.actor, [(record, None) for record in new], source=source)
        bulk.insert(self.implied)
        bulk.insert(self.components)
        closed = records.store(
            self.actor, self.records, approve=self.options["approve"], source=source
        )
        if closed:
            self.report.warn(
                _("Open defects that this load closed: %(count)d.") % {"count": closed}
            )
        if self.options["approve"]:
            self._pass_on_warnings()
        else:
            conditions.refresh(unit.asset.pk for unit in self.units)

    def _pass_on_warnings(self) -> None:
        """What a reviewer would have been told. For past records, it stops nothing."""
        ids = [record.inspection.pk for record in self.records]
        counts: Counter[str] = Counter()
        for start in range(0, len(ids), changes.BATCH):
            stored = Result.objects.filter(inspection__in=ids[start : start + changes.BATCH])
            for warnings in stored.values_list("warnings", flat=True):
                counts.update({code: len(places) or 1 for code, places in warnings.items()})
        for code, message in results.WARNINGS.items():
            if counts[code]:
                self.report.warn(f"{message}: {counts[code]}")
        for cause in self.out_of_order.warnings():
            self.report.warn(cause)

    def possible_kinds(self, rows: Sequence[Row]) -> set[str]:
        def fits(text: str, kind: str) -> bool:
            named = catalogue.find_component(text, kind)
            return named is None or named.type.key in unit_templates.possible_components(kind)

        texts = {row.values["component"] for row in rows if "component" in row.values}
        return {kind for kind in (*USUAL_TYPES, Kind.BRIDGE) if all(fits(t, kind) for t in texts)}

    def _check_asset(self, asset: Asset, rows: list[Row], stored: Stored) -> None:
        if self.options["approve"] and not may(self.actor, Action.APPROVE, asset.site_id):
            self._fail_all(rows, str(_("Only a manager can approve. Load it unapproved.")))
            return
        reader = FindingReader(self, asset, rows, stored.components)
        dated = [row for row in rows if "date" in row.values and "inspection" in row.values]
        for same in _by_inspection(asset, dated):
            self._check_inspection(asset, same, reader, stored)

    def _check_inspection(
        self, asset: Asset, rows: list[Row], reader: FindingReader, stored: Stored
    ) -> None:
        inspection = self._inspection(asset, rows)
        if inspection is None:
            return
        warnings_before = len(self.report.warnings)
        if inspection.kind == InspectionKind.PERIODIC and "scope" not in rows[0].values:
            cause = _(
                "No scope is given (--scope), so every component that is not listed counts as "
                "sound, under water too."
            )
            self.table.warn(rows[0], "", str(cause))
        self.refuse_repeats(rows, "id", lambda row: row.values["id"])
        read = [(row, reader.read(row, inspection)) for row in rows if not row.bad]
        findings = [finding for _row, finding in read if finding]
        if all(row.bad for row in rows):
            return
        self._give_references(inspection, [(row, finding) for row, finding in read if finding])
        skipped = [str(row.line) for row in rows if row.bad]
        if skipped and self.options["skip_bad"]:
            cause = _("This inspection is incomplete without lines %(lines)s.")
            if inspection.kind == InspectionKind.PERIODIC:
                cause = _(
                    "This periodic inspection is incomplete without lines %(lines)s: "
                    "the components that they name will count as sound."
                )
            self.table.warn(rows[0], "", cause % {"lines": ", ".join(skipped)})
        inspection.load_warnings = "\n".join(map(str, self.report.warnings[warnings_before:]))
        if not skipped or self.options["skip_bad"]:
            self._compare(records.Record(inspection, findings), rows, stored)

    def _inspection(self, asset: Asset, rows: list[Row]) -> Inspection | None:
        first = rows[0].values
        scopes = {row.values["scope"] for row in rows if "scope" in row.values}
        inspection = Inspection(
            asset=asset,
            date=first["date"],
            kind=first["inspection"],
            scheme=_scheme_of(asset, rows),
            scope=min(scopes, default=Scope.BOTH),
            source=self.report.file,
        )
        try:
            if len(scopes) > 1:
                raise ValidationError({"scope": _("The rows of one inspection differ in scope.")})
            self.check_fields(inspection, ("date", "kind", "scheme", "scope"))
            inspection.clean()
        except ValidationError as error:
            for row in rows:
                self.table.fail_fields(row, error)
            return None
        return inspection

    def _give_references(self, inspection: Inspection, read: list[tuple[Row, Finding]]) -> None:
        """A row with no id gets one from what it is about, so that a revision of it is known."""
        earlier: Counter[tuple] = Counter()
        first_lines: dict[tuple, int] = {}
        asset, day = inspection.asset.full_code, str(inspection.date)
        for row, finding in read:
            content = finding.content()
            line = first_lines.setdefault(content, row.line)
            if "id" not in row.values:
                place = f"{asset}-{content[0]}-{finding.component.code} {day}"
                about = (place, inspection.kind, finding.defect, finding.location)
                earlier[about] += 1
                finding.reference = str(uuid.uuid5(_REFERENCES, repr((*about, earlier[about]))))
                if line != row.line:
                    cause = _("This is the same as line %(line)d. Both are kept, as two findings.")
                    self.table.warn(row, "", cause % {"line": line})

    def _compare(self, record: records.Record, rows: list[Row], stored: Stored) -> None:
        new = record.inspection
        live = stored.inspections_of(new.asset)
        same_day = [
            s for s in live if (s.date, s.kind, s.scheme) == (new.date, new.kind, new.scheme)
        ]
        if not same_day:
            self._plan(record, "created", live)
            return
        revisions = [each for each in live if each.series == same_day[0].series]
        content = Counter(finding.content() for finding in record.findings)
        for each in reversed(same_day):
            # With --replace, going back to the approved content is itself a revision.
            counts = not each.is_editable and (each is revisions[-1] or not self.options["replace"])
            if counts and each.scope == new.scope and stored.content_of(each) == content:
                self._keep(each, live, revisions, len(record.findings))
                return
        if not self.options["replace"]:
            cause = _(
                "%(asset)s already has this inspection of %(date)s, with other findings. "
                "To store the file as a new revision, use --replace."
            )
            self._fail_all(rows, cause % {"asset": new.asset.code, "date": new.date})
        elif revisions[-1].status != Status.APPROVED and not workflow.may_edit(
            self.actor, revisions[-1]
        ):
            self._fail_all(rows, str(_("Only its author or a manager can change an inspection.")))
        else:
            new.series, new.revision = revisions[-1].series, revisions[-1].revision + 1
            new.notes = revisions[-1].notes
            record.replaces = revisions
            self._plan(record, "changed", live)

    def _keep(
        self, stored: Inspection, live: list[Inspection], revisions: list[Inspection], findings: int
    ) -> None:
        if self.options["approve"] and stored.status == Status.SUBMITTED:
            earlier = [each for each in revisions if each.revision < stored.revision]
            self._plan(records.Record(stored, replaces=earlier), "changed", live)
        else:
            self.report.count(Inspection._meta.verbose_name_plural, "unchanged")
        self.report.count(Finding._meta.verbose_name_plural, "unchanged", findings)

    def _plan(self, record: records.Record, outcome: str, live: list[Inspection]) -> None:
        self.records.append(record)
        if self.options["approve"]:
            self.out_of_order.note(record.inspection, live)
        self.report.count(Inspection._meta.verbose_name_plural, outcome)
        self.report.count(Finding._meta.verbose_name_plural, "created", len(record.findings))

    def _fail_all(self, rows: list[Row], cause: str) -> None:
        """One message for rows that stand or fall together."""
        self.table.fail(rows[0], "", cause)
        for row in rows:
            row.bad = True


def _by_inspection(asset: Asset, rows: list[Row]) -> Iterator[list[Row]]:
    for same_day in grouped(rows, lambda row: (row.values["date"], row.values["inspection"])):
        # A scheme that is written once, on the first row, holds for the rows that name none.
        named = {row.values["scheme"] for row in same_day if "scheme" in row.values}
        if len(named) > 1:
            yield from grouped(same_day, lambda row: _scheme_of(asset, [row]))
        else:
            yield same_day


def _scheme_of(asset: Asset, rows: list[Row]) -> str:
    named = next((row.values["scheme"] for row in rows if "scheme" in row.values), "")
    in_digits = all("grade" not in row.values and row.values.keys() & {"d", "e"} for row in rows)
    return named or (deru.Deru.name if in_digits else schemes_for(asset.kind)[0].name)


def _new(records: Iterable[_Record]) -> list[_Record]:
    """Those that are unsaved, each once."""
    return list({id(record): record for record in records if record.pk is None}.values())
