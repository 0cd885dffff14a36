"""A decision is about a candidate of the plan's last result, and counts from its next solve."""

from collections.abc import Collection, Mapping
from typing import Any

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils.translation import gettext as _

from core import changes
from core.access import Action, Actor
from core.errors import Conflict
from core.text import tidy
from planning.budgets import snapshot, wording
from planning.budgets.choices import Decision, Reason, Status, Work
from planning.budgets.models import LONGEST_YEARS, Plan, Solution
from planning.budgets.services import plans
from ratings.urgency import Urgency

_Row = Mapping[str, Any]
LONGEST_NAME = 100


@transaction.atomic
def decide(
    actor: Actor,
    plan: Plan,
    decision: str,
    keys: Collection[str],
    *,
    year: int | None = None,
    name: str = "",
    duration: int | None = None,
) -> Plan:
    """`year` is for a pin, `name` for a tie, and `duration` for spreading.

    Pinning or spreading one member of a tie does so for all of it. To change that afterwards
    takes all of its members.
    """
    plan = plans.hold(actor, plan, Action.PLAN, Status.DRAFT)
    if not Solution.objects.filter(plan=plan).exists():
        raise Conflict(_("This plan has no result yet."))
    rows = snapshot.candidates(plan)
    if not keys:
        raise ValidationError(_("Tick the candidates that this is for."))
    if decision in (Decision.CLEAR, Decision.UNTIE):  # even of what is no longer a candidate
        cleared = _with_their_ties(plan, keys) if decision == Decision.UNTIE else set(keys)
        plan.decisions = {key: was for key, was in plan.decisions.items() if key not in cleared}
        return changes.save(actor, plan)

    chosen = _chosen(rows, keys)
    match decision:
        case Decision.EXCLUDE:
            plan.decisions |= {row["key"]: {"excluded": True} for row in chosen}
        case Decision.PIN:
            _pin(plan, chosen, year, rows)
        case Decision.SPREAD:
            _spread(plan, chosen, duration, rows)
        case Decision.TIE:
            _tie(plan, chosen, tidy(name) or _free_name(plan, chosen))
        case Decision.TIE_ROUTE:
            _tie_routes(plan, chosen, rows)
    return changes.save(actor, plan)


def _chosen(rows: snapshot.Rows, keys: Collection[str]) -> list[_Row]:
    found = rows.where(rows.among("key", keys))
    if missing := sorted({*keys} - {*found.columns["key"]}):
        cause = _("“%(key)s” is not among the candidates of this plan's last result.")
        raise ValidationError(cause % {"key": missing[0]})
    if found.among("reason", (Reason.UNPRICED, Reason.OTHER_CURRENCY)).any():
        raise ValidationError(_("Work with no price in the plan's currency cannot be planned."))
    return list(found)


def _set(plan: Plan, key: str, **decided: Any) -> None:
    """Any other decision brings back what was excluded."""
    kept = {name: was for name, was in plan.decisions.get(key, {}).items() if name != "excluded"}
    plan.decisions[key] = kept | decided


def _tied(plan: Plan, names: Collection[str]) -> set[str]:
    return {key for key, decided in plan.decisions.items() if decided.get("tie") in names}


def _with_their_ties(plan: Plan, keys: Collection[str]) -> set[str]:
    names = {plan.decisions.get(key, {}).get("tie") for key in keys} - {None}
    return {*keys} | _tied(plan, names)


def _overruled(plan: Plan, chosen: list[_Row], rows: snapshot.Rows, name: str, new: Any) -> Any:
    """The title of a candidate that is tied to these and was decided otherwise, and how."""
    keys = {row["key"] for row in chosen}
    for row in rows.where(rows.among("key", _with_their_ties(plan, keys) - keys)):
        if (was := plan.decisions[row["key"]].get(name, new)) != new:
            return {"work": f"{row['site']}-{row['asset']} {wording.title(row)}", "was": was}
    return None


def _pin(plan: Plan, chosen: list[_Row], year: int | None, rows: snapshot.Rows) -> None:
    if year not in plan.years:
        cause = _("Choose a year from %(first)d to %(last)d.")
        raise ValidationError({"year": cause % {"first": plan.years[0], "last": plan.years[-1]}})
    if other := _overruled(plan, chosen, rows, "pin", year):
        cause = _(
            "This is tied to “%(work)s”, which is pinned to %(was)d. "
            "Choose the whole tie to change that, or undo the tie."
        )
        raise Conflict(cause % other)
    for key in sorted(_with_their_ties(plan, [row["key"] for row in chosen])):
        _set(plan, key, pin=year)


def _spread(plan: Plan, chosen: list[_Row], duration: int | None, rows: snapshot.Rows) -> None:
    if duration not in range(1, LONGEST_YEARS + 1):
        cause = _("Give from 1 to %(most)d years.") % {"most": LONGEST_YEARS}
        raise ValidationError({"duration": cause})
    if any(row["work"] == Work.REPAIR for row in chosen):
        raise ValidationError(_("Only retrofits and projects can be spread over years."))
    lump_sums = rows.where(~rows.among("work", [Work.REPAIR]))
    if other := _overruled(plan, chosen, lump_sums, "duration", duration):
        cause = _(
            "This is tied to “%(work)s”, whose years of work are set to %(was)d. "
            "Choose the whole tie to change that, or undo the tie."
        )
        raise Conflict(cause % other)
    for key in sorted(_with_their_ties(plan, [row["key"] for row in chosen])):
        if not key.startswith(Work.REPAIR):
            _set(plan, key, duration=duration)


def _tie(plan: Plan, chosen: list[_Row], name: str) -> None:
    if any(row["urgency"] == Urgency.EMERGENCY for row in chosen):
        raise ValidationError(_("An emergency cannot be tied: it must not wait for other work."))
    keys = {row["key"] for row in chosen} | _tied(plan, [name])
    if len(keys) < 2:
        raise ValidationError(_("A tie needs two candidates or more."))
    pins = {plan.decisions.get(key, {}).get("pin") for key in keys} - {None}
    if len(pins) > 1:
        raise ValidationError(_("These are pinned to different years. Clear the pins first."))
    shared = {"tie": name} | ({"pin": pins.pop()} if pins else {})
    for key in sorted(keys):
        _set(plan, key, **shared)


def _free_name(plan: Plan, chosen: list[_Row]) -> str:
    """A number that no other tie has. Tying the same ones again keeps theirs."""
    keys = {row["key"] for row in chosen}
    taken = {each.get("tie") for key, each in plan.decisions.items() if key not in keys}
    return next(str(n) for n in range(1, len(taken) + 2) if str(n) not in taken)


def _tie_routes(plan: Plan, chosen: list[_Row], rows: snapshot.Rows) -> None:
    """All the retrofits on each one's route, since one fallen bridge closes it."""
    if not all(row["work"] == Work.RETROFIT and row["route"] for row in chosen):
        raise ValidationError(_("Tick retrofits of bridges whose route is in the register."))
    possible = rows.where(~rows.among("reason", (Reason.UNPRICED, Reason.OTHER_CURRENCY)))
    for site, route in sorted({(row["site"], row["route"]) for row in chosen}):
        on_it = possible.where(possible.among("site", [site]) & possible.among("route", [route]))
        kept = [row for row in on_it if "excluded" not in plan.decisions.get(row["key"], {})]
        _tie(plan, [*kept], f"{site} {route}")
