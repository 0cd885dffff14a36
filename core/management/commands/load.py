import gc
import sys
from io import BytesIO
from pathlib import Path
from typing import Any

from django import forms
from django.core.management import CommandError, CommandParser
from django.utils.translation import gettext as _
from django.utils.translation import pgettext

from core.access import OPERATOR
from core.management.base import CaissonCommand
from core.tables import geodata
from core.tables.loading import load, loaders
from core.tables.options import MappingField
from core.tables.report import Report

_OBJECTS_BETWEEN_COLLECTIONS = 200_000


def _option_fields() -> dict[str, forms.Field]:
    return {
        name: field
        for loader in loaders.values()
        for name, field in loader.form_class().base_fields.items()
    }


def _help(name: str) -> str:
    """What an option does, for each kind of file where kinds differ."""
    kinds: dict[str, list[str]] = {}
    for kind, loader in loaders.items():
        if field := loader.form_class().base_fields.get(name):
            kinds.setdefault(f"{field.label}. {field.help_text}".strip(), []).append(kind)
    if len(kinds) == 1:
        return next(iter(kinds))
    return " ".join(f"{', '.join(names)}: {text}" for text, names in kinds.items())


def _flag(name: str) -> str:
    return f"--{name.replace('_', '-')}"


class Command(CaissonCommand):
    help = "Load a file. Nothing is saved unless every line is good."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("kind", choices=list(loaders))
        parser.add_argument("file", help="a file, or - for standard input")
        for name, field in _option_fields().items():
            text = _help(name)
            if isinstance(field, forms.BooleanField):
                parser.add_argument(_flag(name), action="store_true", help=text)
            elif isinstance(field, MappingField):
                parser.add_argument(
                    _flag(name), action="append", help=text, metavar="HEADING=COLUMN"
                )
            else:
                values = [value for value, _label in getattr(field.widget, "choices", ()) if value]
                parser.add_argument(_flag(name), help=text, metavar="|".join(values) or None)

    def handle(self, *args: Any, kind: str, file: str, **options: Any) -> None:
        given = {name: options[name] for name in _option_fields() if options[name]}
        if stray := given.keys() - loaders[kind].form_class().base_fields.keys():
            raise CommandError(f"`load {kind}` does not take {', '.join(map(_flag, stray))}.")
        # A load makes millions of objects that live to its end, and searching them is wasted time.
        gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
        if file == "-":
            report = load(OPERATOR, kind, file, sys.stdin.buffer, given)
        elif Path(file).suffix.lower() == ".shp":
            zipped = BytesIO(geodata.with_companions(Path(file)))
            report = load(OPERATOR, kind, Path(file).name, zipped, given)
        else:
            with Path(file).open("rb") as opened:
                report = load(OPERATOR, kind, Path(file).name, opened, given)

        for message in report.brief_warnings:
            self.say(_("Warning: %(message)s") % {"message": message})
        for message in report.errors:
            self.say(_("Error: %(message)s") % {"message": message})
        if report.refused:
            raise CommandError(report.verdict)
        if given.get("dry_run"):
            self._list_records(report)
        summary = _("%(records)s: %(created)d new, %(changed)d changed, %(unchanged)d unchanged")
        for total in report.totals:
            self.say(summary % total)
        self.say(report.verdict)

    def _list_records(self, report: Report) -> None:
        for new in report.created:
            names = pgettext("between items", ", ").join(new.names)
            self.say(_("New %(records)s: %(names)s") % {"records": new.records, "names": names})
        for changed in report.changed:
            self.say(_("To be changed: %(record)s") % {"record": changed.record})
            for each in changed.differences:
                blank = each.blank or _("unknown")
                self.say(f"  {each.field}: {each.before or blank} → {each.after or blank}")
        if report.unlisted:
            more = _("New or changed records that are not listed: %(count)s.")
            self.say(more % {"count": report.unlisted})
