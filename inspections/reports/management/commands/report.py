from datetime import date
from pathlib import Path
from typing import Any

from django.core.exceptions import ValidationError
from django.core.management import CommandError, CommandParser

from assets.queries import selected_assets
from core.access import OPERATOR
from core.documents import formats
from core.files import replace_file
from core.management.base import CaissonCommand
from core.tables.exporting import Selection
from core.tables.notation import BadCell, Notation, read_date
from inspections.choices import InspectionKind, Status
from inspections.models import Inspection
from inspections.queries import INSPECTIONS
from inspections.reports import content
from ratings.schemes import SCHEMES

_MOST_LISTED = 20


class Command(CaissonCommand):
    help = (
        "Write an inspection's report as a PDF or a workbook. Of the inspections that match, it "
        "takes the latest approved one; or, if none is approved, the latest."
    )

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("file", help="a .pdf or .xlsx file")
        which = parser.add_mutually_exclusive_group(required=True)
        which.add_argument("--asset", help="by code or name")
        which.add_argument("--id", type=int, help="the inspection's id, as in its page's address")
        parser.add_argument("--site", help="by code")
        parser.add_argument("--date", help="the day of the inspection")
        parser.add_argument("--inspection", choices=InspectionKind.values)
        parser.add_argument("--scheme", choices=list(SCHEMES))
        parser.add_argument("--revision", type=int)
        parser.add_argument("--language", help="en or zh-hant; by default, that of the commands")

    def handle(self, *args: Any, file: str, language: str | None, **options: Any) -> None:
        path = Path(file)
        file_format = path.suffix.lower().removeprefix(".")
        if file_format not in formats.CONTENT_TYPES:
            raise CommandError(f"{file}: name a .pdf or .xlsx file.")
        if not path.parent.is_dir():
            raise CommandError(f"{file}: there is no folder {path.parent}.")
        language, inspection = formats.language_of(language), _chosen(options)
        replace_file(path, formats.write(content.report(inspection, language), file_format))
        self.say(f"Wrote {file}: {_described(inspection)}.")


def _chosen(options: dict[str, Any]) -> Inspection:
    assets = selected_assets(Selection(OPERATOR, options))
    if options["asset"] and len(assets) > 1:
        codes = ", ".join(asset.full_code for asset in assets[:_MOST_LISTED])
        raise CommandError(f"Several sites have such an asset: {codes}. Give --site.")
    wanted = {name: options[name] for name in ("id", "scheme", "revision")}
    wanted |= {"kind": options["inspection"], "date": _date(options["date"])}
    given = {name: value for name, value in wanted.items() if value is not None}
    matching = list(INSPECTIONS.filter(asset__in=assets, **given))
    if not matching:
        raise CommandError("No inspection matches.")

    def precedence(each: Inspection) -> tuple[Any, ...]:
        return each.status == Status.APPROVED, each.status != Status.SUPERSEDED, each.date

    best = max(map(precedence, matching))
    chosen, *others = (each for each in matching if precedence(each) == best)
    if others:
        lines = (f"  --id {each.pk}  {_described(each)}" for each in (chosen, *others))
        raise CommandError("\n".join(["Several inspections match. Choose one:", *lines]))
    return chosen


def _date(text: str | None) -> date | None:
    try:
        return None if text is None else read_date(text, Notation())
    except BadCell as error:
        raise ValidationError({"date": str(error)}) from error


def _described(each: Inspection) -> str:
    return f"{each}, {each.kind}, {each.scheme}, revision {each.revision}, {each.status}"
