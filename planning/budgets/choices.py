from django.db.models import TextChoices
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

JOB = "plan"  # the kind of job that solves one


class Status(TextChoices):
    DRAFT = "draft", pgettext_lazy("budget", "Draft")
    SAVED = "saved", pgettext_lazy("budget", "Saved")
    APPROVED = "approved", _("Approved")


class Standing(TextChoices):
    """A plan's status, with what later approvals have made of it."""

    DRAFT = "draft", pgettext_lazy("budget", "Draft")
    SAVED = "saved", pgettext_lazy("budget", "Saved")
    APPROVED = "approved", _("Approved")
    PARTLY_SUPERSEDED = "partly_superseded", pgettext_lazy("budget", "Partly superseded")
    SUPERSEDED = "superseded", pgettext_lazy("budget", "Superseded")


class Work(TextChoices):
    REPAIR = "repair", pgettext_lazy("budget", "Repair")
    RETROFIT = "retrofit", pgettext_lazy("budget", "Retrofit")
    PROJECT = "project", pgettext_lazy("budget", "Own project")


class Account(TextChoices):
    CAPITAL = "capital", _("Capital")
    RECURRENT = "recurrent", _("Recurrent")


class Reason(TextChoices):
    """Why a candidate is not funded. Those from the solver are named as `methods.Outcome`."""

    NO_MONEY = "no_money", _("Urgent, but the money ran out")
    PIN_OVER_CAP = "pin_over_cap", _("Its pinned year has no room for it")
    OVER_CAP = "over_cap", _("Costs more than any year's cap")
    TOO_LONG = "too_long", _("Does not fit within the plan's years")
    CROWDED_OUT = "crowded_out", _("Ordered, urgent or pinned work leaves no room for it")
    OUTBID = "outbid", _("The money buys more elsewhere")
    BENEFIT_UNKNOWN = "benefit_unknown", _("Its benefit is unknown, and no money was left over")
    NO_BENEFIT = "no_benefit", _("Has no benefit")
    EXCLUDED = "excluded", _("Excluded by the planner")
    UNPRICED = "unpriced", _("Has no price")
    OTHER_CURRENCY = "other_currency", _("Priced in another currency")


class Doubt(TextChoices):
    """What a candidate's benefit lacks."""

    NO_INDEX = "no_index", _("Benefit unknown: no condition index")
    NO_REBUILD_COST = "no_rebuild_cost", _("Benefit unknown: no replacement cost")
    NO_LOSS = "no_loss", _("Benefit unknown: no annual loss")
    PARTLY_INDEXED = "partly_indexed", _("Benefit understated: the index misses some defects")
    ASSUMED = "assumed", _("Benefit rests on assumed inputs")


class Decision(TextChoices):
    PIN = "pin", _("Pin to a year")
    EXCLUDE = "exclude", _("Exclude")
    TIE = "tie", _("Tie together")
    TIE_ROUTE = "tie_route", _("Tie this route")
    UNTIE = "untie", _("Undo the whole tie")
    SPREAD = "spread", _("Spread over years")
    CLEAR = "clear", _("Clear decisions")
