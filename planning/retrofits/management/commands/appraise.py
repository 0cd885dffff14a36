import sys
from pathlib import Path
from typing import Any

from django.core.management import CommandError, CommandParser
from django.utils.translation import gettext as _

from core import parameters
from core.management.base import CaissonCommand
from planning.retrofits import cash_flow, sheets
from planning.retrofits.forms import FileTerms
from planning.retrofits.study import Study


class Command(CaissonCommand):
    help = "Give the NPV, benefit/cost and IRR of a cash flow, without and with indirect benefit."

    def add_arguments(self, parser: CommandParser) -> None:
        add = parser.add_argument
        add("file", help="has year, cost and direct_benefit; - is standard input")
        add("--discount", metavar="PCT", help="the real rate; 5 unless the settings say otherwise")
        add("--inflation", metavar="PCT", help="3 unless the settings say otherwise")
        add("--indirect", metavar="MULTIPLE", help="6.32 unless the settings say otherwise")
        add("--out", metavar="FILE", default="-", help=".csv, or .xlsx with the sensitivity too")
        add("--encoding", help="UTF-8, UTF-16 and Big5 need none")
        add("--sheet", help="of a workbook that has several cash flows")
        add("--decimal", metavar="point|comma", help="where the file does not show it")

    def handle(self, *args: Any, file: str, out: str, **options: Any) -> None:
        self.check_output(out)
        with parameters.pinned():
            form = FileTerms.checked(options)
            terms = form.terms()
        if file == "-":
            flow, report = cash_flow.read(file, sys.stdin.buffer, form.cleaned_data)
        else:
            with Path(file).open("rb") as opened:
                flow, report = cash_flow.read(Path(file).name, opened, form.cleaned_data)
        for message in report.warnings:
            self.say(_("Warning: %(message)s") % {"message": message})
        if flow is None:
            raise CommandError("\n".join(map(str, report.errors)))

        study = Study(flow, terms)
        self.write_output(out, sheets.appraisal(study))
        for case in study.cases:
            if case["remark"]:
                self.say(f"{case['case']}: {case['remark']}")
        self.say(study.break_even)
