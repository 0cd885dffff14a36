from argparse import ArgumentTypeError
from decimal import Decimal
from pathlib import Path
from typing import Any

from django.core.exceptions import ValidationError
from django.core.management import CommandError, CommandParser
from django.utils.translation import gettext as _

from core.access import OPERATOR
from core.figures import money
from core.files import replace_file
from core.management.base import CaissonCommand
from core.models import Job, this_year
from core.tables.cells import DOLLARS
from core.tables.exporting import Selection
from planning.budgets import wording
from planning.budgets.choices import Work
from planning.budgets.exports import formats, sheet
from planning.budgets.models import MOST_YEARS, Plan
from planning.budgets.services import plans
from planning.budgets.summary import Summary

_OPTIONS = {"caps": "budget", "discount_pct": "discount", "inflation_pct": "inflation"}


def _amount(text: str) -> Decimal:
    """A comma may only group thousands: 1,5 is refused, and not read as 15."""
    unit = max((unit for unit in DOLLARS if text.endswith(unit)), key=len, default="")
    number = text.removesuffix(unit)
    whole, *groups = number.partition(".")[0].split(",")
    try:
        if any(len(group) != 3 for group in groups) or (groups and len(whole.lstrip("-")) > 3):
            raise ArithmeticError
        return Decimal(number.replace(",", "")) * Decimal(DOLLARS.get(unit, 1))
    except ArithmeticError:
        raise ArgumentTypeError(f"{text} is not an amount") from None


class Command(CaissonCommand):
    help = "Choose the repairs, retrofits and own projects that give the most for a budget."

    def add_arguments(self, parser: CommandParser) -> None:
        add = parser.add_argument
        each = "each year's cap, in the money of that year; or one for every year"
        add("--budget", type=_amount, nargs="+", required=True, metavar="AMOUNT", help=each)
        add("--years", type=int, required=True, metavar="N")
        add("--start-year", type=int, metavar="YEAR", help="default: this year")
        add("--discount", type=float, metavar="PCT", help="real; default: that of an appraisal")
        add("--inflation", type=float, metavar="PCT", help="default: that of an appraisal")
        add("--site", action="append", default=[], help="only this site, by code; may be repeated")
        add("--work", nargs="+", choices=Work.values, default=Work.values, help="default: all")
        add("--with-indirect", action="store_true", help="count retrofits' indirect benefit")
        add("--name", help="under which the plan is stored")
        add("--roc", action="store_true", help="write years in the ROC calendar")
        add("--out", metavar="FILE", help=".csv, .xlsx, .pdf, or - for standard output")

    def handle(self, **options: Any) -> None:
        out = options["out"]
        if out:
            self._check_output(out)
        sites = {
            site for code in options["site"] for site in Selection(OPERATOR, {"site": code}).sites()
        }
        plan = self._plan(options)
        try:
            job = plans.run(OPERATOR, plan, list(sites))
        except ValidationError as error:
            if not hasattr(error, "error_dict"):
                raise
            named = {_OPTIONS.get(name, name): causes for name, causes in error.error_dict.items()}
            raise ValidationError(named) from error
        if job.status != Job.Status.DONE:
            raise CommandError(f"Job {job.pk} did not finish. {job.error}")
        self._tell(plan, Summary(plan.solution))
        if out == "-":
            self.write_output(out, [sheet.funded(plan, options["roc"])])
        elif out:
            replace_file(Path(out), formats.write(plan, _format_of(out), roc=options["roc"]))
            self.say(f"Wrote {out}.")

    def _check_output(self, out: str) -> None:
        if out != "-" and _format_of(out) not in formats.CONTENT_TYPES:
            raise CommandError(f"{out}: name a .csv, .xlsx or .pdf file, or - for standard output.")
        if not Path(out).parent.is_dir():
            raise CommandError(f"{out}: there is no folder {Path(out).parent}.")

    def _plan(self, options: dict[str, Any]) -> Plan:
        years, caps = options["years"], options["budget"]
        if not 1 <= years <= MOST_YEARS:
            raise ValidationError(
                {"years": _("Give from 1 to %(most)d years.") % {"most": MOST_YEARS}}
            )
        if len(caps) not in (1, years):
            raise ValidationError({"budget": _("Give one cap, or one for every year.")})
        first = this_year() if options["start_year"] is None else options["start_year"]
        rates = {
            name: usual if options[_OPTIONS[name]] is None else options[_OPTIONS[name]]
            for name, usual in plans.usual_rates().items()
        }
        return Plan(
            name=options["name"] or _("Budget from %(year)d") % {"year": first},
            start_year=first,
            caps=[str(cap) for cap in caps] * (years // len(caps)),
            work=options["work"],
            with_indirect=options["with_indirect"],
            **rates,
        )

    def _tell(self, plan: Plan, summary: Summary) -> None:
        if not summary.counts["candidates"]:
            self.say(f"{wording.NO_CANDIDATES} (caisson load candidates FILE)")
        figures = summary.counts | {
            "plan": plan.pk,
            "cost": money(summary.total()),
            "money": wording.in_money_of_the_year(summary),
            "benefit": money(summary.benefit),
            "proof": wording.proof(summary),
            "worst_first": money(summary.worst_first),
        }
        text = _(
            "Plan %(plan)d funds %(funded)d of %(candidates)d candidates for %(cost)s (%(money)s)."
        )
        self.say(text % figures)
        self.say(
            _("Benefit %(benefit)s. %(proof)s. Worst first would give %(worst_first)s.") % figures
        )
        for flow in summary.flows if summary.committed() else ():
            text = _("%(year)d: cap %(cap)s, already committed %(committed)s, left over %(left)s.")
            amounts = {name: money(getattr(flow, name)) for name in ("cap", "committed", "left")}
            self.say(text % (amounts | {"year": flow.year}))
        for reason, count, cost in summary.unfunded:
            self.say(f"{_('Unfunded')}: {count} ({money(cost)}). {reason.label}.")
        for line in (*wording.alarms(summary), *wording.cautions(summary)):
            self.say(line)


def _format_of(target: str) -> str:
    return Path(target).suffix.lower().removeprefix(".")
