"""Loading surveys: the rows of one asset and date are one, which is compared with the stored."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import groupby
from typing import Any, ClassVar

from django import forms
from django.core.exceptions import ValidationError
from django.utils.translation import gettext_lazy as _

from assets.choices import Kind
from assets.models import Asset, Unit
from assets.services import announce
from assets.tables.base import AssetOptions, RegisterLoader, grouped
from core import changes
from core.access import Action
from core.forms import DateInput
from core.tables import loading
from core.tables.loading import CellField
from core.tables.reader import Row
from core.text import fold
from inspections.instruments import checking, queries, results, services
from inspections.instruments.choices import Electrode, SurveyKind
from inspections.instruments.models import READINGS, PointReading, Reading, Survey
from inspections.instruments.tables import columns, grid


class SurveyOptions(AssetOptions):
    field_order = ["site", "asset", "date", "datum", "electrode"]

    date = CellField(
        columns.DATE.type, label=_("Date"), help_text=_("For rows with no date."), widget=DateInput
    )
    replace = forms.BooleanField(label=_("Replace a stored survey that differs"), required=False)


class LevelOptions(SurveyOptions):
    datum = CellField(columns.DATUM.type, label=_("Datum"), help_text=_("Such as TWVD2001."))


class PotentialOptions(SurveyOptions):
    electrode = CellField(
        columns.ELECTRODE.type,
        label=_("Electrode"),
        help_text=_("With none given, the strictest limit is assumed."),
        widget=forms.Select(choices=[("", _("As the file shows")), *Electrode.choices]),
    )


@dataclass(frozen=True)
class Entry:
    """One reading as the file has it. A line of a grid holds many."""

    row: Row
    values: dict[str, Any]
    heading: str = ""  # in a grid


@dataclass(frozen=True)
class Draft:
    survey: Survey
    readings: list[Reading]
    rows: list[Row]
    read_from: list[Row]  # the row of each reading


class SurveyLoader(RegisterLoader):
    action = Action.RECORD
    page = "instruments:surveys"
    options_form: ClassVar[type[AssetOptions]] = SurveyOptions
    usual_asset: ClassVar[str] = Kind.WHARF

    def check(self) -> None:
        drafts = [
            draft
            for asset, rows in self.rows_by_asset()
            for same_day in grouped(rows, lambda row: row.values.get("date"))
            if (draft := self._draft(asset, same_day))
        ]
        # Only now: whether a survey may be replaced depends on every line of the file.
        self._has_bad_lines = any(row.bad for row in self.table.rows)
        self.drafts = [planned for draft in drafts if (planned := self._compared(draft))]
        self.assets: list[Asset] = []
        for _code, same in groupby(self.drafts, lambda draft: draft.survey.asset.full_code):
            own = list(same)
            asset = own[0].survey.asset
            self.add_warnings(own, self._other_readings(asset, own))
            self.assets += [] if asset.pk else [asset]
        self.units = list({unit.full_code: unit for unit in self._new_units()}.values())
        self.count_new_sites([asset.site for asset in self.assets])
        for new in (self.assets, self.units):
            self.count_changes((record, None) for record in new)

    def save(self) -> None:
        source = self.report.file
        self.save_new_sites([asset.site for asset in self.assets])
        for new in (self.assets, self.units):
            changes.save_all(self.actor, [(record, None) for record in new], source=source)
        for draft in self.drafts:
            draft.survey.asset_id = draft.survey.asset.pk  # a new asset had none until now
            services.store_survey(self.actor, draft.survey, draft.readings, source=source)
        announce(unit.asset.pk for unit in self.units)

    def possible_kinds(self, rows: Sequence[Row]) -> set[str]:
        cause = _("A new asset is taken to be of the kind “%(kind)s” (--asset-kind).")
        self.table.warn(rows[0], "", cause % {"kind": Kind(self.usual_asset).label})
        return {self.usual_asset}

    def add_warnings(self, drafts: list[Draft], stored: list[Reading]) -> None:
        """Warn of what may be slips: points that are new, and readings that are implausible."""
        readings = [*stored, *(reading for draft in drafts for reading in draft.readings)]
        readings.sort(key=lambda reading: reading.survey.date)
        new = results.new_histories(readings)
        for draft in drafts:
            if warning := new.get(draft.survey.date):
                self.table.warn(draft.rows[0], "", warning)
        rows = {id(r): row for d in drafts for r, row in zip(d.readings, d.read_from, strict=True)}
        for doubt in results.doubts_in(readings):
            if row := rows.get(id(doubt.reading)) or rows.get(id(doubt.previous)):
                self.table.warn(row, doubt.reading.measure, str(doubt))

    def _draft(self, asset: Asset, rows: list[Row]) -> Draft | None:
        if "date" not in rows[0].values:
            return None  # the reader has said so
        survey = self._survey(asset, rows)
        entries = [entry for row in rows for entry in self._entries(row)]
        readings, problems = checking.check(
            survey, [entry.values for entry in entries], partial(self._unit, asset)
        )
        self._report(entries, problems)
        try:
            survey.clean_fields(exclude=["asset"])
            survey.clean()
        except ValidationError as error:
            self.table.fail_fields(rows[0], error)
            self._fail_with_the_first(rows)
        good = [index for index in readings if not entries[index].row.bad]
        if not good:
            return None
        return Draft(survey, [readings[i] for i in good], rows, [entries[i].row for i in good])

    def _report(self, entries: list[Entry], problems: list[checking.Problem]) -> None:
        faults = {}  # each once: a grid's line has one depth for all of its readings
        for problem in problems:
            entry = entries[problem.index]
            in_a_cell = entry.heading and problem.name not in entry.row.values
            column = entry.heading if in_a_cell else problem.name
            faults[entry.row.line, column, problem.cause] = entry.row
        for (_line, column, cause), row in faults.items():
            self.table.fail(row, column, cause)

    def _survey(self, asset: Asset, rows: list[Row]) -> Survey:
        """The stored survey, or a new one, with what the file states. A blank changes nothing."""
        same = {"kind": self.name, "date": rows[0].values["date"]}
        stored = asset.surveys.filter(**same).first() if asset.pk else None
        survey = stored or Survey(asset=asset, source=self.report.file[-255:], **same)
        for column in columns.OF_A_SURVEY[self.name]:
            given = (row.values[column.name] for row in rows if column.name in row.values)
            stated = list({fold(text): text for text in given}.values())
            if len(stated) > 1:
                cause = _("The rows of one survey differ in this column: %(values)s.")
                self.table.fail(rows[0], column.name, cause % {"values": " / ".join(stated)})
                self._fail_with_the_first(rows)
            elif stated:
                setattr(survey, column.name.removeprefix("survey_"), stated[0])
        return survey

    def _entries(self, row: Row) -> Iterator[Entry]:
        measure = READINGS[self.name].measure
        if measure not in self.table.headings:
            on_the_side = row.values.keys() & {columns.DEPTH.name, columns.DISTANCE.name}
            for heading, cell in row.values.items():
                if isinstance(cell, grid.Crossing) and on_the_side:
                    yield Entry(row, row.values | cell.values, heading)
        elif not row.bad and measure in row.values:
            yield Entry(row, row.values)
        elif not row.bad:
            self.table.warn(
                row, measure, str(_("There is no reading, so the line is passed over."))
            )

    def _unit(self, asset: Asset, text: str) -> Unit:
        unit = self.unit_of(asset, text)
        if unit.pk is None and not asset.implies_unit(unit.code):
            try:
                if not self.may_create_at(asset.site):
                    cause = checking.no_such_unit(asset, text)
                    raise ValidationError(f"{cause} {self.how_to_create()}")
                unit.clean_fields(exclude=["asset"])
            except ValidationError as error:
                raise ValidationError({"unit": error.messages}) from error
        return unit

    def _compared(self, draft: Draft) -> Draft | None:
        """Count a survey and its readings. Return it if it is to be saved."""
        survey = draft.survey
        stored = Survey.objects.filter(pk=survey.pk).first() if survey.pk else None
        before = {each.place: each.row() for each in queries.readings_of(stored)} if stored else {}
        same = stored and services.is_same(stored, survey, draft.readings)
        dropped = before.keys() - {reading.place for reading in draft.readings}
        if stored and not same and (objection := self._against_replacing(survey, bool(dropped))):
            self.table.fail(draft.rows[0], "", objection)
            self._fail_with_the_first(draft.rows)
            return None
        if dropped:
            cause = _("Stored readings that the file lacks, and that are dropped: %(count)d.")
            self.table.warn(draft.rows[0], "", cause % {"count": len(dropped)})
        outcome = "unchanged" if same else "changed" if stored else "created"
        self.report.count(Survey._meta.verbose_name_plural, outcome)
        for reading in draft.readings:
            was = before.get(reading.place)
            outcome = "unchanged" if was == reading.row() else "changed" if was else "created"
            self.report.count(reading._meta.verbose_name_plural, outcome)
        return None if same else draft

    def _against_replacing(self, survey: Survey, drops_readings: bool) -> str:
        if not self.options["replace"]:
            cause = _(
                "%(asset)s already has such a survey of %(date)s, and the file differs from it. "
                "To correct it from the file, use --replace."
            )
        elif drops_readings and self._has_bad_lines:
            cause = _(
                "The survey of %(asset)s of %(date)s is not replaced: it would lose readings, "
                "which may be those of the bad lines."
            )
        else:
            return ""
        return cause % {"asset": survey.asset.code, "date": survey.date}

    def _other_readings(self, asset: Asset, drafts: list[Draft]) -> list[Reading]:
        dates = {draft.survey.date for draft in drafts}
        return [r for r in queries.history(asset, self.name) if r.survey.date not in dates]

    def _new_units(self) -> Iterator[Unit]:
        for reading in (reading for draft in self.drafts for reading in draft.readings):
            unit = reading.unit if isinstance(reading, PointReading) else None
            if unit and unit.pk is None and not unit.asset.implies_unit(unit.code):
                yield unit

    @staticmethod
    def _fail_with_the_first(rows: list[Row]) -> None:
        """One message is enough for rows that stand or fall together."""
        for row in rows:
            row.bad = True


@loading.register
class LevelLoader(SurveyLoader):
    name = SurveyKind.LEVELS.value
    label = SurveyKind.LEVELS.label
    description = _("One row for each point and date, with its elevation in metres.")
    columns = columns.of_file(name)
    options_form = LevelOptions
    usual_asset: ClassVar[str] = Kind.BREAKWATER

    def add_warnings(self, drafts: list[Draft], stored: list[Reading]) -> None:
        super().add_warnings(drafts, stored)
        surveys = [reading.survey for reading in stored] + [draft.survey for draft in drafts]
        datums = {fold(survey.datum): survey.datum or str(_("unknown")) for survey in surveys}
        if len(datums) > 1:
            cause = _("Surveys on different datums are not compared: %(datums)s.")
            self.table.warn(drafts[0].rows[0], "", cause % {"datums": " / ".join(datums.values())})


@loading.register
class PotentialLoader(SurveyLoader):
    name = SurveyKind.POTENTIALS.value
    label = SurveyKind.POTENTIALS.label
    description = _(
        "A grid of millivolts with depths down the side and distances along the top, "
        "or one row for each reading."
    )
    columns = columns.of_file(name)
    options_form = PotentialOptions
    layout = staticmethod(grid.as_grid)

    def add_warnings(self, drafts: list[Draft], stored: list[Reading]) -> None:
        """Each survey is judged alone, so only its electrode matters."""
        for draft in drafts:
            if not draft.survey.electrode:
                cause = _("No electrode is given (--electrode), so the strictest limit is assumed.")
                self.table.warn(draft.rows[0], "", str(cause))


@loading.register
class ThicknessLoader(SurveyLoader):
    name = SurveyKind.THICKNESS.value
    label = SurveyKind.THICKNESS.label
    description = _(
        "One row for each point and date, in millimetres. "
        "A point's original and required thickness need be given only once."
    )
    columns = columns.of_file(name)


@loading.register
class SoundingLoader(LevelLoader):
    name = SurveyKind.SOUNDINGS.value
    label = SurveyKind.SOUNDINGS.label
    description = _("One row for each point and date, with the level of the seabed in metres.")
    columns = columns.of_file(name)
    usual_asset = Kind.WHARF
